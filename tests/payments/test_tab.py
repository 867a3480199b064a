"""The Payments made tab, used without scripts."""

import re
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from calculator.loan import row_states
from calculator.payments import answer, edits, entering, register
from calculator.payments.edits import Edit, Record
from engine import amortize, cents
from tests.loans import QUERY_A
from tests.payments.reading import FOUR
from tests.payments.tab import Tab
from tests.seeded import EVERY_FEATURE, seeded_loans

AS_PAID = QUERY_A + "".join(f"&paid={paid}" for paid in FOUR)
LINE = (
    "principal=0&rate=9&term=2&start=2023-01-01&payment_method=interest_only&commitment=100000"
    "&unused_fee=0.36&draw=2023-01-01:40000"
)


@pytest.fixture(autouse=True)
def may_11_2023(monkeypatch):
    monkeypatch.setattr(
        "calculator.hosting.today.now", lambda: datetime(2023, 5, 11, 18, tzinfo=UTC)
    )


def test_one_click_fills_in_the_payments_to_today_and_two_changes_give_the_worked_example(client):
    tab = Tab(client, QUERY_A)
    assert "Fill in 4 payments as made on time" in tab.text
    tab = tab.press(do="fill")
    assert "The loan is exactly on schedule." in tab.text
    tab = tab.press(change="2023-03-01:5551.03").save(date="3/10/2023")
    tab = tab.press(change="2023-04-01:5551.03").save(date="Mar 29, 2023")
    assert tab.paid == FOUR
    accrued = cents(Decimal("487708.39") * 6 * 10 / 36_000)
    for shown in (
        "Balance $487,708.39",
        f"Accrued interest ${accrued}",
        "Mar 10, 2023 5,551.03 9 days late for the payment due Mar 1, 2023 3,065.03",
        "Mar 29, 2023 5,551.03 3 days early for the payment due Apr 1, 2023 1,566.06",
        "Balance 487,708.39 487,704.00 +4.39",
        "Last payment 9,090.94 9,083.14 +7.80",
        "The loan ends on the same day and costs $7.80 more.",
    ):
        assert shown in tab.text
    ways = re.findall(r"Balance \$([\d,.]+) Interest paid", tab.text)
    assert ways == ["487,708.39", "487,707.37", "487,704.00"]


def test_a_removed_payment_is_past_due_with_its_late_charge_and_can_be_put_back(client):
    tab = Tab(client, f"{AS_PAID}&late_fee=5:7&paid_through=2023-05-11")
    tab = tab.press(remove="2023-05-01:5551.03")
    assert "Past due $5,551.03 since May 1, 2023" in tab.text
    assert "Late charges $555.10" in tab.text  # 5% of March's installment, and of May's.
    assert "May 1, 2023 5,551.03 Missed late charge 277.55" in tab.text
    assert tab.undo().paid == tab.press(add="2023-05-01:5551.03").save().paid == FOUR


def test_removing_the_last_payment_does_not_turn_it_into_a_planned_one(client):
    tab = Tab(client, AS_PAID, remove="2023-05-01:5551.03")
    assert "Past due $5,551.03" in tab.text


def test_short_and_double_payments_say_which_installments_they_meet(client):
    tab = Tab(client, f"{QUERY_A}&paid={FOUR[0]}&paid=2023-04-03:3000&paid=2023-04-20:8102.06")
    for shown in (
        "Mar 1, 2023 5,551.03 Missed made up on Apr 20, 2023",
        "Apr 3, 2023 3,000.00 Short part of the payment due Mar 1, 2023 3,000.00",
        "50 days late finishes the payment due Mar 1, 2023; also pays the next 3,461.42 492,391.66",
    ):
        assert shown in tab.text


def test_payments_that_are_all_of_another_amount_point_to_the_notes_own_payment(client):
    loan = QUERY_A + "".join(f"&paid=2023-0{month}-01:5540" for month in (2, 3, 4, 5))
    assert "Make $5,540.00 the payment in the note" in Tab(client, loan).text
    settled = Tab(client, f"{loan}&payment=5540").text
    assert "exactly on schedule" in settled and "Most of your payments" not in settled


def test_payments_due_since_the_history_ends_are_asked_about(client):
    tab = Tab(client, f"{QUERY_A}&paid={FOUR[0]}")
    assert "The 3 payments due from Mar 1, 2023 to May 1, 2023 are not in the list" in tab.text
    assert len(tab.press(do="fill").paid) == 4
    assert "Past due $16,653.09" in tab.press(do="missed").text


def test_adding_this_months_payment_fills_in_the_earlier_ones_unless_unticked(client):
    tab = Tab(client, QUERY_A, do="add")
    assert "The 3 payments due from Feb 1, 2023 to Apr 1, 2023 came on time" in tab.text
    assert [paid[5:10] for paid in tab.save(date="5/4/23").paid] == [
        *("02-01", "03-01", "04-01", "05-04")
    ]
    assert tab.save(earlier="").paid == ["2023-05-01:5551.03"]
    assert tab.save(date="3/3/23").paid == [FOUR[0], "2023-03-03:5551.03"]


def test_extra_principal_moves_the_payoff_date(client):
    loan = "principal=12000&rate=0&term=1&start=2023-01-01"
    tab = Tab(client, loan, do="add").save(date="5/5/23", amount="3,000", kind="principal")
    assert "You owe $3,000.00 less than if you had paid as planned" in tab.text
    assert "Payoff date Oct 1, 2023 Jan 1, 2024 3 months sooner" in tab.text


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"date": "12/1/2022"}, "5,551.03 on Dec 1, 2022 comes before the start date"),
        ({"amount": "900,000"}, "The payment of 900,000.00 on May 1, 2023 is"),
        ({"date": "2/30/2023"}, "no such date"),
        ({"amount": "lots"}, "“lots” is not an amount"),
    ],
)
def test_a_payment_that_is_refused_stays_in_its_form(client, typed, said):
    tab = Tab(client, AS_PAID, change=FOUR[3]).save(**typed)
    assert said in tab.text and tab.paid == FOUR
    assert tab.save(date="5/2/23", amount="100").paid == [*FOUR[:3], "2023-05-02:100"]


@pytest.mark.parametrize(
    ("old", "new", "said", "left"),
    [
        ("start=2023-01-01", "start=2023-03-15", "on Feb 1, 2023 comes before the start", 2),
        ("principal=500000", "principal=20000", "5,551.03 on May 1, 2023 is", 3),
    ],
)
def test_terms_that_the_history_does_not_fit_leave_it_there_to_edit(client, old, new, said, left):
    tab = Tab(client, AS_PAID.replace(old, new))
    assert said in tab.text and tab.paid == FOUR
    assert tab.text.count("Check this") == 4 - left
    tab = tab.press(do="drop")
    assert len(tab.paid) == left and "Accrued interest" in tab.text


def test_clearing_can_be_undone_and_keeps_the_saved_loan_that_is_being_edited(client, db):
    tab = Tab(client, f"{AS_PAID}&scenario={'a' * 32}&revision=3", do="clear")
    assert tab.paid == [] and tab.undo().paid == FOUR
    assert "revision=3" in tab.undo().link


def test_a_line_of_credit_shows_what_is_drawn_and_left_and_its_fee(client):
    tab = Tab(client, f"{LINE}&on=2023-01-21")
    assert "Drawn $40,000.00" in tab.text and "Available $60,000.00" in tab.text
    assert "Unused fee accrued $12.00" in tab.text  # 60,000 × 0.36% × 20 ÷ 360
    tab = tab.press(do="add")
    refused = tab.save(date="1/11/23", amount="70,000", kind="draw")
    assert "to 110,000.00, past the commitment of 100,000.00" in refused.text
    assert "Available $35,000.00" in tab.save(date="1/11/23", amount="25k", kind="draw").text


@pytest.mark.parametrize("name", ["edit", "remove", "change", "add", "page"])
@pytest.mark.parametrize("value", ["open +", "2023-02-01:-1", "\0<b>"])
def test_a_damaged_button_changes_nothing(client, name, value):
    assert Tab(client, AS_PAID, **{name: value}).paid == FOUR


def test_a_history_is_shown_before_it_is_used_and_its_text_stays_text(client):
    text = "Date,Description,Amount\n2023-02-01,<b>Bank</b>,-5551.03\n2023-02-02,Shell,-9"
    fields = {"link": QUERY_A, "read-text": text}
    page = client.post("/payments/import", fields).text
    assert "Use 1 payment" in page and "<b>Bank" not in page
    assert Tab(client, QUERY_A, do="import", **{"read-text": text}).paid == FOUR[:1]
    changed = client.post("/payments", {**fields, "do": "import", "read-source": "other"})
    assert "Use 1 payment" in changed.text


def test_6000_payments_are_read_listed_and_edited_and_one_more_is_refused(client):
    loan = "principal=9000000&rate=1&term=30&start=2000-01-01&frequency=weekly"
    text = "\n".join(f"{date(2000, 1, 2) + timedelta(day)} 1,000.00" for day in range(6000))
    tab = Tab(client, loan, do="import", **{"read-text": text})
    assert len(tab.paid) == 6000 and tab.html.count('name="change"') <= 100
    refused = tab.press(do="save", entry_date="1/1/2001", entry_amount="5")
    assert "at most 6,000 payments made; this has 6,001" in refused.text
    assert len(refused.paid) == 6000


@pytest.mark.parametrize(
    "loan",
    [*seeded_loans(30, seed=13), *seeded_loans(30, seed=14, features=EVERY_FEATURE)],
    ids=lambda loan: "",
)
def test_any_history_is_listed_whole_and_an_on_time_one_has_nothing_to_remark(loan):
    schedule = amortize(loan)
    middle = schedule.rows[len(schedule.rows) // 2].date
    listed = [line for line in register.lines(schedule, middle) if not line.missing]
    assert sorted(line.event for line in listed if line.noun == "payment") == sorted(loan.paid)
    assert entering.next_entry(schedule, middle).data["entry-date"]

    plan = amortize(replace(loan, paid=(), paid_through=None, extras=()))
    before, after = Record.of(plan.loan), edits.caught_up(plan, middle)
    assert Edit.read(str(Edit.between(after, before))).applied(after) == before
    if loan.rounding != "none":
        filled = amortize(replace(plan.loan, paid=after.paid, paid_through=after.through))
        assert [line for line in register.lines(filled, middle) if line.look] == []
        if loan.roll == "none" and not plan.loan.charges:  # A lender's fee is no part of the plan.
            assert answer.results(filled, middle).get("compared", []) == []


def test_payments_after_a_missed_one_leave_the_latest_installment_wholly_past_due(client):
    paid = "".join(f"&paid=2023-{month}-01:5551.03" for month in ("02", "04", "05"))
    query = f"{QUERY_A}{paid}&paid_through=2023-05-11"
    listed = Tab(client, query).text
    assert "Mar 1, 2023 5,551.03 Missed made up on Apr 1, 2023" in listed
    assert "May 1, 2023 5,551.03 Past due all of it, since what you paid went to earlier" in listed
    # The schedule does not call a day missed on which a payment came.
    (gap,) = [gap for gaps in row_states.gaps(schedule_of(client, query)).values() for gap in gaps]
    assert (gap.installment.due, gap.state.tag) == (date(2023, 5, 1), "Past due")
    assert "2023-05-01" in next(
        row for row in client.get(f"/export.csv?{query}").text.splitlines() if "Missed" in row
    )


def schedule_of(client, query):
    return client.get(f"/?{query}").context["schedule"]


def test_the_list_shows_each_late_charge_once(client):
    # March is 19 days late and April is short. May's grace ends after the history, before today.
    paid = "&paid=2023-02-01:5551.03&paid=2023-03-20:5551.03&paid=2023-04-01:5000"
    tab = Tab(client, f"{QUERY_A}{paid}&paid_through=2023-05-03&late_fee=5:7")
    charges = [cents(Decimal(unpaid) * 5 / 100) for unpaid in ("5551.03", "551.03", "5551.03")]
    assert re.findall(r"late charge (\d[\d.]+)", tab.text) == list(map(str, charges))
    assert f"Late charges ${sum(charges)}" in tab.text
    assert "551.03 Past due the rest of the 5,551.03 due that day" in tab.text


def test_the_list_as_text_is_offered_on_this_tab_alone(client):
    assert "Edit the payments as a list" in Tab(client, AS_PAID).text
    other = client.get(f"/?{AS_PAID}").text
    assert "Edit the payments" not in other and "Feb 1, 2023\t$5,551.03" in other


def test_a_removed_term_can_be_entered_again(client):
    tab = Tab(client, f"{AS_PAID}&charge=2023-03-01:50", remove_term="charge")
    assert tab.values("charge") == []
    tab = tab.press(do="fee").save(date="3/2/2023", amount="75", kind="fee")
    assert tab.values("charge") == ["2023-03-02:75"]
