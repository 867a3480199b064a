"""The import files of QuickBooks and Xero. docs/books.md gives each layout's source."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date

from calculator.books.journals.accounts import in_ascii
from calculator.books.journals.records import Journal
from engine.basics import words

_QBO = ("Journal No.", "Journal Date", "Account Name", "Debits", "Credits", "Description")
_XERO = ("*Narration", "*Date", "Description", "*AccountCode", "*TaxRate", "*Amount")
_IIF = ("TRNSTYPE", "DATE", "ACCNT", "CLASS", "AMOUNT", "DOCNUM", "MEMO")
_LONGEST_MEMO = 200


def quickbooks_online(journal: Journal) -> str:
    rows = [
        [number, _american(day), account, *sides, memo]
        for number, day, memo, _, postings in journal.records
        for account, amount in postings
        for sides in [(amount, "") if amount > 0 else ("", amount.copy_negate())]
    ]
    return _csv([_QBO, *rows])


def xero(journal: Journal) -> str:
    """Xero groups lines by narration and date, so each narration has its entry's number.

    The month is named, because 02/01 is read by the organization's region.
    """
    rows = [
        [f"{memo} ({number})", written, memo, account, "Tax Exempt", amount]
        for number, day, memo, _, postings in journal.records
        for written in [f"{day.day:02} {words.MONTHS[day.month - 1]} {day.year}"]
        for account, amount in postings
    ]
    return _csv([_XERO, *rows])


def quickbooks_desktop(journal: Journal) -> str:
    rows = [["!TRNS", "TRNSID", *_IIF], ["!SPL", "SPLID", *_IIF], ["!ENDTRNS"]]
    for number, day, memo, _, postings in journal.records:
        said = in_ascii(memo).replace('"', "'").replace(";", ",")[:_LONGEST_MEMO]
        for index, (account, amount) in enumerate(postings):
            lead = ["SPL" if index else "TRNS", "", "GENERAL JOURNAL", _american(day)]
            rows.append([*lead, _quoted(account), "", str(amount), number, _quoted(said)])
        rows.append(["ENDTRNS"])
    return "".join("\t".join(row) + "\r\n" for row in rows)


def _quoted(text: str) -> str:
    """QuickBooks Desktop also takes a comma to end a field."""
    return f'"{text}"' if "," in text else text


def _american(day: date) -> str:
    return f"{day.month:02}/{day.day:02}/{day.year}"


def _csv(rows: Iterable[Sequence[object]]) -> str:
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue()
