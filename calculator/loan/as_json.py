"""A schedule as plain data, for JSON. It needs no running Django."""

from datetime import date
from decimal import Decimal
from typing import Any

from engine import Loan, Row, Schedule, apr, cents, warnings
from engine.basics import words
from engine.basics.money import exact

ROW_AMOUNTS = ("payment", "interest", "principal", "extra", "balance")
_TOTALS = (
    "payment",
    "final_payment",
    "total_principal",
    "total_interest",
    "total_paid",
    "total_premium",
)


def rate_text(rate: Decimal | None) -> str | None:
    return None if rate is None else f"{rate:f}"


def row_record(row: Row) -> dict[str, Any]:
    return {
        "number": row.number,
        "date": row.date.isoformat(),
        "days": row.days,
        "rate": words.number(row.rate),
        **{name: str(cents(getattr(row, name))) for name in ROW_AMOUNTS},
    }


def _further_amounts(loan: Loan) -> dict[str, str]:
    """The keys that only some loans' rows have, with the attribute of each."""
    history = loan.as_paid_through is not None
    waits = history or loan.skips or loan.payment_changes or loan.opening_interest
    wanted = {
        "draw": loan.draws,
        "late_charge": history or loan.charges,
        "unused_fee": loan.unused_fee,
        "premium": loan.premium and (loan.extras or loan.paid),
    }
    found = {name: name for name, needed in wanted.items() if needed}
    return found | ({"unpaid_interest": "unpaid"} if waits else {})


def _rows(schedule: Schedule) -> list[dict[str, Any]]:
    records, further = list(map(row_record, schedule.rows)), _further_amounts(schedule.loan)
    for row, record in zip(schedule.rows if further else (), records, strict=False):
        record |= {key: str(cents(getattr(row, name))) for key, name in further.items()}
        if schedule.loan.as_paid_through:
            record["made"] = schedule.is_made(row)
    return records


def _floating(schedule: Schedule) -> dict[str, Any]:
    through = schedule.loan.index_through
    resets = [
        {
            "date": reset.date.isoformat(),
            "rate": words.number(reset.rate),
            "index": words.number(reset.value),
            "read_on": reset.read.isoformat(),
            "bound_by": list(reset.bounds),
        }
        for reset in schedule.resets
    ]
    return {"index_through": through and through.isoformat(), "resets": resets}


def _installments(schedule: Schedule) -> list[dict[str, Any]]:
    return [
        {
            "number": due.number,
            "due": due.due.isoformat(),
            "amount": str(cents(due.amount + due.unused_fee)),
            "unpaid": str(cents(due.unpaid)),
            "late_charge": str(due.late_charge),
        }
        for due in schedule.installments
        if schedule.periods.paid[due.number - 1] <= (schedule.loan.as_paid_through or date.min)
    ]


@exact
def schedule_record(schedule: Schedule) -> dict[str, Any]:
    """Keys for an index, a history or charges appear only where the loan has them."""
    loan = schedule.loan
    record: dict[str, Any] = {
        **{name: str(cents(getattr(schedule, name))) for name in _TOTALS},
        "apr": rate_text(apr(schedule)),
        "escrow": str(loan.escrow),
        "currency": loan.currency,
        "warnings": warnings(schedule),
    }
    if loan.as_paid_through or loan.unused_fee or loan.charges:
        record["total_charges"] = str(schedule.total_charges)
    if loan.index:
        record |= _floating(schedule)
    if through := loan.as_paid_through:
        record |= {"paid_through": through.isoformat(), "installments": _installments(schedule)}
    return record | {"rows": _rows(schedule)}
