"""The context of the Payments made tab."""

from collections.abc import Sequence
from datetime import date
from typing import TypedDict

from calculator.loan import standing
from calculator.loan.form.events import Events
from calculator.loan.schedule_html import schedule_table
from calculator.payments import answer, edits, entering, register
from calculator.payments.editor import PaymentsEditor
from calculator.payments.edits import Event, Record
from calculator.payments.entering import Earlier, EntryForm
from calculator.payments.line import RegisterLine
from calculator.payments.register import Page
from calculator.text.formatting import Figure
from engine import Schedule
from engine.analysis.standing import assumes_nothing_paid


class Tab(TypedDict, total=False):
    """Only `asked` is there while the loan's own fields have problems."""

    asked: dict[str, date | None]
    on: date
    record: Record
    fields: str
    # The list.
    pages: list[Page]
    page: Page
    entry: EntryForm | None
    opened: RegisterLine | None
    # What the request did.
    touched: list[str]
    said: str
    undo: str
    # The lists in the loan's form, other than the payments, that the request changed.
    changed_lists: list[Events]
    # For a history that can be calculated.
    answer: answer.Answer
    figures: list[Figure]
    unlisted: Earlier | None
    earlier: Earlier | None
    escrow_hint: str
    # Whether the figures take the unlisted payments as not made.
    assumes_nothing_paid: bool
    resized_by_rate: bool
    table: object
    # For one that cannot.
    objection: str
    rejected_count: int


def results(editor: PaymentsEditor, page: str) -> Tab:
    """`page` is the key of the part of the list that was asked for."""
    form, record = editor.form, editor.form.record
    asked = {"on": form.cleaned_data.get("on")}
    if form.problems or record is None:
        return {"asked": asked}
    sought = touched = _touched(editor)
    if schedule := form.valid_schedule:
        lines = register.lines(schedule, editor.on)
        context = _calculated(editor, schedule)
    else:
        rejected = form.rejected_events
        lines = register.uncalculated_lines(record, rejected)
        context = {"objection": form.objection, "rejected_count": len(rejected)}
        if editor.done or not page:
            sought = rejected[:1]
    pages = register.pages(lines)
    shown = _page(pages, page, sought)
    return {
        **context,
        "asked": asked,
        "on": editor.on,
        "record": record,
        "fields": editor.data.urlencode(safe="/:,"),
        "pages": pages,
        "page": shown,
        "entry": editor.entry,
        "opened": _opened(shown, editor.entry),
        "touched": [edits.written(event) for event in touched],
        "said": editor.said,
        "undo": editor.undo,
        "changed_lists": _changed_lists(editor, record),
    }


def _changed_lists(editor: PaymentsEditor, record: Record) -> list[Events]:
    before = editor.before or record
    kinds = (kind for kind in edits.KINDS if getattr(before, kind) != getattr(record, kind))
    return [editor.form.events[kind] for kind in kinds if kind != "paid"]


def _calculated(editor: PaymentsEditor, schedule: Schedule) -> Tab:
    unlisted, entry = entering.planned(schedule, editor.on), editor.entry
    found = answer.results(schedule, editor.on)
    return {
        "answer": found,
        "figures": found["figures"],
        "unlisted": Earlier(unlisted) if unlisted else None,
        "earlier": entering.earlier(schedule, entry.cleaned_data.get("due")) if entry else None,
        "assumes_nothing_paid": assumes_nothing_paid(schedule, editor.on),
        "escrow_hint": entering.escrow_hint(schedule.loan),
        "resized_by_rate": bool(schedule.resets) and schedule.loan.reprice != "keep",
        "table": schedule_table(schedule, standing.card(schedule, editor.on).upcoming),
    }


def _touched(editor: PaymentsEditor) -> list[Event]:
    """The event that was just added, changed or removed, if there was only one."""
    events = (editor.done.new or editor.done.gone) if editor.done else ()
    return list(events) if len(events) == 1 else []


def _opened(page: Page, entry: EntryForm | None) -> RegisterLine | None:
    """The line that the entry's form stands in place of."""
    changing = entry.cleaned_data.get("was") if entry else None
    key = edits.written(changing) if changing else ""
    return next((line for line in page.lines if line.key == key and not line.missing), None)


def _page(pages: list[Page], key: str, sought: Sequence[Event]) -> Page:
    """The page asked for, unless another has the day of the event that was just dealt with."""
    ranked = sorted(pages, key=lambda page: page.key != key)
    days = {event.date for event in sought}
    holding = (page for page in ranked if any(line.event.date in days for line in page.lines))
    return next(holding, ranked[0])
