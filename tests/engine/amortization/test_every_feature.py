"""What holds for seeded loans that mix floating rates, histories, draws and the lenders' rules."""

import os
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from engine import (
    Ledger,
    LoanError,
    against_plan,
    amortize,
    apr,
    cents,
    compare,
    cost_rate,
    coverage,
    day_count_costs,
    extra_savings,
    on_time,
    payoff,
    rate_moves,
    standing,
    warnings,
)
from engine.amortization import accrual, shortcuts
from engine.amortization.walk import amortize_lenient
from engine.analysis.standing import assumes_nothing_paid
from engine.basics.money import exact
from tests.seeded import EVERY_FEATURE, seeded_loans

COUNT = int(os.environ.get("SEEDED_LOANS", "300"))
LOANS = seeded_loans(COUNT, features=EVERY_FEATURE)
PLANS = seeded_loans(COUNT, 1, ("rules", "floating", "draws", "changes", "fees"))


def total(rows, *names):
    return sum(Fraction(getattr(row, name)) for row in rows for name in names)


def whole(rows):
    return [
        (*row[:4], *map(cents, row[4:]), row.draw, row.late_charge, row.unused_fee, row.premium)
        for row in rows
    ]


def any_day(random, schedule):
    start = schedule.loan.start
    return start + (schedule.rows[-1].date - start) * random.random()


def test_all_that_is_paid_is_what_was_advanced_with_interest_and_charges():
    for loan in LOANS:
        schedule, balance = amortize(loan), Fraction(loan.principal)
        for row in schedule.rows:
            assert Fraction(row.payment) == total([row], "interest", "principal"), loan
            balance += total([row], "draw") - total([row], "principal", "extra")
            assert Fraction(row.balance) == balance >= 0, loan
        assert balance == 0 and schedule.rows[-1].unpaid <= 0, loan
        assert all(a.date <= b.date for a, b in pairwise(schedule.rows)), loan
        lent = Fraction(loan.principal) + sum(Fraction(draw.amount) for draw in loan.draws)
        costs = total(schedule.rows, "interest", "late_charge", "unused_fee")
        paid = total(schedule.rows, "received") - Fraction(schedule.total_premium)
        assert paid == lent + costs == Fraction(schedule.total_paid)


def test_every_payment_made_is_in_the_rows():
    for loan in LOANS:
        schedule = amortize(loan)
        made = [row for row in schedule.rows if schedule.is_made(row) and row.number != 0]
        gap = total(made, "received") - total(made, "premium") - total(loan.paid, "amount")
        assert abs(gap) <= (Fraction(len(made), 100) if loan.rounding == "none" else 0), loan


def test_a_rows_pieces_give_its_interest():
    for loan in LOANS:
        schedule = amortize(loan)
        for index in range(len(schedule.rows)):
            pieces = schedule.pieces(index)
            gap = exact(accrual.interest_on)(loan, pieces) - schedule.charged(index)
            # Under `due`, each period that a payment covers is rounded by itself.
            periods = len(pieces) * (loan.apply == "due")
            assert abs(gap) <= periods * accrual.quantum(loan), (index, loan)


@pytest.mark.parametrize("apply", ["received", "billed", "due"])
def test_a_history_of_payments_on_time_is_the_contract(apply):
    random = Random(apply)
    for loan in PLANS:
        plan = amortize(replace(loan, apply=apply, late_fee="5:0"))
        if any(row.principal < 0 and not row.balance for row in plan.rows):
            continue  # An extra took capitalized interest. As a payment, that is a payoff.
        through = random.choice([any_day(random, plan), plan.rows[-1].date])
        made = amortize(on_time(plan, through))
        assert whole(made.rows) == whole(plan.rows), (through, loan)
        assert made.payment == plan.payment or (loan.draws and loan.extras), loan


def test_the_shortcuts_change_nothing(monkeypatch):
    def told(loan):
        schedule, day = amortize_lenient(loan), loan.start + (loan.last_due_date - loan.start) / 3
        pieces = [schedule.pieces(index) for index in range(len(schedule.rows))]
        made = [i for i in schedule.installments if i.due <= loan.as_paid_through]
        return schedule.rows, whole(schedule.rows), pieces, made, standing(schedule, day)

    random, loans = Random(5), LOANS + seeded_loans(COUNT // 2, 5, ("history",))
    for loan in [loan for loan in loans if loan.paid]:
        day = max(random.choice(loan.paid).date - timedelta(random.randint(0, 2)), loan.start)
        loans.append(replace(loan, paid=[*loan.paid, (day, 500, random.random() < 0.5)]))
    quick = list(map(told, loans))
    monkeypatch.setattr(shortcuts.Runs, "starting", lambda self, number, stop: range(0))
    for loan, expected in zip(loans, quick, strict=True):
        assert told(loan) == expected, loan


def test_paying_the_payoff_quote_ends_the_loan():
    random, ended = Random(2), 0
    for loan in LOANS:
        day = (loan.as_paid_through or date.max - timedelta(9)) + timedelta(random.randint(0, 1))
        later = [
            *(draw.date for draw in loan.draws),
            *(each.date for each in loan.extras + loan.charges),
        ]
        schedule = amortize(loan)
        if day >= schedule.rows[-1].date or loan.is_credit_line or any(on >= day for on in later):
            continue
        loan = on_time(schedule, day)
        quote = payoff(amortize(loan), day)
        if quote.principal:
            rows = amortize(replace(loan, paid=[*loan.paid, (day, quote.total)])).rows
            assert (rows[-1].date, rows[-1].balance) == (day, 0), (day, loan)
            with pytest.raises(LoanError, match=r"paid: The payment of .* (more than|after the)"):
                amortize(replace(loan, paid=[*loan.paid, (day, quote.total * 2)]))
            ended += 1
    assert ended > COUNT / 10


def test_the_ledger_agrees_with_the_payoff_and_ends_at_the_total():
    random = Random(3)
    for loan in LOANS:
        schedule = amortize(loan)
        ledger, day = Ledger(schedule), any_day(random, schedule)
        assert ledger.interest_charged(date.max) == schedule.total_interest, loan
        if assumes_nothing_paid(schedule, day):
            continue
        now = standing(schedule, day)
        assert now.balance == cents(ledger.balance(day)), (day, loan)
        if loan.roll == "none" and "actual" in loan.day_count and loan.rounding == "cents":
            gap = max(now.accrued_interest, 0) - ledger.accrued_interest(day)
            assert abs(gap) <= (0 if loan.apply == "received" else 0.05), (day, loan)


def test_no_extra_raises_its_periods_interest():
    random = Random(4)
    for loan in seeded_loans(COUNT, 4, ("rules",)):
        loan = replace(loan, extras=(), skips=())
        plan = amortize(loan)
        index = random.randrange(len(plan.payments))
        start, end = plan.periods.bounds[index : index + 2]
        day = random.choice([end - timedelta(1), start + (end - start) * random.random()])
        if loan.start < day < plan.payments[index].date and start < day:
            amount = random.choice([1, 100, loan.principal * 2])
            paid = amortize(replace(loan, extras=[(day, amount)]))
            before, after = (Ledger(s).interest_charged(end) for s in (plan, paid))
            assert after <= before, (day, loan)


def test_every_question_has_an_answer():
    for before, loan in pairwise(LOANS[: COUNT // 4]):
        schedule = amortize(loan)
        assert all(warnings(schedule)) and coverage(schedule, 10_000)
        assert (apr(schedule) or 0) >= 0 and (cost_rate(schedule) or 0) >= 0
        assert len(day_count_costs(schedule)) == 4 + loan.day_count.startswith("periodic")
        extra_savings(schedule)
        assert against_plan(schedule, loan.start).ends == schedule.rows[-1].date
        interest = [move.interest for move in rate_moves(schedule)]
        assert not interest or interest[0] <= interest[-1], loan
        for offer in compare([before, loan]).offers:
            assert sum(offer.causes.values()) == offer.difference
