"""What happens after closing: draws, and the payments as they were made."""

from calculator.loan.form import clauses
from calculator.loan.form.catalog import changes, kinds
from calculator.loan.form.catalog.records import chosen, typed
from calculator.text import parsing

_DRAWS = (
    kinds.DRAW,
    typed(
        "commitment",
        "Commitment",
        parsing.amount,
        help="The credit limit.",
        half=True,
    ),
    typed(
        "unused_fee",
        "Unused fee",
        parsing.percent,
        help="A year, on the undrawn part.",
        half=True,
    ),
)
_PAID = (
    kinds.PAID,
    typed(
        "paid_through",
        "The list is complete through",
        parsing.day,
        title="Payments made through",
        help="A payment due by then and not listed was missed.",
        placeholder="the last payment made",
    ),
    chosen(
        "apply",
        "Interest on a payment runs to",
        {
            "received": "The day it arrives",
            "billed": "The due date, as billed",
            "due": "The due date, early or late",
        },
        title="Interest on a payment runs to",
        help=(
            "Most commercial notes charge to the day the money arrives. A lender that bills "
            "corrects the next bill instead. Most mortgages ignore the day."
        ),
    ),
    typed(
        "late_fee",
        "Late fee",
        clauses.late_fee,
        write=clauses.late_fee_written,
        help="Such as 5% after 10 days, at least $25.",
        in_link="Or PERCENT:DAYS[:MINIMUM].",
        placeholder="none",
    ),
    chosen(
        "late_rule",
        "After a missed payment",
        {
            "oldest": "Each later one is late too",
            "current": "Only that one is late",
        },
        help="Whether the lender puts a payment toward the oldest installment or the current one.",
    ),
    changes.CHARGE,
)

ALL = (*_DRAWS, *_PAID)
