"""Gathers the entries of one loan or many, names their accounts, and numbers them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from calculator.books.journals.accounts import FIELDS, ROLES
from calculator.books.journals.formats import Format
from calculator.books.journals.numbers import Numbers, loan_mark
from calculator.books.journals.records import Assertion, Journal, Posting, Record
from calculator.text.parsing import one_line
from engine import LoanError, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.books.journal import Account, Entry, Options, balances, entries
from engine.books.position import Books
from engine.books.year_end import fiscal_year_end

MOST_ENTRIES = 50_000
_EQUITY = "Equity:Opening-Balances"


class Source(NamedTuple):
    """A loan, with its account names as typed, by field."""

    name: str
    schedule: Schedule
    accounts: Mapping[str, str]


class Request(NamedTuple):
    format: Format
    options: Options
    first: date = date.min
    last: date = date.max


class Chart(dict[Account, str]):
    """A loan's account names in one format. A name is judged only if an entry needs it."""

    def __init__(self, source: Source, kind: Format, one_of_many: bool = False) -> None:
        self.source, self._kind = source, kind
        self._lead = f"In {words.quoted(source.name)}: " if one_of_many else ""
        self.mark = loan_mark(one_line(source.name), source.schedule.loan)

    def __missing__(self, account: Account) -> str:
        typed = one_line(self.source.accounts.get(FIELDS[account], ""))
        try:
            return self.setdefault(account, self._kind.account(typed, ROLES[account]))
        except ValueError as error:
            raise LoanError(FIELDS[account], f"{self._lead}{error}") from None


def journal(request: Request, sources: Sequence[Source]) -> Journal:
    """Raises `LoanError` for too many entries, or for a name that the format cannot hold."""
    loans = [(Books(s.schedule), Chart(s, request.format, len(sources) > 1)) for s in sources]
    if request.last == date.max and any(source.schedule.is_overdue for source in sources):
        # A loan that matured unpaid has no last entry. It accrues for as long as the file runs.
        last = max(request.first, *(books.last_month_end for books, _ in loans))
        request = request._replace(last=fiscal_year_end(last))
    found = records(request, loans)
    return (
        _asserted(request, loans, found) if found and request.format.plain_text else Journal(found)
    )


def records(request: Request, loans: Iterable[tuple[Books, Chart]]) -> list[Record]:
    found: list[tuple[Entry, Chart]] = []
    for books, chart in loans:
        own = entries(books, request.options, request.first, request.last)
        found += [(entry, chart) for entry in own]
        if len(found) > MOST_ENTRIES:
            raise LoanError(
                "to", f"One download holds at most {MOST_ENTRIES:,} entries. Choose fewer dates."
            )
    return numbered(request.format, found)


def numbered(kind: Format, found: Iterable[tuple[Entry, Chart]]) -> list[Record]:
    """In date order."""
    numbers, records = Numbers(kind.longest_number), []
    for entry, chart in sorted(found, key=lambda pair: pair[0].date):
        number = numbers.next(entry, chart.mark)
        # A semicolon starts a comment in a ledger, and a new cell in some spreadsheets.
        name = one_line(chart.source.name).replace(";", ",")
        memo = f"{entry.memo} - {name}" if name else entry.memo
        postings = tuple(Posting(chart[account], amount) for account, amount in entry.lines)
        currency = chart.source.schedule.loan.currency
        records.append(Record(number, entry.date, memo, currency, postings))
    return records


@exact
def _asserted(request: Request, loans: list[tuple[Books, Chart]], records: list[Record]) -> Journal:
    """With the balances before the first entry, at each December 31, and after the last."""

    def held(day: date) -> dict[tuple[str, str], Decimal]:
        totals: dict[tuple[str, str], Decimal] = defaultdict(lambda: ZERO)
        for books, chart in loans:
            for account, amount in balances(books, request.options, day).items():
                if amount and not (request.options.bank_feed and account == Account.LOAN):
                    totals[chart[account], books.loan.currency] += amount
        return totals

    eve, last = records[0].date - timedelta(1), records[-1].date
    before, opening = held(eve), []
    for currency in sorted({currency for _, currency in before}):
        postings = [Posting(name, x) for (name, unit), x in before.items() if unit == currency]
        postings.append(Posting(_EQUITY, ZERO - sum(amount for _, amount in postings)))
        opening.append(Record("", eve, "Opening balances", currency, tuple(postings)))

    used = {(p.account, r.currency) for r in (*opening, *records) for p in r.postings}
    unknown = _unknown(request.options, loans, {name for name, _ in used})
    known, assertions = sorted(pair for pair in used if pair[0] not in unknown), []
    for day in [*(date(year, 12, 31) for year in range(records[0].date.year, last.year)), last]:
        totals = held(day)
        assertions += [Assertion(day, *pair, totals[pair]) for pair in known]
    return Journal(records, opening, assertions)


def _unknown(options: Options, loans: list[tuple[Books, Chart]], names: set[str]) -> set[str]:
    """The names whose balance the loans do not settle. In beancount a parent holds its children."""
    found = {_EQUITY} | {name[:at] for name in names for at, c in enumerate(name) if c == ":"}
    for books, chart in loans:
        settled = set(balances(books, options, books.loan.start))
        settled -= {Account.LOAN} if options.bank_feed else set()
        found |= {name for account, name in chart.items() if account not in settled}
    return found
