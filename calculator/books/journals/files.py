"""A journal as one download: a file, or a zip of the files that a program takes one by one."""

import io
import zipfile
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from calculator.books.journals import posting
from calculator.books.journals.formats import Format
from calculator.books.journals.forms import OptionsForm
from calculator.books.journals.posting import Source
from calculator.books.journals.records import Journal, Record
from calculator.documents.download import file_stem
from engine import LoanError
from engine.basics import words
from engine.books.matching import match
from engine.books.position import Books

__all__ = ["File", "Source", "adjustment", "download", "no_entries", "parts"]

# At four bytes a letter, with the dates, this stays within a file system's 255.
_LONGEST_NAME = 45


class File(NamedTuple):
    name: str
    content_type: str
    content: bytes


def download(form: OptionsForm, sources: Sequence[Source]) -> File:
    """The entries of some loans. Raises `LoanError`, with a message for the user."""
    journal = posting.journal(form.request, sources)
    if not journal.records:
        raise LoanError("from", no_entries(form.request, sources))
    name = sources[0].name if len(sources) == 1 else "loans"
    return _written(form.request.format, journal, name)


def adjustment(kind: Format, source: Source, on: date, ledger_balance: Decimal) -> File:
    """The one entry that brings a ledger's balance to the schedule's."""
    entry = match(Books(source.schedule), on, ledger_balance).entry
    if entry is None:
        raise LoanError("match_balance", "Your books agree to the cent, so no entry is needed.")
    records = posting.numbered(kind, [(entry, posting.Chart(source, kind))])
    return _written(kind, Journal(records), source.name)


def no_entries(request: posting.Request, sources: Sequence[Source]) -> str:
    if not sources:
        return "There are no loans to make entries for."
    if any(source.schedule.is_overdue for source in sources) and not request.options.accruals:
        return (
            "No payment falls on these dates. A loan that matured unpaid still accrues interest: "
            "choose Accrued interest to book it."
        )
    first = min(source.schedule.loan.start for source in sources)
    last = max(source.schedule.rows[-1].date for source in sources)
    if request.options.bank_feed and request.first <= first and last <= request.last:
        return "There are no entries to make: each payment is all principal."
    if any(source.schedule.is_overdue for source in sources):
        return f"No entry falls on these dates. Choose a month end after {words.day(first)}."
    runs = "The loans run" if len(sources) > 1 else "The loan runs"
    return f"No entry falls on these dates. {runs} from {words.day(first)} to {words.day(last)}."


def _written(kind: Format, journal: Journal, name: str) -> File:
    first, last = journal.records[0].date, journal.records[-1].date
    stem = file_stem(name, _LONGEST_NAME) or "loan"
    stem += f"-journal-{first}" + (f"-to-{last}" if last > first else "")
    found = parts(kind, journal.records)
    if len(found) == 1:
        return File(f"{stem}.{kind.extension}", kind.content_type, kind.write(journal).encode())
    content, width = io.BytesIO(), len(str(len(found)))
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, records in enumerate(found, 1):
            part = f"{number:0{width}}-of-{len(found)}-{records[0].currency}.{kind.extension}"
            archive.writestr(f"{stem}-{part}", kind.write(Journal(records)))
    return File(f"{stem}.zip", "application/zip", content.getvalue())


def parts(kind: Format, records: Sequence[Record]) -> list[Sequence[Record]]:
    """Split between entries. A file that names no currency holds only one."""
    if kind.plain_text:
        return [records]
    found: list[list[Record]] = []
    rows = 0
    for record in sorted(records, key=lambda record: record.currency):
        rows += len(record.postings)
        full = kind.most_rows and rows > kind.most_rows
        if not found or full or record.currency != found[-1][0].currency:
            found.append([])
            rows = 1 + len(record.postings)
        found[-1].append(record)
    return list(found)
