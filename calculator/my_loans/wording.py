"""A loan's terms on a day, in the words of a footnote to the financial statements."""

from bisect import bisect_right
from collections import Counter
from datetime import date
from decimal import Decimal

from calculator.loan import in_force, labels, wording
from calculator.my_loans.report import Item
from calculator.text import formatting
from engine import Loan, Schedule
from engine.basics import words
from engine.basics.money import rounded
from engine.books.debt import Status
from engine.terms.changes import NewPayment

_MONTHS_A_YEAR = 12
_UNSECURED = ("none", "unsecured", "n/a", "na", "no")


def often(loan: Loan) -> str:
    return labels.CHOICES["frequency"][loan.frequency].lower()


def basis(loan: Loan, on: date) -> str:
    """What stands behind the rate of a day, for a loan as it stood then."""
    if in_force.floats(loan, on):
        return wording.rate_on(loan, on)
    until = _fixed_until(loan, on)
    said = f"until {words.day(until)}" if until else "fixed"
    if until and in_force.floats(loan, until):
        said += f", then {wording.rate_on(loan, until)}"
    return f"{_with_points(loan, on)}, {said}" if loan.points_on(on) else said


def _with_points(loan: Loan, on: date) -> str:
    """A fixed rate with any default interest: 6% plus 4 points."""
    rate, points = formatting.percent(loan.note_rate_on(on)), loan.points_on(on)
    if not points:
        return rate
    return f"{rate} {'plus' if points > 0 else 'less'} {words.plural(abs(points), 'point')}"


def _fixed_until(loan: Loan, on: date) -> date | None:
    """When a rate that is fixed on a day changes, or begins to float."""
    if loan.index and loan.first_reset and on < loan.first_reset:
        return loan.first_reset
    return next((change.date for change in loan.rate_changes if change.date > on), None)


def description(item: Item, on: date) -> str:
    """Note payable to First Bank (Warehouse), due in monthly installments of …"""
    holding, debt = item
    clauses = [_what_it_is(item)]
    if not debt.is_open:
        return f"{clauses[0]}, repaid on {words.day(item.contract.rows[-1].date)}"
    if renewals := in_force.extensions(item.contract.loan):
        clauses.append(f"renewed on {words.day(renewals[-1].date)}")
    if item.has_matured:
        clauses.append(f"which matured on {words.day(item.maturity)} and is unpaid")
        clauses.append(f"bearing interest at {_rate(item, on)}")
    else:
        clauses += [_payments(item, on), _end(item)]
    if debt.status is Status.DELINQUENT:
        clauses.append(f"with {formatting.money(debt.past_due, debt.loan.currency)} past due")
    text = ", ".join(clauses) + _effective_rate(item)
    if holding.collateral.lower() in _UNSECURED:
        return f"{text}; unsecured"
    if holding.collateral:
        return f"{text}; collateral: {holding.collateral}"
    return text


def _what_it_is(item: Item) -> str:
    holding, loan = item.holding, item.debt.loan
    if loan.commitment:
        text = f"Credit line of {formatting.round_money(loan.commitment, loan.currency)}"
    else:
        text = "Note payable"
    if holding.lender:
        text += f" with {holding.lender}" if loan.commitment else f" to {holding.lender}"
    if holding.purpose:
        text += f" ({holding.purpose})"
    return text


def _effective_rate(item: Item) -> str:
    """Only while there are fees to amortize does it differ from the stated rate."""
    debt, loan = item.debt, item.debt.loan
    if not debt.closing.unamortized_fees:
        return ""
    if debt.effective_rate is None:
        return "; issuance costs are amortized in a straight line"
    text = f"; effective rate {formatting.percent(rounded(debt.effective_rate, 2))}"
    if (opening := loan.rate_on(loan.start)) != debt.rate:
        return f"{text} at the opening rate of {formatting.percent(opening)}"
    return text


def _rate(item: Item, on: date) -> str:
    loan, now = item.contract.loan, formatting.percent(item.debt.rate)
    if in_force.floats(loan, on):
        return f"{basis(loan, on)} ({now} on {words.day(on)})"
    if loan.points_on(on):
        return f"{_with_points(loan, on)} ({now} on {words.day(on)})"
    return f"{now} {basis(loan, on)}" if _fixed_until(loan, on) else now


def _payments(item: Item, on: date) -> str:
    schedule, rate = item.contract, _rate(item, on)
    loan = schedule.loan
    if item.debt.payment is None:
        return f"with interest at {rate}"
    if _pays_only_interest(schedule, on):
        paid = f"with interest at {rate} paid {often(loan)}"
        if resumes := _principal_resumes(schedule, on):
            paid += (
                f", then due in installments of principal and interest from {words.day(resumes)}"
            )
        return paid + _required_principal(loan, on)
    if not item.debt.payment:
        coming = (row for row in schedule.payments if row.date > on and row.payment)
        until = next((f" until {words.day(row.date)}" for row in coming), "")
        return f"with interest at {rate} and no payment due{until}"
    parts = Counter(row.principal for row in schedule.payments[:-1] if row.date > on)
    if loan.payment_method == "fixed_principal" and parts and not _written_payment(schedule, on):
        principal = formatting.money(parts.most_common(1)[0][0], loan.currency)
        each = f"{principal} plus interest at {rate}"
    else:
        each = f"{formatting.money(item.debt.payment, loan.currency)} including interest at {rate}"
    return f"due in {often(loan)} installments of {each}{_required_principal(loan, on)}"


def _next_number(schedule: Schedule, on: date) -> int:
    """Of the first installment after a day, or of the last."""
    return min(bisect_right(schedule.periods.paid, on) + 1, len(schedule.periods.due))


def _change_for(schedule: Schedule, number: int) -> NewPayment | None:
    """The last change of payment that reaches an installment."""
    due = schedule.periods.due[number - 1]
    changes = schedule.loan.payment_changes
    earlier = bisect_right(changes, due, key=lambda change: change.date)
    return changes[earlier - 1].payment if earlier else None


def _written_payment(schedule: Schedule, on: date) -> bool:
    return isinstance(_change_for(schedule, _next_number(schedule, on)), Decimal)


def _is_interest_only(schedule: Schedule, number: int) -> bool:
    loan, change = schedule.loan, _change_for(schedule, number)
    if change == "interest":
        return True
    if isinstance(change, Decimal):
        return False
    return loan.payment_method == "interest_only" or number <= loan.interest_only


def _pays_only_interest(schedule: Schedule, on: date) -> bool:
    """A loan that is interest only up to its last payment still is when that one is next."""
    number = min(_next_number(schedule, on), len(schedule.periods.due) - 1)
    return _is_interest_only(schedule, max(number, 1))


def _principal_resumes(schedule: Schedule, on: date) -> date | None:
    numbers = range(_next_number(schedule, on), len(schedule.periods.due))
    first = next((number for number in numbers if not _is_interest_only(schedule, number)), None)
    return schedule.periods.paid[first - 1] if first else None


def _required_principal(loan: Loan, on: date) -> str:
    coming = [due for due in loan.principal_due if due.months or due.date > on]
    if len(coming) != 1:
        return ", plus required payments of principal" if coming else ""
    due = coming[0]
    amount = formatting.money(due.amount, loan.currency)
    if due.months and due.months * loan.per_year <= _MONTHS_A_YEAR:
        return f", with {amount} of required principal in each payment from {words.day(due.date)}"
    when = f"on {words.day(due.date)}"
    if due.months:
        when = f"every {words.plural(due.months, 'month')} from {words.day(due.date)}"
    return f", plus {amount} of principal {when}"


def _end(item: Item) -> str:
    maturity, balloon = words.day(item.maturity), item.debt.balloon
    if not balloon:
        return f"maturing on {maturity}"
    amount = formatting.money(balloon.amount, item.debt.loan.currency)
    return f"maturing on {maturity} with a final payment of {amount}"
