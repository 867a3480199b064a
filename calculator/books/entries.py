"""The Books tab's journal entries, and its adjusting entry."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple, TypedDict

from calculator.books.forms import BooksForm
from calculator.books.journals import files, posting
from calculator.books.journals.accounts import FIELDS
from calculator.books.journals.formats import FORMATS, Format
from calculator.books.journals.forms import MONTH_END, TICKED
from calculator.books.journals.records import Record
from calculator.documents.html_table import HtmlTable, html_table
from calculator.documents.table import Column, Content, Table, TableRow, figure_columns, with_total
from calculator.loan import addresses, links
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.books.journal import Account, balances
from engine.books.matching import Match, match
from engine.books.position import month_end
from engine.books.year_end import DECEMBER, fiscal_year_end, total

MOST_SHOWN = 60
_DAY = timedelta(1)
_STYLES = {
    False: "Each payment is recorded in full, from the bank account. In your bank feed, match the "
    "payments to these entries, so that none is booked twice.",
    True: "Book each whole payment and advance to the loan account in your bank feed. These "
    "entries then move out the interest and other costs.",
}
_CAUSES = {
    "fees": "That is exactly the fees and points. The loan was probably recorded at the amount "
    "that reached the bank.",
    "whole_payments": "That is exactly the interest and other costs since {since}. The payments "
    "were probably booked entirely to the loan.",
    "no_principal": "That is exactly the principal in the payments since {since}. They were "
    "probably booked entirely as interest. If they were not booked at all, use Journal entries.",
    "split": "This entry assumes that payments were split wrongly between principal and "
    "interest. If a payment is missing from your books, record it first.",
    "unknown": "That is more than wrongly split payments could explain, so this entry leaves it "
    "for your accountant to classify. First check that the loan and any draws were recorded.",
}


class DateRange(NamedTuple):
    """A range of dates that one click chooses. `current` is its link's aria-current."""

    label: str
    change: str
    link: str
    current: str


class ShownPosting(NamedTuple):
    account: str
    debit: str
    credit: str


class ShownEntry(NamedTuple):
    date: str
    memo: str
    postings: list[ShownPosting]


class Links(TypedDict):
    """The fields that the tab's link carries, and the query that the file's does."""

    asked: dict[str, object]
    file_fields: str


class Entries(Links):
    """The context of books/journals/_entries.html."""

    first: date
    last: date
    ranges: list[DateRange]
    program: Format
    reading: list[str]
    cautions: list[str]
    count: int
    parts: int
    records: list[ShownEntry]
    more: int
    by_account: HtmlTable
    nothing: str


class Adjustment(Links, total=False):
    """The context of books/_match.html. Only with an entry does it go on past `reason`."""

    on: date
    basis: str
    verdict: str
    reason: str
    figures: list[Figure]
    program: Format
    cautions: list[str]
    records: list[ShownEntry]


def _query(fields: Mapping[str, object]) -> str:
    return links.encode((name, str(value)) for name, value in fields.items() if value is not None)


def _links(form: BooksForm, own: Mapping[str, object]) -> Links:
    cleaned = form.cleaned_data
    program = None if cleaned["format"] == "qbo" else cleaned["format"]
    fields = {"format": program, **own, "name": cleaned["name"], **form.accounts}
    month = None if form.month == DECEMBER else form.month
    return {
        "asked": {"view": form.open_view, "year_end_month": month, **fields},
        "file_fields": _query(fields),
    }


def entries(form: BooksForm) -> Entries:
    cleaned = form.cleaned_data
    first, last = _dates(form)
    request = form.request._replace(first=first, last=last)
    chart = posting.Chart(form.source, request.format)
    records = posting.records(request, [(form.books, chart)])
    options = {name: cleaned[name] for name in MONTH_END if cleaned[name] == "true"}
    options |= {name: "false" for name in TICKED if name not in options}
    own = {"from": first, "to": last, "entry_style": cleaned["entry_style"], **options}
    carried = _links(form, own)
    return {
        **carried,
        "first": first,
        "last": last,
        "ranges": _ranges(form, _query(carried["asked"]), (first, last)),
        "program": request.format,
        "reading": list(_reading(form, request, records)),
        "cautions": list(_cautions(form, chart, records, request.options.bank_feed)),
        "count": len(records),
        "parts": len(files.parts(request.format, records)),
        "records": list(map(_shown, records[:MOST_SHOWN])),
        "more": max(len(records) - MOST_SHOWN, 0),
        "by_account": html_table(_by_account(records)),
        "nothing": "" if records else files.no_entries(request, [form.source]),
    }


def _dates(form: BooksForm) -> tuple[date, date]:
    """The first and last day to show. A blank one stays within the other's fiscal year."""
    first, last = form.cleaned_data["from"], form.cleaned_data["to"]
    nearest_today = min(max(form.today, form.loan.start), form.books.last_month_end)
    year_start, year_end = _year(first or last or nearest_today, form.month)
    return first or year_start, last or year_end


def _ranges(form: BooksForm, query: str, shown: tuple[date, date]) -> list[DateRange]:
    start, end = form.loan.start, form.books.last_month_end
    usual = {
        "Last month": (month_end(form.today, -2) + _DAY, month_end(form.today, -1)),
        "This year": _year(form.today, form.month),
        "Last year": _year(month_end(form.today, -12), form.month),
        "Whole loan": (start, end),
    }
    return [
        DateRange(
            label,
            change=links.encode([("from", words.day(first)), ("to", words.day(last))]),
            link=addresses.changed(query, f"from={first}&to={last}"),
            current="true" if (first, last) == shown else "",
        )
        for label, (first, last) in usual.items()
        if first <= end and start <= last
    ]


def adjustment(form: BooksForm) -> Adjustment:
    on, typed, kind = form.match_day, form.cleaned_data["match_balance"], form.request.format
    found = match(form.books, on, typed or ZERO)

    def money(amount: Decimal) -> str:
        return formatting.money(amount, form.loan.currency)

    carried = _links(form, {"match_on": on, "match_balance": typed})
    context: Adjustment = {
        "asked": carried["asked"],
        "file_fields": carried["file_fields"],
        "on": on,
        "basis": _basis(form, on),
    }
    if typed is None:
        context["verdict"] = f"Your books should show {money(found.balance)}."
        context["reason"] = "Type the balance that they show now to get the adjusting entry."
    elif found.entry is None:
        context["verdict"] = "Your books agree to the cent."
        context["reason"] = "No entry is needed."
    else:
        chart, gap = posting.Chart(form.source, kind), money(found.difference.copy_abs())
        direction = "much" if found.difference > 0 else "little"
        context["verdict"] = f"Your books show {gap} too {direction}."
        context["reason"] = _reason(found, on, form.month)
        context["figures"] = [
            Figure("The schedule", money(found.balance), "principal owed that day"),
            Figure("Your books", money(typed), "before the entry"),
        ]
        context["program"] = kind
        context["cautions"] = list(_codes(form, chart))
        context["records"] = list(map(_shown, posting.numbered(kind, [(found.entry, chart)])))
    return context


def _year(day: date, month: int) -> tuple[date, date]:
    end = fiscal_year_end(day, month)
    return month_end(end, -12) + _DAY, end


def _reason(found: Match, on: date, month: int) -> str:
    reason = _CAUSES[found.cause].format(since=found.since and words.day(found.since))
    if found.since and fiscal_year_end(found.since, month) < on:
        return f"{reason} Some of it belongs to earlier years: tell your accountant."
    return reason


def _basis(form: BooksForm, on: date) -> str:
    through = form.loan.as_paid_through
    if through and on <= through:
        return "The schedule follows the payments made."
    if form.schedule.is_overdue:
        return "The schedule follows the payments made. The loan matured unpaid, and is still owed."
    after = f" after {words.day(through)}" if through else ""
    return (
        f"The schedule assumes that every payment{after} is made in full on its due date. "
        "Compare its balance with the lender’s statement. If they differ, enter the payments made."
    )


def _cautions(
    form: BooksForm, chart: posting.Chart, records: Sequence[Record], bank_feed: bool
) -> Iterator[str]:
    yield from _codes(form, chart)
    if form.request.format is FORMATS["xero"] and records and not bank_feed:
        yield "Xero refuses an entry to a bank account. For Bank, give a clearing account’s code."


def _reading(form: BooksForm, request: posting.Request, records: Sequence[Record]) -> Iterator[str]:
    """What the entries take for granted."""
    yield _STYLES[request.options.bank_feed]
    if records and records[-1].date > form.today:
        yield f"Entries after {words.day(form.today)} are for payments not yet made."
    if not request.options.accruals:
        yield "Without accrued interest, the entries book only the interest paid, not the expense."
    loan, closed = form.loan, month_end(request.first, -1)
    held = balances(form.books, request.options, request.first - _DAY)
    accrual = f"the accrual of {words.day(closed)}"
    if loan.began_earlier and request.first <= loan.start:
        closed, accrual = loan.start, "the statement’s accrued interest"
        yield (
            f"No money is borrowed: your books should already show "
            f"{formatting.money(loan.principal, loan.currency)} owed on {words.day(loan.start)}."
        )
    if held[Account.ACCRUED] or held[Account.PREPAID]:
        yield f"The first entry reverses {accrual}. Skip it if you did not book one."
    if current := held[Account.CURRENT]:
        amount = formatting.money(current.copy_abs(), form.loan.currency)
        yield f"The current portion starts from {amount}, as of {words.day(closed)}."


def _codes(form: BooksForm, chart: dict[Account, str]) -> Iterator[str]:
    examples = [code for account, code in chart.items() if FIELDS[account] not in form.accounts]
    if form.request.format is FORMATS["xero"] and examples:
        codes = ", ".join(sorted(examples))
        yield f"These codes are only examples: {codes}. Type yours under Accounts before importing."


def _sides(amount: Decimal) -> tuple[str, str]:
    said = words.amount(amount.copy_abs())
    return (said, "") if amount > 0 else ("", said)


def _shown(record: Record) -> ShownEntry:
    postings = [ShownPosting(account, *_sides(amount)) for account, amount in record.postings]
    return ShownEntry(words.day(record.date), record.memo, postings)


@exact
def _by_account(records: Sequence[Record]) -> Table:
    net: dict[str, Decimal] = defaultdict(Decimal)
    for record in records:
        for account, amount in record.postings:
            net[account] += amount
    ordered = sorted(net.items(), key=lambda pair: pair[1] < 0)
    rows = [TableRow([account, *_sides(amount)]) for account, amount in ordered if amount]
    side = total(amount for amount in net.values() if amount > 0)
    columns = [Column("Account", Content.WORDS), *figure_columns("Debit", "Credit")]
    rows = with_total(rows, ["Total", side, side])
    return Table("net", "Net change in each account", columns, rows)
