"""The lender check's answer, whichever way it was asked, and how the schedule was read."""

from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple, TypedDict

from django.forms import BoundField

from calculator.check import letter, payment, payment_figures, rows, verdict
from calculator.check.forms import READING, CheckForm
from calculator.check.reading import titles
from calculator.check.reading.schedule import Sheet
from calculator.check.report import Report, listed
from calculator.check.workings import Working, workings
from calculator.loan import links
from calculator.tabular import dates, numbers
from calculator.text.formatting import Figure
from engine import Loan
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


class Answer(TypedDict, total=False):
    """What the page shows for a valid form. A part that does not apply is left out."""

    report: Report
    # The verdict in a word or two. A `tone` colors it in place of the verdict's own.
    standing: str
    tone: Literal["near"]
    figures: list[Figure]
    letter: letter.Letter
    # The loan that was found, and the query that opens it.
    loan: Loan | None
    query: str
    # The choice that must be made before there is a verdict.
    asked: BoundField

    # For a schedule or a history. `comparison` is the query that sets it beside the note.
    table: rows.Table
    workings: list[Working]
    more_workings: list[Working]
    comparison: str

    # For a payment. The candidates' interest differs on `telling_day`, and `as_quoted` is the
    # query of the nearest loan with that payment.
    candidates: list[payment_figures.Candidate]
    telling_day: date
    as_quoted: str


class Reading(NamedTuple):
    """How the text was read, for the user to correct."""

    columns: list[ReadColumn]
    roles: Mapping[str, str]
    # The roles of the columns that were used, in one line.
    summary: str
    # Sentences on how the dates and the amounts were read, and the fields that change that.
    notation: list[str]
    choices: list[BoundField]
    left_out: str
    is_open: bool


def report(form: CheckForm) -> Report:
    """The answer for a valid form."""
    if form.audit:
        return verdict.report(form, form.audit)
    if form.explanation:
        return payment.report(form.explanation, form.cleaned_data["balloon"], form.terms)
    return Report("ambiguous", form.question.message if form.question else "")


def answer(form: CheckForm) -> Answer:
    found = report(form)
    standing = "One question first" if form.question else _STANDINGS[found.verdict]
    context: Answer = {"report": found, "loan": found.loan, "standing": standing}
    if found.loan:
        context["query"] = links.loan_query(found.loan)
    if form.question and form.question.field in _NOTATION:
        context["asked"] = form[form.question.field]
    if form.audit:
        context |= _audited(form, form.audit)
        repeats = verdict.said_by_figures(form.audit)
        cautions = tuple(caution for caution in found.cautions if caution not in repeats)
        context["report"] = found._replace(cautions=cautions)
    if form.explanation:
        context |= _explained(form.explanation, "start" in form.terms)
    return context


def _audited(form: CheckForm, audit: Audit) -> Answer:
    currency = form.terms.get("currency") or (form.sheet and form.sheet.currency) or "USD"
    context: Answer = {
        "figures": rows.key_figures(audit, currency) if audit.wrong or not audit.unbalanced else [],
        "table": rows.table(audit),
    }
    if audit.wrong:
        every = workings(audit)
        context["workings"] = every[:_MOST_WORKINGS]
        context["more_workings"] = every[_MOST_WORKINGS:]
        context["letter"] = letter.about_rows(audit, form.terms)
    if audit.note and audit.loan:
        offers = [("The note", audit.note.loan), ("The schedule", audit.loan)]
        context["comparison"] = links.comparison_query(offers)
    return context


def _explained(found: Explanation, dated: bool) -> Answer:
    context: Answer = {"figures": payment_figures.key_figures(found, dated)}
    if fits := payment_figures.candidates(found):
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


def _question_field(form: CheckForm) -> str:
    return form.question.field if form.question else ""


def _shows_reading(form: CheckForm) -> bool:
    return form.was_read and _question_field(form) not in _NOTATION


def kept_choices(form: CheckForm) -> list[tuple[str, str]]:
    """Earlier choices of how to read the text, as hidden fields while the page cannot show them."""
    if not form.sheet or _shows_reading(form):
        return []
    kept = [(name, form.typed(name)) for name in READING if name != _question_field(form)]
    return [*kept, ("layout", form.layout)]


def reading(form: CheckForm) -> Reading | None:
    sheet = form.sheet
    if not sheet or not _shows_reading(form):
        return None
    used = (titles.ROLES[role].lower() for role in sheet.roles if role != "ignore")
    return Reading(
        columns=columns(sheet),
        roles=titles.ROLES,
        summary=", ".join(used),
        notation=_notation(sheet),
        choices=[form[name] for name in _NOTATION],
        left_out=_left_out(sheet),
        is_open=_may_be_misread(form),
    )


def _may_be_misread(form: CheckForm) -> bool:
    if field := _question_field(form):
        return field == "columns"
    return form.audit is None or form.audit.verdict == "ambiguous"


def _notation(sheet: Sheet) -> list[str]:
    said = []
    if sheet.order:
        said.append(f"Dates were read {_as_in(dates.ORDERS[sheet.order])}")
    if sheet.mark:
        said.append(f"Amounts were read with a decimal {_as_in(numbers.MARKS[sheet.mark])}")
    return said


def _left_out(sheet: Sheet) -> str:
    parts = []
    if sheet.table.totals:
        parts.append(words.plural(sheet.table.totals, "total line"))
    if skipped := sheet.skipped:
        lines = [f"{line:,}" for line in skipped[:_MOST_LINES]]
        if len(skipped) > _MOST_LINES:
            lines.append(f"{len(skipped) - _MOST_LINES:,} more")
        parts.append(f"{'line' if len(skipped) == 1 else 'lines'} {listed(lines)}")
    return "; ".join(parts)
