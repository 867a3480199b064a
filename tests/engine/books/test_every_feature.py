"""The books of seeded loans that mix every feature."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from engine import amortize, cents, on_time, standing
from engine.analysis.standing import assumes_nothing_paid
from engine.books.journal import Account, Options, balances, entries
from engine.books.matching import match
from engine.books.position import Books, month_end
from engine.books.year_end import books_to_year_end, maturities, month_ends, months_of, year_ends
from tests.seeded import EVERY_FEATURE, seeded_loans

EVERYTHING = Options(accruals=True, fee_amortization=True, current_portion=True)
DAY = timedelta(1)


@pytest.fixture(scope="module")
def cases():
    loans = seeded_loans(150, seed=16, features=EVERY_FEATURE, longest=14)
    schedules = [amortize(replace(loan, points=n % 2)) for n, loan in enumerate(loans)]
    return [(books_to_year_end(s, n % 12 + 1), n % 12 + 1) for n, s in enumerate(schedules)]


def posted(found):
    totals = Counter()
    for entry in found:
        for account, amount in entry.lines:
            totals[account] += amount
    return totals


def test_the_periods_add_up_to_the_loan(cases):
    for books, month in cases:
        schedule, loan, rows = books.schedule, books.loan, books.schedule.rows
        if schedule.is_overdue:
            continue  # Its books never end.
        whole = {
            "interest_expense": cents(schedule.total_interest) - (loan.opening_interest or 0),
            "interest_paid": cents(schedule.total_interest),
            "principal_paid": loan.advances,
            "draws": loan.advances - loan.principal,
            "premiums_paid": schedule.total_premium,
            "late_charges": sum(row.late_charge for row in rows),
            "unused_fees": sum(row.unused_fee for row in rows),
            "capitalized_interest": cents(sum(max(-row.principal, Decimal(0)) for row in rows)),
        }
        years, months = year_ends(schedule, month), month_ends(schedule)
        for name, amount in whole.items():
            assert sum(getattr(year, name) for year in years) == amount, (name, loan)
            for year in years:
                assert sum(getattr(m, name) for m in months_of(months, year)) == getattr(year, name)
        assert sum(y.fee_amortization + y.fees_written_off for y in years) == loan.closing_costs
        assert all(m.fee_amortization >= 0 for m in months), loan
        assert loan.charges or all(m.accrued_charges >= 0 for m in months), loan
        for year in years:
            due = maturities(years, year)
            assert due == books.maturities(year.end), loan
            assert sum(d.principal for d in due) == year.balance, loan
            assert due[0].principal == year.current_portion and min(d[1] for d in due) >= 0


def test_the_postings_are_the_year_end_figures(cases):
    for books, month in cases:
        found = entries(books, EVERYTHING)
        for entry in found:
            amounts = [line.amount for line in entry.lines]
            assert sum(amounts) == 0 and all(amounts) and amounts == list(map(cents, amounts))
        for year in year_ends(books.schedule, month):
            first = month_end(year.end, -12) + DAY
            own = entries(books, EVERYTHING, first, year.end)
            assert own == [entry for entry in found if first <= entry.date <= year.end]
            during, so_far = posted(own), posted(e for e in found if e.date <= year.end)
            so_far.update(balances(books, EVERYTHING, books.loan.start - DAY))
            assert during[Account.EXTINGUISHMENT] == year.extinguishment_loss
            assert during[Account.INTEREST] == year.interest_expense
            assert during[Account.AMORTIZATION] == year.fee_amortization
            assert during[Account.LATE] == year.late_charges
            assert during[Account.UNUSED] == year.unused_fees
            assert during[Account.ESCROW] == year.escrow_paid
            assert so_far[Account.LOAN] == -year.long_term_portion, books.loan
            assert so_far[Account.CURRENT] == -year.current_portion
            assert so_far[Account.ACCRUED] == -year.accrued_interest - year.accrued_charges
            assert so_far[Account.PREPAID] == year.prepaid_interest
            assert so_far[Account.FEES] == year.unamortized_fees
            cash_basis = posted(entries(books, Options(), first, year.end))
            assert cash_basis[Account.INTEREST] == year.interest_paid


def test_the_bank_sees_the_schedules_cash_and_a_feed_makes_up_the_rest(cases):
    for books, _ in cases:
        loan, full = books.loan, entries(books)
        cash = [0 if loan.began_earlier else loan.principal - loan.closing_costs] + [
            row.draw - row.received - escrow
            for row, escrow in zip(books.rows, books.escrows, strict=True)
        ]
        bank = [amount for e in full for account, amount in e.lines if account == Account.BANK]
        if loan.rounding != "none":
            assert bank == [amount for amount in cash if amount], loan
        fed, expected = posted(entries(books, Options(bank_feed=True))), posted(full)
        assert Account.BANK not in fed
        fed.update({Account.BANK: sum(bank), Account.LOAN: -sum(bank)})
        assert fed == expected


def test_any_days_balances_are_what_was_posted_and_one_entry_matches_any_ledger(cases):
    random = Random(1)
    for books, _ in cases:
        start = books.loan.start
        day = start + (books.last_month_end + 40 * DAY - start) * random.random()
        options = Options(False, *(random.random() < 0.5 for _ in range(3)))
        so_far = posted(entries(books, options, last=day))
        so_far.update(balances(books, options, start - DAY))
        assert all(so_far[name] == amount for name, amount in balances(books, options, day).items())
        ledger = cents(books.at(day).balance * random.choice([0, 99, 101]) / 100) + 1
        entry = match(books, day, ledger).entry
        assert sum(line.amount for line in entry.lines) == 0
        if books.schedule.is_overdue or not assumes_nothing_paid(books.schedule, day):
            assert ledger - dict(entry.lines)[Account.LOAN] == standing(books.schedule, day).balance


def test_a_history_paid_on_time_has_the_contracts_books():
    for loan in seeded_loans(40, seed=3, features=("rules", "floating", "draws"), longest=14):
        schedule = amortize(replace(loan, points=1, escrow=0))
        if loan.rounding != "none":
            history = amortize(on_time(schedule, schedule.rows[len(schedule.rows) // 2].date))
            made, planned = (entries(Books(s), EVERYTHING) for s in (history, schedule))
            assert [(e.date, e.lines) for e in made] == [(e.date, e.lines) for e in planned], loan


def test_nothing_is_owed_before_the_start(cases):
    books = next(books for books, _ in cases if not books.loan.began_earlier)
    assert not any(books.at(date(2000, 1, 1))) and not books.current_portion(date(2000, 1, 1))
