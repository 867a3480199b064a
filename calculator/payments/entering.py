"""One payment, typed: what the form starts with, and the record that it makes."""

import datetime
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from django.http import QueryDict

from calculator.payments import edits
from calculator.payments.edits import Event, Record
from calculator.text import parsing
from calculator.text.fields import Choice, Flag, Form, Typed
from engine import Charge, Draw, Loan, LoanError, Paid, PaymentChange, Row, Schedule, cents, payoff
from engine.analysis.standing import assumes_nothing_paid
from engine.basics import values, words
from engine.basics.money import ZERO


class Kind(StrEnum):
    PAYMENT = "payment"
    PRINCIPAL = "principal"
    DRAW = "draw"
    FEE = "fee"
    WAIVER = "waiver"
    BILLED = "billed"


KINDS: dict[str, str] = {
    Kind.PAYMENT: "A payment",
    Kind.PRINCIPAL: "Extra principal only",
    Kind.DRAW: "A draw",
    Kind.FEE: "A lender’s fee",
    Kind.WAIVER: "A charge waived",
}
# A payment that is due within this time is the one that a borrower has come to enter.
_SOON = timedelta(7)
_CHARGE_DATE = Typed("Date", parsing.day, values.day, missing="Type the date.")


class EntryForm(Form):
    """`was` is the event that is changed. Planned payments due before `due` can be filled in."""

    date = Typed("Date received", parsing.day, values.day, missing="Type the date.")
    amount = Typed("Amount", parsing.amount, values.amount, missing="Type the amount.")
    kind = Choice("It is", KINDS, Kind.PAYMENT)
    earlier = Flag("Earlier payments came on time")
    was = Typed("The payment to change", edits.event)
    due = Typed("Due date", parsing.day, values.day)

    is_new_bill = False

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data, prefix="entry")
        self.is_charge = data.get("entry-kind") in (Kind.FEE, Kind.WAIVER)
        if self.is_charge:
            self.fields["date"] = _CHARGE_DATE

    @staticmethod
    def sent(data: QueryDict) -> "EntryForm":
        return NewBillForm(data) if data.get("entry-kind") == Kind.BILLED else EntryForm(data)

    @classmethod
    def holding(
        cls, event: Event, was: bool = False, due: datetime.date | None = None
    ) -> "EntryForm":
        amount = abs(edits.amount(event))
        given = {
            "date": words.day(event.date),
            "amount": words.amount(amount) if amount else "",
            "kind": _kind(event),
            "earlier": "true",
            "was": edits.written(event) if was else "",
            "due": str(due or ""),
        }
        data = QueryDict(mutable=True)
        data.update({f"entry-{name}": text for name, text in given.items()})
        return cls.sent(data).untouched()

    @property
    def title(self) -> str:
        noun = "fee or waiver" if self.is_charge else "payment"
        return f"Change the {noun}" if self.data.get("entry-was") else f"Add a {noun}"

    def untouched(self) -> "EntryForm":
        """The form without its messages, which wait until it is sent."""
        self.errors.clear()
        return self

    def event(self, today: datetime.date) -> Event:
        day, amount, kind = (self.cleaned_data[name] for name in ("date", "amount", "kind"))
        if kind == Kind.DRAW:
            was = self.cleaned_data["was"]
            return Draw(day, amount, keep=isinstance(was, Draw) and was.keep)
        if kind in (Kind.FEE, Kind.WAIVER):
            return Charge(day, amount if kind == Kind.FEE else -amount)
        return Paid(day, amount, kind == Kind.PRINCIPAL)


class NewBillForm(EntryForm):
    """The lender bills another amount from a due date on."""

    date = Typed("From the payment due", parsing.day, values.day, missing="Type the due date.")
    amount = Typed("New payment", parsing.amount, values.amount, missing="Type the amount.")
    kind = Choice("It is", {Kind.BILLED: "A new bill"}, Kind.BILLED)
    is_new_bill = True
    title = "My bank now bills a different amount"

    def event(self, today: datetime.date) -> Event:
        """It counts as agreed as late as it can have been, so that earlier year ends stay."""
        day = self.cleaned_data["date"]
        return PaymentChange(day, self.cleaned_data["amount"], agreed=min(day, today))


def _kind(event: Event) -> Kind:
    if isinstance(event, PaymentChange):
        return Kind.BILLED
    if isinstance(event, Charge):
        return Kind.WAIVER if event.amount < 0 else Kind.FEE
    if isinstance(event, Draw):
        return Kind.DRAW
    return Kind.PRINCIPAL if event.principal else Kind.PAYMENT


class Earlier(NamedTuple):
    """Planned payments that a later one would turn into missed ones, unless they are filled in."""

    rows: list[Row]

    @property
    def sentence(self) -> str:
        first, last = words.day(self.rows[0].date), words.day(self.rows[-1].date)
        if len(self.rows) == 1:
            return f"The payment due on {first}"
        return f"The {len(self.rows):,} payments due from {first} to {last}"


def planned(schedule: Schedule, through: date) -> list[Row]:
    """The payments that come after the history, up to a day."""
    rows = () if schedule.is_overdue else schedule.payments
    return [r for r in rows if r.date <= through and r.received and not schedule.is_made(r)]


def earlier(schedule: Schedule, due: date | None) -> Earlier | None:
    rows = planned(schedule, due - timedelta(1)) if due else []
    return Earlier(rows) if rows else None


def next_entry(schedule: Schedule, today: date) -> EntryForm:
    """The form for what is past due or, failing that, for this month's payment."""
    end = schedule.loan.as_paid_through or date.min
    if schedule.is_overdue:
        day = max(today, end)
        return EntryForm.holding(Paid(day, _quote(schedule, day) or ZERO))
    behind = sum([each.unpaid for each in schedule.installments if each.due <= end], ZERO)
    rows = planned(schedule, today + _SOON)[-1:]
    if cents(behind) and not rows:
        return EntryForm.holding(Paid(max(today, end), cents(behind)))
    if not (rows := rows or planned(schedule, date.max)[:1]):
        return EntryForm.holding(Paid(today, Decimal()))
    row = rows[0]
    before = [each.date for each in schedule.payments if each.date < row.date]
    nearer = row.date - today < today - max(before, default=schedule.loan.start)
    day = min(row.date, today) if nearer else row.date
    return EntryForm.holding(Paid(day, cents(row.received - row.premium)), due=row.date)


def new_bill(schedule: Schedule, today: date) -> EntryForm:
    """The form for a different payment, from the next due date."""
    dates = schedule.periods.due
    day = next((due for due in dates if due >= today), dates[-1])
    return EntryForm.holding(PaymentChange(day, ZERO))


def _quote(schedule: Schedule, day: date) -> Decimal | None:
    try:
        return payoff(schedule, day).total
    except LoanError:  # The day is before the start, or after arrears too long to calculate.
        return None


def is_payoff(schedule: Schedule, paid: Paid) -> bool:
    """Whether a payment is the Payoff tab's quote for its day."""
    return paid.amount == _quote(schedule, paid.date)


def filled_in(schedule: Schedule, day: date) -> Record:
    """The record with the payments that the figures for a day take as made."""
    if assumes_nothing_paid(schedule, day):
        return Record.of(schedule.loan)
    return edits.caught_up(schedule, day)


def entered(form: EntryForm, record: Record, schedule: Schedule | None, today: date) -> Record:
    """The record with a valid form's event. Without a schedule nothing can be filled in."""
    new, was, due = form.event(today), form.cleaned_data["was"], form.cleaned_data["due"]
    if was:
        return record.changed([was], [new], kept_end(record, today) if record.through else None)
    if isinstance(new, PaymentChange):
        replaced = [
            each for each in record.payment_changes if each.agreed and each.date == new.date
        ]
        return record.changed(replaced, [new], record.through)
    if not isinstance(new, Paid):
        return record.changed(new=[new], through=record.through)
    declined = schedule and earlier(schedule, due) and form.cleaned_data["earlier"] != "true"
    if schedule and (new.principal or (not declined and is_payoff(schedule, new))):
        record = filled_in(schedule, new.date)
    elif schedule and due and form.cleaned_data["earlier"] == "true":
        dates = [row.date for row in planned(schedule, due) if row.date < due]
        # A payment that is dated back stands for the installment nearest to it.
        own = min([*dates, due], key=lambda day: abs(day - new.date))
        if before := [day for day in dates if day < own]:
            record = edits.caught_up(schedule, before[-1])
    return record.changed(new=[new], through=record.end)


def kept_end(record: Record, today: date) -> date | None:
    """A payment that is taken out was missed, unless its day has not come."""
    return min(record.end, today) if record.end else None


def without(record: Record, gone: list[Event], loan_start: date | None, today: date) -> Record:
    if not any(isinstance(event, Paid) for event in gone):
        return record.changed(gone, through=record.through)
    end = kept_end(record, today)
    return record.changed(gone, through=end if end and end >= (loan_start or end) else None)


def escrow_hint(loan: Loan) -> str:
    return f"Without the {words.amount(loan.escrow)} of escrow." if loan.escrow else ""
