"""The programs that a journal can be written for."""

from collections.abc import Callable
from typing import NamedTuple

from calculator.books.journals import accounts, plain_text, vendors
from calculator.books.journals.records import Journal

_CSV, _TEXT = "text/csv; charset=utf-8", "text/plain; charset=utf-8"


class Format(NamedTuple):
    label: str
    extension: str
    content_type: str
    # From what was typed, which may be blank. Raises ValueError.
    account: Callable[[str, accounts.Role], str]
    write: Callable[[Journal], str]
    # How to import the file.
    advice: str
    # In one file, counting its header.
    most_rows: int | None = None
    # The file names its currencies, and can assert balances.
    plain_text: bool = False
    # Of an entry's number. The default is QuickBooks Online's limit.
    longest_number: int = 21


FORMATS = {
    "qbo": Format(
        "QuickBooks Online",
        "csv",
        _CSV,
        accounts.quickbooks_online,
        vendors.quickbooks_online,
        "In QuickBooks, turn off account numbers, then choose Settings, Import data, Journal "
        "Entries. Each account must already be in your chart of accounts.",
        most_rows=1000,
    ),
    "iif": Format(
        "QuickBooks Desktop",
        "iif",
        _TEXT,
        accounts.quickbooks_desktop,
        vendors.quickbooks_desktop,
        "Back up your company file, then choose File, Utilities, Import, IIF Files. Check the "
        "account names first: QuickBooks creates a bank account for any unknown name.",
        longest_number=11,
    ),
    "xero": Format(
        "Xero",
        "csv",
        _CSV,
        accounts.xero,
        vendors.xero,
        "In Xero, open Manual Journals and choose Import. The entries arrive as drafts to post.",
        most_rows=300,
    ),
    "beancount": Format(
        "beancount",
        "beancount",
        _TEXT,
        accounts.beancount,
        plain_text.beancount,
        "The file stands alone. To add it to your own, leave out any account that you have "
        "already opened, and any opening balances.",
        plain_text=True,
    ),
    "ledger": Format(
        "ledger or hledger",
        "journal",
        _TEXT,
        accounts.ledger,
        plain_text.ledger,
        "The file stands alone. To add it to your own, leave out any opening balances.",
        plain_text=True,
    ),
}
