"""Journals for beancount, and for ledger and hledger. Each file passes its program's checks."""

from collections.abc import Callable
from datetime import timedelta

from calculator.books.journals.records import Assertion, Journal, Record

_HEAD = "; Loan journal entries from Banker's Year.\n"
_OPENING = "; Leave this entry out if your ledger already holds the earlier ones.\n"


def beancount(journal: Journal) -> str:
    def entry(record: Record) -> str:
        memo = record.memo.replace("\\", "\\\\").replace('"', '\\"')
        return f'{record.date} * "{memo}"\n{_postings(record, "  ")}'

    def check(assertion: Assertion) -> str:
        # A balance is checked as its day begins, and without "~" it may be a cent out.
        day, account, currency, amount = assertion
        return f"{day + timedelta(1)} balance {account}  {amount} ~ 0.00 {currency}\n"

    first = min(record.date for record in (*journal.opening, *journal.records))
    opened = "".join(f"{first} open {account}\n" for account in _accounts(journal))
    return _file(journal, opened, entry, check)


def ledger(journal: Journal) -> str:
    def entry(record: Record) -> str:
        code = f"({record.number}) " if record.number else ""
        return f"{record.date} {code}{record.memo}\n{_postings(record, '    ')}"

    def check(assertion: Assertion) -> str:
        day, account, currency, amount = assertion
        return f"{day} Balance check\n    {account}  0.00 {currency} = {amount} {currency}\n"

    currencies = sorted({record.currency for record in (*journal.opening, *journal.records)})
    declared = [f"commodity {currency}\n" for currency in currencies]
    declared += [f"account {account}\n" for account in _accounts(journal)]
    return _file(journal, "".join(declared), entry, check)


def _file(
    journal: Journal,
    declarations: str,
    entry: Callable[[Record], str],
    check: Callable[[Assertion], str],
) -> str:
    """In date order, with a day's checks after its entries."""
    dated = [(record.date, _OPENING + entry(record)) for record in journal.opening]
    dated += [(record.date, entry(record)) for record in journal.records]
    dated += [(assertion.date, check(assertion)) for assertion in journal.assertions]
    dated.sort(key=lambda pair: pair[0])
    return "\n".join([_HEAD, declarations, *(text for _, text in dated)])


def _postings(record: Record, indent: str) -> str:
    return "".join(
        f"{indent}{account:<42}  {amount:>14} {record.currency}\n"
        for account, amount in record.postings
    )


def _accounts(journal: Journal) -> list[str]:
    records = (*journal.opening, *journal.records)
    return sorted({posting.account for record in records for posting in record.postings})
