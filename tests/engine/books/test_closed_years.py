"""A closed year never changes."""

import os
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from engine import Ledger, LoanError, amortize, cents
from engine.amortization.walk import amortize_lenient
from engine.books.debt import debt
from engine.books.journal import Options, entries
from engine.books.position import Books, month_end
from engine.books.year_end import year_ends
from engine.conventions.frequency import years_on
from engine.terms.as_of import as_it_stood
from tests.loans import LOAN_A
from tests.seeded import EVERY_FEATURE, seeded_loans

COUNT = int(os.environ.get("SEEDED_LOANS", "150"))
LOANS = seeded_loans(COUNT, 21, EVERY_FEATURE, longest=24)
EVERYTHING = Options(accruals=True, fee_amortization=True, current_portion=True)


def an_extra(random, loan, day):
    amount = cents(loan.advances * random.choice([1, 30, 100]) / 100)
    return {"extras": [*loan.extras, (day, amount, False, None, random.random() < 0.3)]}


def a_payment_made(random, loan, day):
    paid = (day, cents(loan.advances / random.choice([20, 200])), random.random() < 0.3)
    return {"paid": [*loan.paid, paid], "paid_through": max(day, loan.as_paid_through)}


def a_draw(random, loan, day):
    return {"draws": [*loan.draws, (day, cents(loan.advances / 4))]}


def index_values(random, loan, day):
    kept = [value for value in loan.index_rates if value.date < day]
    return {"index_rates": [*kept, (day, 11), (day + timedelta(40), "0.5")]}


def a_renewal(random, loan, day):
    later = max(day, *(each.date + timedelta(1) for each in loan.renewals), day)
    renewal = (later, loan.last_due_date + timedelta(400), random.choice([None, 120]))
    payment = (later + timedelta(1), 0, later)
    return {
        "renewals": [*loan.renewals, renewal],
        "rate_changes": [*loan.rate_changes, (later, 12)],
        "payment_changes": [*loan.payment_changes, payment],
        "charges": [*loan.charges, (later, 500)],
    }


def default_interest(random, loan, day):
    return {"rate_adds": [*loan.rate_adds, (day, 5)]}


def applies(add, loan, end):
    if add is a_payment_made:
        # A first payment made, or one after a gap, also says that the earlier ones were missed.
        return loan.as_paid_through and loan.as_paid_through >= end
    if add is a_draw:
        # Fees are spread over planned draws, and points are charged on them.
        return not loan.closing_costs
    return loan.index or add is not index_values


def closed(loan, end):
    schedule = amortize(loan)
    years = [year for year in year_ends(schedule, end.month) if year.end <= end]
    stated = debt(schedule, end, end.month)._replace(schedule=None, contract=None)
    return years, stated, entries(Books(schedule), EVERYTHING, last=end)


@pytest.mark.parametrize(
    "add", [an_extra, a_payment_made, a_draw, index_values, a_renewal, default_interest]
)
def test_nothing_added_after_a_year_end_changes_that_years_figures(add):
    random, tried = Random(add.__name__), 0
    for loan in LOANS:
        last = min(amortize(loan).rows[-1].date, loan.last_due_date)
        if add is a_payment_made:
            last = min(last, loan.as_paid_through or last)
        end = month_end(loan.start + (last - loan.start) * random.random(), -1)
        day = end + timedelta(random.choice([1, 2, 10, 30, 200]))
        if end < loan.start or not applies(add, loan, end):
            continue
        with suppress(LoanError):
            after = closed(replace(loan, **add(random, loan, day)), end)
            assert after == closed(loan, end), (end, day, loan)
            tried += 1
    assert tried > COUNT / 10


def test_the_maturities_are_those_of_the_loan_worked_out_again_as_it_stood():
    random = Random(1)
    for loan in LOANS:
        books = Books(amortize(loan))
        days = [loan.start + (loan.last_due_date - loan.start) * random.random() for _ in range(3)]
        for day in days if loan.roll == "none" else ():
            again = amortize_lenient(as_it_stood(loan, day))
            owed = books.at(day).balance
            ends = [years_on(day, years) for years in range(1, 6)]
            for end, due in zip(ends, books.maturities(day), strict=False):
                left = 0 if again.is_overdue else min(cents(Ledger(again).balance(end)), owed)
                assert due.principal == owed - left, (day, loan)
                owed = left


def test_an_extra_next_year_is_not_in_the_current_portion():
    years = year_ends(amortize(replace(LOAN_A, extras=["2026-06-15:100000"])))
    assert (years[2].end, years[2].current_portion) == (date(2025, 12, 31), Decimal("44429.94"))


def test_a_balloon_is_current_until_the_day_it_is_renewed():
    balloon = replace(LOAN_A, term=3, payment_method="interest_only")
    books = Books(amortize(replace(balloon, renewals=["2026-01-01:2031-01-01"])))
    assert books.current_portion(date(2025, 12, 31)) == 500_000
    assert books.current_portion(date(2026, 1, 1)) == 0


def test_required_principal_and_scheduled_payments_are_current():
    loan = replace(LOAN_A, rate=0, payment=1000, principal_due=["2024-06-01:50000"])
    stepped = replace(loan, payment_changes=["2024-07-01:2000"])
    agreed_later = replace(loan, payment_changes=["2024-07-01:2000:2024-06-20"])
    found = [year_ends(amortize(each))[0].current_portion for each in (stepped, agreed_later)]
    assert found == [50_000 + 6 * 1000 + 6 * 2000, 50_000 + 12 * 1000]
