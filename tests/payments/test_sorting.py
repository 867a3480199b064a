"""What each line of a history counts as, and how it joins the payments already entered."""

from datetime import date
from decimal import Decimal

import pytest

from calculator.payments.edits import written
from tests.loans import QUERY_A
from tests.payments.reading import events, read

LINE = "principal=0&rate=8&term=2&start=2023-01-01&payment_method=interest_only&commitment=100000"
LINE += "&draw=2023-01-02:1000"
BANK = "Date,Description,Amount\n"


@pytest.mark.parametrize("undone", ["-5551.03", "(5,551.03)", "5551.03 reversal", "5551.03 NSF"])
def test_a_reversal_cancels_its_payment(undone):
    text = f"2023-02-01 5551.03\n2023-03-01 5551.03\n2023-03-03 {undone}\n2023-03-09 5551.03"
    assert events(text) == ["2023-02-01:5551.03", "2023-03-09:5551.03"]


def test_a_payment_made_again_on_the_day_of_the_reversal_is_the_one_that_stands():
    text = "2023-02-06 5551.03\n2023-02-06 -5551.03\n2023-02-01 5551.03"
    assert events(text) == ["2023-02-06:5551.03"]


def test_a_bounced_payment_and_its_replacement_are_found_under_other_names():
    text = BANK + (
        "2023-02-01,FIRST BANK,-5551.03\n2023-03-01,FIRST BANK,-5551.03\n"
        "2023-03-02,RETURNED ITEM,5551.03\n2023-03-20,CHECK 1077,-5551.03\n"
        "2023-03-09,CHECK 1078,-80.00\n2023-04-01,FIRST BANK,-5551.03\n2023-05-02,ACME,5600.00"
    )
    assert [event[:10] for event in events(text)] == ["2023-02-01", "2023-03-20", "2023-04-01"]


def test_a_reversal_without_a_payment_is_marked_and_cancels_nothing():
    form = read("2023-02-01 5551.03\n2023-03-01 5551.03\n2023-03-03 400 reversal")
    assert len(form.new) == 2 and form.items[-1].doubtful


def test_rent_of_about_the_same_size_and_a_second_loan_are_offered_but_not_ticked():
    months = [f"2023-0{month}-01" for month in (2, 3, 4)]
    text = BANK + "\n".join(
        f"{day},LOAN PMT 880011,-5551.03\n{day},LOAN PMT 880022,-910.00\n{day},OAK REALTY,-5500.00"
        for day in months
    )
    form = read(text)
    assert [(payee.name, payee.likely) for payee in form.payees] == [
        ("LOAN PMT 880011", True),
        ("OAK REALTY", False),
        ("LOAN PMT 880022", False),
    ]
    picked = events(text, among=form.among, payee=form.payees[2].key)
    assert picked == [f"{day}:910" for day in months]
    assert events(text, among=form.among) == []


def test_the_loans_escrow_comes_off_payments_that_include_it():
    text = (
        "2023-02-01 5951.03\n2023-03-01 5951.03\n2023-03-15 9000 extra principal\n"
        "2023-05-01 11902.06\n2023-06-01 5551.03\n2023-06-02 300"
    )
    assert events(text, f"{QUERY_A}&escrow=400") == [
        "2023-02-01:5551.03",
        "2023-03-01:5551.03",
        "2023-03-15:9000:principal",
        "2023-05-01:11102.06",
        "2023-06-01:5551.03",
    ]
    assert events("2023-02-01 5551.03", f"{QUERY_A}&escrow=400") == ["2023-02-01:5551.03"]


def test_escrow_that_the_loan_does_not_state_is_asked_about():
    text = "2023-02-01 6001.03\n2023-03-01 6001.03"
    assert read(text).excess == 450
    assert events(text) == ["2023-02-01:6001.03", "2023-03-01:6001.03"]
    assert events(text, escrow="$450") == ["2023-02-01:5551.03", "2023-03-01:5551.03"]


def test_the_register_of_the_loans_own_account_has_only_principal():
    text = (
        "Date,Ref No.,Payee,Memo,Increase,Decrease,Balance\n2023-01-01,,First Bank,,500000.00,,1\n"
        "2023-02-01,,First Bank,,,2967.70,1\n2023-03-03,,First Bank,,,3231.55,1"
    )
    assert read(text).made.amounts == "whole"
    assert events(text) == ["2023-02-01:5551.03", "2023-03-03:5551.03"]
    assert events(text, amounts="read") == ["2023-02-01:2967.7", "2023-03-03:3231.55"]


def test_on_a_line_of_credit_money_going_the_other_way_is_a_draw_and_no_reversal():
    text = BANK + (
        "2023-01-10,Advance,10000\n2023-02-01,Payment,-10000\n2023-02-10,,10000\n"
        "2023-03-01,Interest payment,-80"
    )
    assert events(text, LINE) == [
        "2023-02-01:10000",
        "2023-03-01:80",
        "2023-01-10:10000:draw",
        "2023-02-10:10000:draw",
    ]


def test_the_user_has_the_last_word_on_a_line_and_on_the_sign():
    text = "2023-02-01 5551.03\n2023-02-15 -20000\n2023-03-01 5551.03"
    assert read(text).items[1].doubtful
    assert events(text, as_2="draw", as_3="none") == ["2023-02-01:5551.03", "2023-02-15:20000:draw"]
    assert events(text, sign="minus") == ["2023-02-15:20000"]


def test_a_payment_before_the_start_is_named_and_left_out():
    form = read("2022-12-01 5551.03\n2023-02-01 5551.03")
    assert form.items[0].why == "It comes before the start date (Jan 1, 2023)."
    assert list(map(written, form.record.paid)) == ["2023-02-01:5551.03"]


def test_a_payment_beyond_what_is_owed_is_named():
    form = read("2023-02-01 5551.03\n2023-03-01 555103.00")
    assert "555,103.00 on Mar 1, 2023" in form.objection
    assert [item.doubtful for item in form.items] == [False, True]


def test_installments_before_a_download_begins_count_as_on_time_unless_the_user_says_not():
    text = "2023-05-04 5551.03\n2023-06-01 5551.03"
    days = [paid.date for paid in read(text).record.paid]
    assert days == [date(2023, m, d) for m, d in ((2, 1), (3, 1), (4, 1), (5, 4), (6, 1))]
    assert len(read(text, earlier="missed").record.paid) == 2


def test_a_file_replaces_the_payments_entered_for_its_own_installments():
    loan = QUERY_A + "".join(f"&paid=2023-0{month}-01:5551.03" for month in range(2, 7))
    form = read("2023-03-10 5551.03\n2023-03-29 5551.03", loan)
    days = [f"{paid.date:%m-%d}" for paid in form.record.paid]
    assert days == ["02-01", "03-10", "03-29", "05-01", "06-01"]
    assert len(read(form.text, loan, held="keep").record.paid) == 7
    extra = read("2023-03-01 1000 principal", loan).record
    assert (len(extra.paid), extra.paid[2].amount) == (6, Decimal(1000))


def test_a_download_that_runs_past_a_due_date_shows_that_it_was_missed():
    form = read(BANK + "2023-02-01,FIRST BANK,-5551.03\n2023-03-20,SHELL,-40.00")
    assert form.record.through == date(2023, 3, 20)


def test_choices_made_for_one_text_are_dropped_for_another():
    source = read("2023-02-01 5551.03").source
    assert events("2023-02-01 5551.03\r\n", source=source, as_1="none") == []
    assert events("2023-02-02 5551.03", source=source, as_1="none") == ["2023-02-02:5551.03"]
