"""What the writers are given: entries with their numbers and their accounts' names."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple


class Posting(NamedTuple):
    """A debit is positive, and a credit negative."""

    account: str
    amount: Decimal


class Record(NamedTuple):
    """`memo` starts with words of ours, so no spreadsheet takes it for a formula."""

    number: str
    date: datetime.date
    memo: str
    currency: str
    postings: tuple[Posting, ...]


class Assertion(NamedTuple):
    """What an account holds at the end of a day."""

    date: datetime.date
    account: str
    currency: str
    amount: Decimal


class Journal(NamedTuple):
    """Only a plain-text ledger is given `opening` balances and `assertions`."""

    records: Sequence[Record]
    opening: Sequence[Record] = ()
    assertions: Sequence[Assertion] = ()
