"""A loan's terms on a day, in the words of a footnote to the financial statements."""

from collections import Counter
from datetime import date

from calculator.loan import labels, wording
from calculator.my_loans.report import Item
from calculator.text import formatting
from engine import Loan
from engine.basics import words
from engine.books.debt import Debt

_UNSECURED = ("none", "unsecured", "n/a", "na", "no")


def often(loan: Loan) -> str:
    return labels.CHOICES["frequency"][loan.frequency].lower()


def basis(loan: Loan, on: date) -> str:
    """What stands behind the rate of a day."""
    until = _fixed_until(loan, on)
    if not loan.index:
        return f"until {words.day(until)}" if until else "fixed"
    formula = wording.rate(loan).rpartition(" and then ")[2]
    return f"until {words.day(until)}, then {formula}" if until else formula


def _fixed_until(loan: Loan, on: date) -> date | None:
    """When a rate that is fixed on a day changes, or begins to float."""
    if not loan.index:
        return next((change.date for change in loan.rate_changes if change.date > on), None)
    return loan.first_reset if loan.first_reset and on < loan.first_reset else None


def description(item: Item, on: date) -> str:
    """Note payable to First Bank (Warehouse), due in monthly installments of …"""
    holding, debt = item
    loan = debt.loan
    clauses = [_what_it_is(item)]
    if not debt.is_open:
        return f"{clauses[0]}, repaid on {words.day(debt.schedule.rows[-1].date)}"
    clauses += [_payments(debt, on), _end(debt)]
    if debt.past_due:
        clauses.append(f"with {formatting.money(debt.past_due, loan.currency)} past due")
    if holding.collateral.lower() in _UNSECURED:
        return f"{', '.join(clauses)}; unsecured"
    if holding.collateral:
        return f"{', '.join(clauses)}; collateral: {holding.collateral}"
    return ", ".join(clauses)


def _what_it_is(item: Item) -> str:
    holding, loan = item.holding, item.debt.loan
    if loan.commitment:
        text = f"Credit line of {formatting.round_money(loan.commitment, loan.currency)}"
    else:
        text = "Note payable"
    if holding.lender:
        text += f" with {holding.lender}" if loan.commitment else f" to {holding.lender}"
    if holding.what_for:
        text += f" ({holding.what_for})"
    return text


def _rate(debt: Debt, on: date) -> str:
    loan, now = debt.loan, formatting.percent(debt.rate)
    behind = basis(loan, on)
    if _fixed_until(loan, on):
        return f"{now} {behind}"
    if not loan.index:
        return now
    return f"{behind} ({now} on {words.day(on)})"


def _payments(debt: Debt, on: date) -> str:
    loan, schedule, rate = debt.loan, debt.schedule, _rate(debt, on)
    last = len(schedule.periods.due)
    if debt.payment is None:
        return f"with interest at {rate}"
    if loan.payment_method == "interest_only" or loan.interest_only >= last - 1:
        return f"with interest at {rate} paid {often(loan)}"
    if loan.interest_only and (until := schedule.periods.paid[loan.interest_only - 1]) > on:
        return (
            f"with interest at {rate} paid {often(loan)} through {words.day(until)}, then due in "
            "installments of principal and interest"
        )
    parts = Counter(row.principal for row in schedule.payments[:-1] if row.date > on)
    if loan.payment_method == "fixed_principal" and parts:
        principal = formatting.money(parts.most_common(1)[0][0], loan.currency)
        return f"due in {often(loan)} installments of {principal} plus interest at {rate}"
    payment = formatting.money(debt.payment, loan.currency)
    return f"due in {often(loan)} installments of {payment} including interest at {rate}"


def _end(debt: Debt) -> str:
    matures = f"maturing on {words.day(debt.loan.last_due_date)}"
    if not debt.balloon:
        return matures
    amount = formatting.money(debt.balloon.amount, debt.loan.currency)
    return f"{matures} with a final payment of {amount}"
