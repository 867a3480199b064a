"""The lender check's answer, whichever way it was asked, and how the schedule was read."""

from typing import Any, NamedTuple

from calculator.check import letter, payment, rows, verdict
from calculator.check.forms import READING, CheckForm
from calculator.check.reading import titles
from calculator.check.reading.schedule import Sheet
from calculator.check.report import Report, listed
from calculator.loan import links
from calculator.tabular import dates, numbers
from engine.basics import words
from engine.check import Audit, Explanation

_SAMPLES = 3
_MOST_LINES = 5
_MOST_WORKINGS = 2
_NOTATION = ("date_order", "decimal_mark")
_STANDINGS = {"match": "Match", "differs": "No match", "ambiguous": "Not settled"}


class ReadColumn(NamedTuple):
    title: str
    role: str
    samples: list[str]


def report(form: CheckForm) -> Report:
    """The answer for a valid form."""
    if form.audit:
        return verdict.report(form, form.audit)
    if form.explanation:
        return payment.report(form.explanation, form.cleaned_data["balloon"], form.terms)
    return Report("ambiguous", form.question.message if form.question else "")


def answer(form: CheckForm) -> dict[str, Any]:
    """What the page shows for a valid form."""
    found = report(form)
    standing = "One question first" if form.question else _STANDINGS[found.verdict]
    context: dict[str, Any] = {"report": found, "loan": found.loan, "standing": standing}
    if found.loan:
        context["query"] = links.loan_query(found.loan)
    if form.question and form.question.field in _NOTATION:
        context["asked"] = form[form.question.field]
    if form.audit:
        context |= _audited(form, form.audit)
    if form.explanation:
        context |= _explained(form.explanation, "start" in form.terms)
    return context


def _audited(form: CheckForm, audit: Audit) -> dict[str, Any]:
    currency = form.terms.get("currency") or (form.sheet and form.sheet.currency) or "USD"
    context: dict[str, Any] = {
        "figures": rows.key_figures(audit, currency) if audit.wrong or not audit.unbalanced else [],
        "table": rows.table(audit),
    }
    if audit.wrong:
        workings = rows.workings(audit)
        context["workings"] = workings[:_MOST_WORKINGS]
        context["more_workings"] = workings[_MOST_WORKINGS:]
        context["letter"] = letter.about_rows(audit, form.terms)
    if audit.note and audit.loan:
        offers = [("The note", audit.note.loan), ("The schedule", audit.loan)]
        context["comparison"] = links.comparison_query(offers)
    return context


def _explained(found: Explanation, dated: bool) -> dict[str, Any]:
    context: dict[str, Any] = {"figures": payment.key_figures(found, dated)}
    if fits := payment.candidates(found):
        row = found.fits[0].schedule.rows[found.telling_row or 0]
        context |= {"candidates": fits, "telling_day": row.date}
    if found.nearest and not found.between:
        if dated:  # The lender is not sent figures that rest on an assumed date.
            context["letter"] = letter.about_payment(found, found.nearest)
        if quoted := payment.as_quoted(found):
            context["as_quoted"] = links.loan_query(quoted.loan)
    if payment.is_small(found):
        context |= {"standing": "A near miss", "tone": "near"}
    return context


def columns(sheet: Sheet) -> list[ReadColumn]:
    return [
        ReadColumn(title, role, _samples(sheet.table.column(index)))
        for index, (title, role) in enumerate(zip(sheet.table.titles, sheet.roles, strict=True))
    ]


def _samples(cells: list[str]) -> list[str]:
    """The top rows, so that the columns line up. Where they are blank, the first that are not."""
    top = cells[:_SAMPLES]
    return top if any(top) else [cell for cell in cells if cell][:_SAMPLES]


def _as_in(label: str) -> str:
    return label.lower().replace(": ", ", as in ")


def reading(form: CheckForm, sheet: Sheet) -> dict[str, Any]:
    """How the text was read, for the user to correct. Until it is, earlier choices are kept."""
    asked = form.question.field if form.question else ""
    if not form.was_read or asked in _NOTATION:
        kept = [(name, form.typed(name)) for name in READING if name != asked]
        return {"kept": [*kept, ("layout", form.layout)]}
    said = [f"Dates were read {_as_in(dates.ORDERS[sheet.order])}"] if sheet.order else []
    if sheet.mark:
        said.append(f"Amounts were read with a decimal {_as_in(numbers.MARKS[sheet.mark])}")
    left = [words.plural(sheet.table.totals, "total line")] if sheet.table.totals else []
    if skipped := sheet.skipped:
        more = [f"{len(skipped) - _MOST_LINES:,} more"] if len(skipped) > _MOST_LINES else []
        lines = listed([f"{line:,}" for line in skipped[:_MOST_LINES]] + more)
        left.append(f"{'line' if len(skipped) == 1 else 'lines'} {lines}")
    unsure = asked == "columns" if asked else not form.audit
    return {
        "columns": columns(sheet),
        "roles": titles.ROLES,
        "brief": ", ".join(titles.ROLES[role].lower() for role in sheet.roles if role != "ignore"),
        "said": said,
        "left": "; ".join(left),
        "choices": [form[name] for name in _NOTATION],
        "open": unsure or bool(form.audit and form.audit.verdict == "ambiguous"),
    }
