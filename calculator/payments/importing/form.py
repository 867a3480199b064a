"""The choices on the page that shows a history as it was read, and the record that they make."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, Literal

from django.core.files.uploadedfile import UploadedFile
from django.forms import BoundField
from django.http import QueryDict

from calculator.payments import edits, entering
from calculator.payments.edits import Event, Record
from calculator.payments.importing import classify, payees, transactions
from calculator.payments.importing.classify import Kind
from calculator.payments.importing.dues import Dues
from calculator.payments.importing.sheets import HISTORY
from calculator.payments.importing.transactions import Activity, Entry, Question
from calculator.tabular import uploads
from calculator.tabular.limits import Unreadable, check_size
from calculator.text import parsing
from calculator.text.fields import Choice, Form, Typed
from engine import ErrorCode, LoanError, Paid, Schedule, amortize
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import as_planned
from engine.basics import values
from engine.basics.money import ZERO

PREFIX = "read"


@dataclass
class Decisions:
    """What each choice comes to, whether the user made it or not. None if it does not arise."""

    sign: Literal["minus", "plus"] | None = None
    amounts: Literal["whole", "read"] | None = None
    escrow: Decimal | None = None
    held: Literal["replace", "keep"] | None = None
    earlier: Literal["paid", "missed"] | None = None


class ImportForm(Form):
    """A choice that is left blank is made from the file, so a first look needs none."""

    date_order = Choice("Dates", {"mdy": "Month first", "dmy": "Day first", "ymd": "Year first"})
    decimal_mark = Choice("Decimal mark", {"point": "1,234.56", "comma": "1.234,56"})
    date_column = Typed("Dates are in", parsing.number, values.count)
    amount_column = Typed("Amounts are in", parsing.number, values.count)
    sign = Choice("Payments are", {"minus": "The negative amounts", "plus": "The positive amounts"})
    escrow = Typed("Escrow in each payment", parsing.amount, values.amount_or_zero)
    amounts = Choice(
        "The amounts",
        {"whole": "Count each as its whole installment", "read": "Use the amounts as they are"},
    )
    held = Choice("Payments already entered", {"replace": "Replace them", "keep": "Keep them too"})
    earlier = Choice("Earlier payments", {"paid": "Came on time", "missed": "Were not made"})

    def __init__(
        self, data: QueryDict, upload: "UploadedFile[bytes] | None", schedule: Schedule, today: date
    ) -> None:
        self.text, self.upload = str(data.get(f"{PREFIX}-text", "")), upload
        # The choices that were made for one file mean nothing for the next.
        other = upload or data.get(f"{PREFIX}-source", self.source) != self.source
        super().__init__(QueryDict() if other else data, prefix=PREFIX)
        self.schedule, self.today = schedule, today
        self.dues = Dues(amortize_lenient(as_planned(schedule.loan)))
        self.unseen = bool(other)
        self.sheet = self.refusal = self.objection = ""
        self.question: Question | None = None
        self.activity: Activity | None = None
        self.payees: list[payees.Payee] = []
        self.picked: set[str] = set()
        self.items: list[classify.Item] = []
        self.made = Decisions()
        self.excess = ZERO
        self.new: list[Event] = []
        self.replaced: list[Event] = []
        self.gap: entering.Earlier | None = None
        self.result: Schedule | None = None
        self.record: Record | None = None

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        try:
            self._read()
        except Question as question:
            self.question = question
        except Unreadable as error:
            self.refusal = str(error)
        if self.activity:
            self._classify(self.activity)
        if self.activity and self.new:
            self.record = self._merged(self.activity)
            self._calculate(self.record)
        return cleaned

    @property
    def source(self) -> str:
        """Names the text, however a browser ends its lines."""
        lines = "\n".join(self.text.rstrip().splitlines())
        return hashlib.sha256(lines.encode(errors="replace")).hexdigest()[:12]

    @property
    def column_fields(self) -> list[BoundField]:
        return [self["date_column"], self["amount_column"]]

    def _given(self, name: str) -> Any:
        return self.cleaned_data.get(name)

    def _read(self) -> None:
        if self.upload:
            check_size(self.upload.size or 0, HISTORY.noun)
            upload = uploads.read(self.upload.read(), HISTORY)
            self.text, self.sheet = upload.text, upload.sheet
        check_size(len(self.text), HISTORY.noun)
        if self.text.strip():
            order, mark = self._given("date_order") or "", self._given("decimal_mark") or ""
            places = self._given("date_column"), self._given("amount_column")
            self.activity = transactions.read(self.text, order, mark, *places)

    def _classify(self, read: Activity) -> None:
        chosen = self._pick_payees(read)
        lines = {entry.line for entry in chosen}
        others = [entry for entry in read.entries if entry.line not in lines]
        lines |= {entry.line for entry in classify.returns(chosen, others)}
        entries = [entry for entry in read.entries if entry.line in lines]

        sign = {"minus": -1, "plus": 1}.get(self._given("sign"))
        sign = sign or classify.paying_sign(chosen, self.dues)
        self.items = classify.classified(entries, self.dues, sign, self._kinds_given(lines))
        against = (i.entry.amount * sign < 0 and i.guess != Kind.REVERSAL for i in self.items)
        if any(against) or self._given("sign"):
            self.made.sign = "plus" if sign > 0 else "minus"
        self._adjust()
        paid, draws = classify.events(self.items)
        self.new = [*paid, *draws]

    def _pick_payees(self, read: Activity) -> list[Entry]:
        """The entries of the payees that are ticked or, at a first look, suggested."""
        self.payees = payees.group(read, self.dues)
        if self.data.get(self.add_prefix("among")) == self.among:
            ticked = set(self.data.getlist(self.add_prefix("payee")))
            self.picked = {payee.key for payee in self.payees} & ticked
        else:
            self.picked = {payee.key for payee in self.payees if payee.likely}
        return [e for payee in self.payees if payee.key in self.picked for e in payee.entries]

    def _kinds_given(self, lines: set[int]) -> dict[int, Kind]:
        given = {line: str(self.data.get(self.add_prefix(f"as-{line}"))) for line in lines}
        return {line: Kind(text) for line, text in given.items() if text in classify.KINDS}

    @property
    def among(self) -> str:
        """Names the list of payees, so that ticks made in another list are dropped."""
        return "".join(sorted(payee.key[:2] for payee in self.payees))[:200]

    def _adjust(self) -> None:
        """Escrow comes off the amounts, and the interest that a register leaves out goes on."""
        items, dues, escrow = self.items, self.dues, self._given("escrow")
        if classify.lacks_interest(items, dues):
            self.made.amounts = self._given("amounts") or "whole"
        if self.made.amounts == "whole":
            classify.add_interest(items, dues)
            return
        if escrow is None:
            escrow = dues.loan.escrow if classify.includes_escrow(items, dues) else ZERO
        if items and items[0].entry.escrow is None:
            self.made.escrow = escrow
        classify.take_off_escrow(items, dues, escrow)
        self.excess = classify.usual_excess(items, dues)

    def _merged(self, read: Activity) -> Record:
        """The loan's record with the file's events.

        The file speaks for the days that it covers, and for the installments that it pays.
        """
        record, start = Record.of(self.schedule.loan), self.schedule.loan.start
        first, last = read.entries[0].date, read.entries[-1].date
        days = [item.entry.date for item in self.items if item.kind == Kind.PAYMENT]
        days = [day for day in days if day >= start]
        since, until = first, last
        if days:
            since = min(first, self.dues.window(days[0]).first)
            until = max(last, self.dues.window(days[-1]).last)
        kinds = {item.kind for item in self.items if item.amount}
        has_draws, has_payments = Kind.DRAW in kinds, bool(kinds - {Kind.DRAW})
        if has_payments:
            self.replaced += [paid for paid in record.paid if since <= paid.date <= until]
        if has_draws:
            self.replaced += [draw for draw in record.draws if first <= draw.date <= last]
        if self.replaced:
            self.made.held = self._given("held") or ("replace" if days or has_draws else "keep")
        gone = self.replaced if self.made.held == "replace" else []
        if not has_payments:
            return record.changed(gone, self.new, record.through)
        # A file of extra principal alone says nothing of the installments among its days.
        before = since if days else last + timedelta(1)
        opening = next((event for event in self.new if isinstance(event, Paid)), None)
        if opening and entering.is_payoff(self.schedule, opening):
            before = opening.date + timedelta(1)  # The quote counts all that was due by its day.
        record = self._with_earlier(record, before)
        through = max(min(last, self.today), record.end or start, start)
        return record.changed(gone, self.new, through)

    def _with_earlier(self, record: Record, before: date) -> Record:
        """With the payments that were due before the file begins, unless they were missed."""
        self.gap = entering.earlier(self.schedule, before)
        if not self.gap:
            return record
        self.made.earlier = self._given("earlier") or "paid"
        if self.made.earlier == "missed":
            return record
        return edits.caught_up(self.schedule, self.gap.rows[-1].date)

    def _calculate(self, record: Record) -> None:
        try:
            self.result = amortize(record.in_loan(self.schedule.loan))
        except LoanError as error:
            self.objection = error.message
            days = {error.date}
            if error.code == ErrorCode.PAID_AFTER_PAYOFF:
                # The payment that repaid the loan may be the one at fault.
                with suppress(LoanError):
                    days.add(amortize_lenient(record.in_loan(self.schedule.loan)).rows[-1].date)
            for item in self.items:
                item.doubtful |= item.entry.date in days

    @property
    def sentence(self) -> str:
        """What using the history does."""
        said = f"Took in {edits.counted(self.new)}"
        if self.made.held == "replace":
            said += f", in place of {edits.counted(self.replaced)}"
        if self.gap and self.made.earlier == "paid":
            said += f", and filled in {len(self.gap.rows):,} earlier as made on time"
        return f"{said}."

    @property
    def total(self) -> Decimal:
        return sum([item.amount for item in self.items if item.kind != Kind.DRAW], ZERO)
