"""How to read a loan's year-end figures."""

from collections.abc import Iterator

from calculator.text import formatting
from engine import Loan, Schedule
from engine.basics import words
from engine.books.position import Books

NOT_LEVELED = "Interest on a stepped rate is not leveled: each day is expensed at that day’s rate."


def has_stepped_rate(loan: Loan) -> bool:
    """A rate that comes with a renewal is a new bargain, and no step of the note's."""
    renewed = {renewal.date for renewal in loan.renewals}
    return any(change.date not in renewed for change in loan.rate_changes)


def notes(schedule: Schedule) -> Iterator[str]:
    loan = schedule.loan
    if schedule.is_overdue:
        yield (
            f"The loan matured on {words.day(loan.last_due_date)} and is not repaid. Its balance "
            "stays owed, current and accruing interest until you enter a payment or a renewal."
        )
    if has_stepped_rate(loan):
        yield NOT_LEVELED
    if loan.began_earlier:
        balance = formatting.money(loan.principal, loan.currency)
        yield (
            f"The loan opens with the statement’s balance of {balance} on {words.day(loan.start)}, "
            "and no money is borrowed then. That year’s figures leave out what came before."
        )
    yield (
        "Interest expense is on the accrual basis: a year end or month end includes its own day’s "
        "interest, and a payment due on that day counts as made. The current portion is the "
        "principal due in the next twelve months."
    )
    yield from _later_events(schedule)
    if any(row.principal < 0 for row in schedule.rows):
        yield (
            "Interest added to the balance counts as interest paid and as negative principal. "
            "The table of cash paid shows it apart."
        )
    if loan.closing_costs:
        yield (
            "Fees and points are not in the interest expense or the balance. Their own table gives "
            "the amortization to add to the one, and the unamortized fees to take from the other."
        )


def _later_events(schedule: Schedule) -> Iterator[str]:
    loan = schedule.loan
    if loan.extras:
        yield (
            "The current portion and the maturities leave out extra payments that come after the "
            "year end. If the note requires one, enter it under Required principal "
            "(principal_due in a link)."
        )
    if loan.renewals:
        yield (
            "A renewal counts from its own date. At an earlier year end, the current portion and "
            "the maturities follow the maturity then in force."
        )
    if loan.as_paid_through and not schedule.is_overdue:
        yield (
            f"The figures follow the payments made through {words.day(loan.as_paid_through)}, and "
            "the plan after that. The current portion includes principal that is past due."
        )
    if known := loan.index and loan.index_known_through:
        yield f"After {words.day(known)}, the figures rest on an assumed index."
    if loan.draws:
        yield "Draws after a year end are not in its current portion or its maturities."


def fee_method(books: Books) -> str:
    """How the fees are amortized; blank for a loan without any."""
    loan = books.loan
    if not loan.closing_costs:
        return ""
    fees = f"The {formatting.money(loan.closing_costs, loan.currency)} of fees and points"
    if books.effective_rate is None:
        said = [f"{fees} is amortized in a straight line over the term."]
    else:
        said = [
            f"{fees} is amortized by the interest method, at an effective rate of "
            f"{formatting.percent(books.effective_rate)} on the carrying amount."
        ]
        if has_stepped_rate(loan):
            said.append("It follows from the opening rate, since interest is not leveled.")
        elif loan.index or loan.rate_changes or loan.rate_adds:
            said.append("It follows from the opening rate.")
    if books.fees.is_cut_by_extras:
        said.append("Extra principal writes off its share of the fees.")
    return " ".join(said)
