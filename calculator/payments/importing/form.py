"""The choices on the page that shows a history as it was read, and the record that they make."""

import hashlib
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.forms import BoundField
from django.http import QueryDict

from calculator.payments import edits, entering
from calculator.payments.edits import Event, Record
from calculator.payments.importing import classify, payees, transactions
from calculator.payments.importing.dues import Dues
from calculator.payments.importing.sheets import HISTORY
from calculator.payments.importing.transactions import Activity, Question
from calculator.tabular import uploads
from calculator.tabular.limits import Unreadable, check_size
from calculator.text import parsing
from calculator.text.fields import Choice, Form, Typed
from engine import LoanError, Schedule, amortize
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import as_planned
from engine.basics import values, words
from engine.basics.money import ZERO

PREFIX = "read"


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
        # What each choice that matters here comes to, whether the user made it or not.
        self.made: dict[str, Any] = {}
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
            self._sort(self.activity)
        if self.activity and self.new:
            self.record = self._joined(self.activity)
            self._try(self.record)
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

    def _sort(self, read: Activity) -> None:
        self.payees = payees.group(read, self.dues)
        keys = {payee.key for payee in self.payees}
        self.picked = keys & set(self.data.getlist(self.add_prefix("payee")))
        if self.data.get(self.add_prefix("among")) != self.among:
            self.picked = {payee.key for payee in self.payees if payee.likely}
        chosen = [e for payee in self.payees if payee.key in self.picked for e in payee.entries]
        lines = {entry.line for entry in chosen}
        others = [entry for entry in read.entries if entry.line not in lines]
        lines |= {entry.line for entry in classify.returns(chosen, others)}
        entries = [entry for entry in read.entries if entry.line in lines]

        sign = {"minus": -1, "plus": 1}.get(self._given("sign"))
        sign = sign or classify.paying_sign(chosen, self.dues)
        kinds = {line: self.data.get(self.add_prefix(f"as-{line}")) for line in lines}
        set_by_user = {line: str(kind) for line, kind in kinds.items() if kind in classify.KINDS}
        self.items = classify.sort(entries, self.dues, sign, set_by_user)
        against = (i.entry.amount * sign < 0 and i.guess != "reversal" for i in self.items)
        if any(against) or self._given("sign"):
            self.made["sign"] = "plus" if sign > 0 else "minus"
        self._adjust()
        paid, draws = classify.events(self.items)
        self.new = [*paid, *draws]

    @property
    def among(self) -> str:
        """Names the list of payees, so that ticks made in another list are dropped."""
        return "".join(sorted(payee.key[:2] for payee in self.payees))[:200]

    def _adjust(self) -> None:
        """Escrow comes off the amounts, and the interest that a register leaves out goes on."""
        items, dues, escrow = self.items, self.dues, self._given("escrow")
        if classify.lacks_interest(items, dues):
            self.made["amounts"] = self._given("amounts") or "whole"
        if self.made.get("amounts") == "whole":
            classify.add_interest(items, dues)
            return
        if escrow is None:
            escrow = dues.loan.escrow if classify.includes_escrow(items, dues) else ZERO
        if items and items[0].entry.escrow is None:
            self.made["escrow"] = escrow
        classify.take_off_escrow(items, dues, escrow)
        self.excess = classify.usual_excess(items, dues)

    def _joined(self, read: Activity) -> Record:
        """The file speaks for the days that it covers, and for the installments that it pays."""
        record, loan = Record.of(self.schedule.loan), self.schedule.loan
        first, last = read.entries[0].date, read.entries[-1].date
        days = [item.entry.date for item in self.items if item.kind == "payment"]
        days = [day for day in days if day >= loan.start]
        since, until = first, last
        if days:
            since = min(first, self.dues.window(days[0])[0])
            until = max(last, self.dues.window(days[-1])[1])
        drawn = any(item.kind == "draw" and item.amount for item in self.items)
        paying = any(item.kind != "draw" and item.amount for item in self.items)
        self.replaced = [
            *(paid for paid in record.paid if paying and since <= paid.date <= until),
            *(draw for draw in record.draws if drawn and first <= draw.date <= last),
        ]
        if self.replaced:
            self.made["held"] = self._given("held") or ("replace" if days or drawn else "keep")
        if not paying:
            gone = self.replaced if self.made.get("held") == "replace" else []
            return record.changed(gone, self.new, record.through)
        # A file of extra principal alone says nothing of the installments among its days.
        self.gap = entering.earlier(self.schedule, since if days else last + timedelta(1))
        if self.gap:
            self.made["earlier"] = self._given("earlier") or "paid"
        if self.gap and self.made["earlier"] == "paid":
            record = edits.caught_up(self.schedule, self.gap.rows[-1].date)
        gone = self.replaced if self.made.get("held") == "replace" else []
        ends = [min(last, self.today), record.end or loan.start, loan.start]
        return record.changed(gone, self.new, max(ends))

    def _try(self, record: Record) -> None:
        paid, through, draws = record
        try:
            loan = replace(self.schedule.loan, paid=paid, paid_through=through, draws=draws)
            self.result = amortize(loan)
        except LoanError as error:
            self.objection = error.message
            for item in self.items:
                item.doubtful |= f"on {words.day(item.entry.date)}" in error.message

    @property
    def sentence(self) -> str:
        """What using the history does."""
        said = f"Took in {edits.counted(self.new)}"
        if self.made.get("held") == "replace":
            said += f", in place of {edits.counted(self.replaced)}"
        if self.gap and self.made["earlier"] == "paid":
            said += f", and filled in {len(self.gap.rows):,} earlier as made on time"
        return f"{said}."

    @property
    def total(self) -> Decimal:
        return sum([item.amount for item in self.items if item.kind != "draw"], ZERO)
