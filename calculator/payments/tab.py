"""The context of the Payments made tab."""

from collections.abc import Sequence
from typing import Any

from calculator.loan import standing
from calculator.loan.schedule_html import schedule_table
from calculator.payments import answer, edits, entering, register
from calculator.payments.editor import Desk
from calculator.payments.register import Line, Page


def results(at: Desk, page: str) -> dict[str, Any]:
    """`page` is the key of the part of the list that was asked for."""
    form, record, entry = at.form, at.form.record, at.entry
    context: dict[str, Any] = {"asked": {"on": form.cleaned_data.get("on")}}
    if form.problems or record is None:
        return context
    if schedule := form.sound:
        lines = register.lines(schedule, at.on)
        due = entering.planned(schedule, at.on)
        context |= answer.results(schedule, at.on)
        context |= {
            "unlisted": due and entering.Earlier(due),
            "table": schedule_table(schedule, standing.card(schedule, at.on).upcoming),
            "earlier": entry and entering.earlier(schedule, entry.cleaned_data.get("due")),
            "escrow_hint": entering.escrow_hint(schedule.loan),
        }
    else:
        culprits = form.culprits
        lines = register.bare(record, culprits)
        context |= {"objection": form.objection, "culprits": len(culprits)}
    pages = register.pages(lines)
    changing = entry and entry.cleaned_data.get("was")
    touched: tuple[edits.Event, ...] = at.done.new or at.done.gone if at.done else ()
    sought: tuple[edits.Event, ...] = touched if len(touched) == 1 else ()
    if not schedule and (at.done or not page):
        sought = tuple(form.culprits[:1])
    shown = _page(pages, page, sought)
    opened = next((line for line in shown.lines if line.event == changing), None)
    return context | {
        "on": at.on,
        "is_today": at.on == at.today,
        "record": record,
        "pages": pages,
        "page": shown,
        "entry": entry,
        "opened": opened if opened and not opened.missing else None,
        "touched": [edits.written(event) for event in touched[:1]] if len(touched) == 1 else [],
        "said": at.said,
        "undo": at.undo,
        "draws_changed": at.before and at.before.draws != record.draws,
        "fields": at.data.urlencode(safe="/:,"),
    }


def _page(pages: list[Page], key: str, sought: tuple[edits.Event, ...]) -> Page:
    """The page asked for, unless another has the day of the event that was just dealt with."""
    ranked = sorted(pages, key=lambda page: page.key != key)

    def has(lines: Sequence[Line]) -> bool:
        return any(line.event.date == event.date for line in lines for event in sought)

    return next((page for page in ranked if has(page.lines)), ranked[0])
