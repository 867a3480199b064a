"""All the steps of a row, from its days to its balance."""

from calculator.loan import lateness
from calculator.loan.columns import has_lender_fees
from calculator.loan.working import changes
from calculator.loan.working.charges import charges
from calculator.loan.working.interest import added_up, interest_steps, term
from calculator.loan.working.rates import rate_lines
from engine import Row, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.basics.words import amount


@exact
def working(schedule: Schedule, index: int) -> dict[str, str]:
    """Label and text of each step in a row. A text may have several lines."""
    loan, row, pieces = schedule.loan, schedule.rows[index], schedule.pieces(index)
    waiting = schedule.rows[index - 1].unpaid if index else loan.opening_interest or ZERO
    steps = {}
    if own := [piece for piece in pieces if not piece.correction]:
        steps["Period"] = f"from {words.day(own[0].start)} up to {words.day(own[-1].end)}"
        steps["Rate"] = "\n".join(rate_lines(loan, own[0].start, own[-1].end))
        steps["Added points"] = changes.added_points(loan, own[0].start, own[-1].end)
    steps |= interest_steps(schedule, index)
    if row.number == 1 and loan.in_advance and not pieces:
        steps["Interest"] = "none, since the payment is made in advance"
    if waiting and not index:
        steps["Opening interest"] = (
            f"{amount(waiting)} had accrued by {words.day(loan.start)}, and is paid first"
        )
    steps |= changes.amendment_steps(schedule, row)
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
    steps["Premium"] = changes.premium(schedule, index)
    steps["Charges" if has_lender_fees(loan) else "Late charge"] = charges(schedule, index)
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
        steps["Received"] = _received(schedule, row, row.number)
    elif schedule.is_overdue and row is schedule.rows[-1]:
        steps["Matured"] = "this is no planned payment, only what would clear the loan that day"
    earlier = [i for i in schedule.installments if i.number < row.number and i.settled == row.date]
    if earlier and row.received:
        first, last = (words.day(i.due) for i in (earlier[0], earlier[-1]))
        dates = f"on {first}" if first == last else f"from {first} to {last}"
        steps["Past due"] = f"what was left of the payments due {dates} is paid first"
    return steps


def _received(schedule: Schedule, row: Row, number: int) -> str:
    due, paid = schedule.periods.due[number - 1], schedule.periods.paid[number - 1]
    money = amount(row.received - row.premium if row.extra else row.received)
    asked = f"the {amount(schedule.amounts_due[number])} due on {words.day(due)}"
    off, judged = (row.date - max(due, paid)).days, lateness.installments(schedule)
    if not off or row.date in (due, paid):
        return f"{money}, on time for {asked}"
    days = words.plural(abs(off), "day")
    if off < 0:
        return f"{money}, {days} early for {asked}"
    in_time = [each for each in judged if lateness.was_met_in_time(schedule, each)]
    if later := [each for each in in_time if each.settled == row.date and each.number > number]:
        return f"{money}, in time for {words.day(later[-1].due)}; it is applied to {asked}"
    own = next((each for each in in_time if each.number == number), None)
    if own and own.settled and own.settled < row.date:
        return f"{money}, paid ahead: {asked} was met on {words.day(own.settled)}"
    if own:
        return f"{money}, {days} into the grace period for {asked}"
    return f"{money}, {days} late for {asked}"


def _unused_fee(schedule: Schedule, row: Row) -> str:
    if not row.unused_fee:
        return ""
    pieces = schedule.unused.get(row.number or 0, ())
    terms = [term(schedule.loan, piece) for piece in pieces if piece.balance]
    fees = {due.number: due.unused_fee for due in schedule.installments}
    if terms and fees.get(row.number or 0, row.unused_fee) == row.unused_fee:
        return f"{added_up(terms)} = {amount(row.unused_fee)}"
    return f"{amount(row.unused_fee)} paid of the fee on the unused commitment"
