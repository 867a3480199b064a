"""The numbers of journal entries, such as 230201P1-KXQMBD: day, kind, count and the loan's mark."""

import hashlib
from collections import Counter
from string import ascii_uppercase

from engine import Loan
from engine.basics import words
from engine.books.journal import KINDS, Entry

_LETTERS = dict(zip(KINDS, "RLPAFCM", strict=True))
_MARK_LENGTH = 6


def loan_mark(name: str, loan: Loan) -> str:
    """Letters that tell a loan from others. Nothing that happens after its start changes them."""
    # The opening value of an index can be revised, so a floating loan goes by its margin.
    rate = loan.margin if loan.index else loan.rate
    amounts = (loan.principal, loan.commitment, rate, loan.amortization)
    terms = [name, loan.currency, loan.start, loan.first_maturity, loan.frequency, loan.index]
    terms += [loan.payment_method, *(words.number(each) if each else "" for each in amounts)]
    digest = hashlib.sha256("|".join(map(str, terms)).encode(errors="replace")).digest()
    return "".join(ascii_uppercase[byte % len(ascii_uppercase)] for byte in digest[:_MARK_LENGTH])


class Numbers:
    """Gives out the numbers of one download, each once and at most `longest` characters long."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._counts = Counter[tuple[str, str]]()
        self._given: set[str] = set()

    def next(self, entry: Entry, mark: str) -> str:
        stem = f"{entry.date:%y%m%d}{_LETTERS[entry.kind]}"
        while True:
            self._counts[stem, mark] += 1
            number = self._fitted(f"{stem}{self._counts[stem, mark]}", mark)
            if number not in self._given:
                self._given.add(number)
                return number

    def _fitted(self, lead: str, mark: str) -> str:
        if len(whole := f"{lead}-{mark}") <= self._longest:
            return whole
        return lead + mark[: max(self._longest - len(lead), 0)]
