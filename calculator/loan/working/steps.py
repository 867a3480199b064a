"""All the steps of a row, from its days to its balance."""

from datetime import timedelta

from calculator.loan.working.interest import added_up, interest_steps, term
from calculator.loan.working.rates import rate_lines
from calculator.text import formatting
from engine import Row, Schedule
from engine.amortization.schedule import Installment
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.basics.words import amount


@exact
def working(schedule: Schedule, index: int) -> dict[str, str]:
    """Label and text of each step in a row. A text may have several lines."""
    loan, row, pieces = schedule.loan, schedule.rows[index], schedule.pieces(index)
    waiting = schedule.rows[index - 1].unpaid if index else ZERO
    steps = {}
    if own := [piece for piece in pieces if not piece.correction]:
        steps["Period"] = f"from {words.day(own[0].start)} up to {words.day(own[-1].end)}"
        steps["Rate"] = "\n".join(rate_lines(loan, own[0].start, own[-1].end))
    steps |= interest_steps(schedule, index)
    if row.number == 1 and loan.in_advance and not pieces:
        steps["Interest"] = "none, since the payment is made in advance"
    steps |= _installment(schedule, row)
    if waiting != row.unpaid or (pieces and waiting):
        steps["Unpaid interest"] = (
            f"{amount(waiting)} + {amount(schedule.charged(index))} − {amount(row.interest)} paid "
            f"= {amount(row.unpaid)}"
        )
    if row.number or row.principal:
        steps["Principal"] = (
            f"{amount(row.payment)} − {amount(row.interest)} = {amount(row.principal)}"
        )
    steps["Late charge"] = _late_charges(schedule, row)
    steps["Unused fee"] = _unused_fee(schedule, row)
    if row.number != 0:
        steps["Balance"] = _balance(schedule, index)
    return {label: text for label, text in steps.items() if text}


def _balance(schedule: Schedule, index: int) -> str:
    row = schedule.rows[index]
    text = amount(schedule.rows[index - 1].balance if index else schedule.loan.principal)
    if row.number or row.principal:
        text += f" {'+' if row.principal < 0 else '−'} {amount(abs(row.principal))}"
    if row.extra:
        text += f" − {amount(row.extra)} extra"
    if row.draw:
        text += f" + {amount(row.draw)} drawn"
    return f"{text} = {amount(row.balance)}"


def _installment(schedule: Schedule, row: Row) -> dict[str, str]:
    """What the row has to do with a due date, where that is not plain."""
    if not row.number:
        return {}
    due, paid = schedule.periods.due[row.number - 1], schedule.periods.paid[row.number - 1]
    steps = {}
    if paid != due:
        steps["Moved"] = f"from {words.day(due)}, which is not a business day"
    if row.number in schedule.skipped and not row.payment:
        fate = "waits, earning nothing" if row.unpaid else "joins the balance"
        steps["Skipped"] = f"no payment is due, and the interest {fate}"
    elif schedule.is_made(row) and row.received:
        off = (row.date - max(due, paid)).days
        when = f"{words.plural(abs(off), 'day')} {'late' if off > 0 else 'early'}"
        steps["Received"] = (
            f"{amount(row.received)}, {when if off and row.date not in (due, paid) else 'on time'}"
            f" for the {amount(schedule.amounts_due[row.number])} due on {words.day(due)}"
        )
    earlier = [i for i in schedule.installments[: row.number - 1] if i.settled == row.date]
    if earlier and row.received:
        first, last = (words.day(i.due) for i in (earlier[0], earlier[-1]))
        dates = f"on {first}" if first == last else f"from {first} to {last}"
        steps["Past due"] = f"what was left of the payments due {dates} is paid first"
    return steps


def _late_charges(schedule: Schedule, row: Row) -> str:
    """The charges that had arisen and were still unpaid, and what this row pays of them."""
    if not row.late_charge or not (fee := schedule.loan.late_fee):
        return ""
    paid = sum([r.late_charge for r in schedule.rows[: schedule.rows.index(row)]], ZERO)
    owed: list[Installment] = []
    for late in schedule.installments:
        paid -= late.late_charge
        if late.late_on and late.late_on <= row.date and paid < 0:
            owed.append(late)
    least = f", at least {amount(fee.minimum)}" if fee.minimum else ""
    lines = [
        f"{amount(late.late_charge)}: {formatting.percent(fee.percent)} of what was unpaid on "
        f"{words.day(late.due + timedelta(fee.days))}{least}"
        for late in owed
    ]
    whole = len(owed) == 1 and owed[0].late_charge == row.late_charge
    return "\n".join(lines if whole else [*lines, f"Paid here: {amount(row.late_charge)}"])


def _unused_fee(schedule: Schedule, row: Row) -> str:
    if not row.unused_fee:
        return ""
    pieces = schedule.unused.get(row.number or 0, ())
    terms = [term(schedule.loan, piece) for piece in pieces if piece.balance]
    fees = {due.number: due.unused_fee for due in schedule.installments}
    if terms and fees.get(row.number or 0, row.unused_fee) == row.unused_fee:
        return f"{added_up(terms)} = {amount(row.unused_fee)}"
    return f"{amount(row.unused_fee)} paid of the fee on the unused commitment"
