"""Each question writes the fields that give the design's figures, or ones worked out here."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from calculator.changes.pause import Pause, paused
from calculator.changes.renewal import NewTerms, renewed
from calculator.loan import links
from engine import LoanError, amortize, cents
from engine.amortization.walk import amortize_lenient
from engine.terms.as_of import as_it_stood
from tests.changes.asking import QUERY_R, RENEWED_R, answered, payments, schedule_of, send
from tests.loans import QUERY_A
from tests.seeded import EVERY_FEATURE, seeded_loans
from tests.web.pages import text

PRIME = "principal=500000&term=10&start=2022-01-01&index=prime&margin=1.5"
FIXED_PRINCIPAL = "principal=600000&rate=6&term=10&start=2023-01-01&payment_method=fixed_principal"
SPRING = {"since": "4/1/2024", "until": "9/1/2024"}


@pytest.mark.parametrize("signed", ["6/1/2026", "7/20/2026"])
def test_loan_r_is_renewed_on_time_or_late(client, signed):
    new = answered(client, QUERY_R, "renewal", signed=signed, maturity="6/1/2031", rate="7.1")
    assert new.loan == schedule_of(RENEWED_R).loan
    assert payments(new, 60, 61, 120) == ["3715.41", "4483.97", "391744.03"]


@pytest.mark.parametrize("signed", ["5/1/2026", "5/12/2026"])
def test_a_new_payment_starts_after_the_date_and_is_not_sized_away(client, signed):
    answers = {"maturity": "6/1/2031", "rate": "7.1", "payment": "5k", "fee": "1,500"}
    new = answered(client, QUERY_R, "renewal", signed=signed, **answers)
    assert payments(new, 59, 60, 61, 62) == ["3715.41", "5000.00", "5000.00", "5000.00"]
    assert new.total_charges == 1500


def test_a_new_amortization_sizes_the_payment(client):
    new = answered(
        client, QUERY_R, "renewal", signed="6/1/2026", maturity="6/1/2031", months="10 years"
    )
    monthly = Decimal("4.25") / 1200
    assert new.rows[60].payment == cents(
        new.rows[59].balance * monthly / (1 - (1 + monthly) ** -120)
    )


def test_a_matured_loan_with_payments_made_is_no_longer_overdue(client):
    query = (
        "principal=100000&rate=7.2&term=2&term_unit=months&start=2026-04-01"
        "&payment_method=interest_only&paid=2026-05-01:600&paid=2026-06-01:620"
    )
    assert schedule_of(query).is_overdue
    new = answered(client, query, "renewal", signed="6/9/2026", maturity="6/1/2027")
    assert not new.is_overdue
    assert payments(new, 2, 3) == ["620.00", "600.00"]  # 20.00 a day


def test_a_fixed_rate_replaces_the_index_and_a_changed_margin(client):
    wider = answered(client, PRIME, "margin", since="1/1/2024", margin="2")
    assert wider.loan.rate_on(date(2024, 1, 1)) == Decimal("10.5")  # Prime was 8.5%.
    query = links.loan_query(wider.loan)
    narrower = answered(client, query, "renewal", signed="3/1/2024", margin="0.25")
    assert narrower.loan.rate_on(date(2024, 3, 1)) == Decimal("8.75")
    fixed = answered(client, query, "renewal", signed="3/1/2024", rate="7")
    assert {row.rate for row in fixed.rows[26:]} == {7}


def test_a_new_rate_leaves_a_written_principal_part(client):
    query = f"{FIXED_PRINCIPAL}&payment=3000"
    new = answered(client, query, "renewal", signed="3/10/2024", rate="7")
    assert {row.principal for row in new.rows[:-1]} == {3000}


def test_interest_only_and_then_sized_again(client):
    new = answered(client, QUERY_A, "pause", **SPRING, pays="interest", then="resize")
    assert payments(new, 14, 15, 21) == ["5551.03", "2357.44", "5809.32"]


def test_a_rate_reset_does_not_end_a_pause(client):
    # Prime rose in May, June, July and September of 2022.
    new = answered(
        client, PRIME, "pause", since="4/1/2022", until="10/1/2022", pays="amount", amount="1000"
    )
    assert payments(new, *range(3, 10)) == ["1000.00"] * 7
    assert new.amounts_due[10] == new.amounts_due[2]


def test_a_payment_agreed_during_a_pause_ends_it(client):
    query = links.loan_query(answered(client, QUERY_A, "pause", **SPRING).loan)
    new = answered(client, query, "renewal", signed="6/10/2024", payment="6000")
    assert payments(new, *range(17, 23)) == ["0.00", *["6000.00"] * 5]


def test_a_loan_that_rounds_nothing_resumes_at_whole_cents(client):
    new = answered(client, f"{QUERY_A}&rounding=none", "pause", **SPRING)
    assert new.amounts_due[21] == Decimal("5551.03")


def test_fixed_principal_pauses_its_interest_too(client):
    new = answered(client, FIXED_PRINCIPAL, "pause", **SPRING, pays="nothing")
    assert [row.payment for row in new.rows[14:20]] == [0] * 6
    assert new.rows[20].principal == 5000


def test_a_pause_within_interest_only_months_gives_them_back(client):
    query = f"{QUERY_A}&interest_only=24&payment=6000"
    new = answered(client, query, "pause", **SPRING, pays="nothing")
    assert [row.principal for row in new.rows[20:24]] == [0] * 4
    assert payments(new, 20, 25, 26) == ["0.00", "6000.00", "6000.00"]


def test_no_change_alters_earlier_rows_or_the_loan_as_it_stood():
    tried = 0
    for loan in seeded_loans(80, features=EVERY_FEATURE):
        old = amortize(loan)
        if len(old.amounts_due) < 8 or len(old.periods.due) > 200:
            continue
        day, until = old.periods.due[3], old.periods.due[5]
        eve = min(day, old.periods.paid[3]) - timedelta(1)
        changes = [(paused, Pause(day, until, each)) for each in (Decimal(0), "interest")]
        changes.append((renewed, NewTerms(day, rate=Decimal(9))))
        for change, answers in changes:
            try:
                new = amortize(change(loan, answers))
            except LoanError:
                continue
            tried += 1
            if not loan.paid:  # Money that comes early goes to the changed installment.
                assert new.rows[:3] == old.rows[:3], (loan, answers)
            before, after = (
                amortize_lenient(as_it_stood(each, eve)).rows for each in (loan, new.loan)
            )
            assert after == before, (loan, answers)
    assert tried > 60


@pytest.mark.parametrize("answer", [{"points": "4"}, {"rate": "10"}])
def test_default_interest_is_entered_and_later_ended(client, answer):
    begun = answered(client, QUERY_A, "default", since="3/11/2024", **answer)
    query = links.loan_query(begun.loan)
    ended = answered(client, query, "default", since="3/11/2024", until="6/1/2024", **answer)
    assert [str(row.interest) for row in ended.rows[14:16]] == ["3422.09", "3784.58"]
    assert ended.rows[17].rate == 6


def test_a_statement_on_prime(client):
    new = answered(
        client,
        "",
        "statement",
        start="12/13/2006",
        principal="200,000",
        opening_interest="270.11",
        rate="8.25",
        follows="prime",
        payment_method="interest_only",
        first_payment="1/14/2007",
        maturity="6/30/2008",
    )
    assert new.rows[0].payment == Decimal("270.11") + cents(Decimal(200_000 * 825 * 32) / 3_600_000)
    assert (new.loan.margin, new.rows[-1].date) == (0, date(2008, 6, 30))


def test_a_statement_of_loan_r_goes_on_as_loan_r_does(client):
    whole = schedule_of(QUERY_R)
    answers = {"rate": "4.25", "payment": "3,715.41", "maturity": "6/1/2026"}
    balance = whole.rows[47].balance
    new = answered(client, "", "statement", start="6/1/2025", principal=balance, **answers)
    assert new.loan.opening_interest == 0
    assert [row.payment for row in new.rows] == [row.payment for row in whole.rows[48:]]
    assert 192 <= new.loan.span <= 198  # 16 years are left, and 365/360 adds a few months.


@pytest.mark.parametrize(
    ("ask", "answers", "field", "says"),
    [
        ("renewal", {"signed": "6/1/2026"}, "maturity", "Type what changed"),
        ("renewal", {"signed": "6/1/2020", "rate": "7"}, "signed", "after the start date"),
        ("renewal", {"signed": "7/1/2026", "payment": "9"}, "maturity", "matured on Jun 1, 2026"),
        ("renewal", {"signed": "soon", "rate": "7"}, "signed", "not a full date"),
        ("pause", {"since": "4/2/2024", "until": "4/9/2024"}, "since", "nearest is on Apr 1"),
        ("pause", {"since": "4/2/2024", "until": "6/1/2026"}, "until", "The last payment"),
        ("pause", {**SPRING, "pays": "nothing", "amount": "oops"}, "amount", "not an amount"),
        ("margin", {"since": "4/2/2024", "margin": "x"}, "margin", "not a percentage"),
        ("margin", {"since": "4/2/2024", "margin": "2"}, "margin", "The rate is fixed"),
        ("default", {"since": "4/2/2024", "rate": "3"}, "rate", "above the note’s 4.25%"),
    ],
)
def test_a_mistake_is_shown_at_its_input(client, ask, answers, field, says):
    response = send(client, QUERY_R, ask, **answers)
    [problem] = response.context["problems"]
    assert problem.id == f"id_new-{field}" and says in problem.message
    assert all(response.context["form"].shown(name) for name in answers)


@pytest.mark.parametrize("ask", ["renewal", "pause", "default", "margin", "statement", "other"])
def test_a_question_opens_without_mistakes(client, ask):
    response = client.get(f"/change?{PRIME}&ask={ask}")
    assert response.status_code == 200 and not response.context["problems"]


def test_a_loan_with_a_mistake_goes_back_to_its_form(client):
    assert client.get("/change?principal=x&ask=pause").url == "/?principal=x"


def test_a_long_loan_and_its_scenario_are_carried(client, db):
    extras = "".join(f"&extra={date(2022, 1, 2) + timedelta(n)}:10" for n in range(400))
    query = f"{QUERY_R}{extras}&scenario=abc&revision=2"
    onward = send(client, query, "renewal", signed="6/1/2026", maturity="6/1/2031")
    link = onward.context["query"]
    assert link.endswith("&scenario=abc&revision=2") and link.count("extra=") == 400
    assert "renewed on Jun 1, 2026" in text(client.post("/", {"link": link}))
