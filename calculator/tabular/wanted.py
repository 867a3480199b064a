"""What a caller is looking for in a file. The readers here know no kind of table themselves."""

from collections.abc import Callable
from typing import NamedTuple

from calculator.tabular.limits import Grid


class Rank(NamedTuple):
    """How well a sheet suits the caller: first by `likeness`, which is 0 for not at all.

    A sheet that is `certain` is used even if another was too large to be looked at.
    """

    likeness: int = 0
    rows: int = 0
    certain: bool = False


class KnownTitles:
    """The column titles to look for where only spacing parts the cells. This base knows none."""

    def is_header(self, words: list[str]) -> bool:
        return False

    def split(self, words: list[str], columns: int) -> list[list[int]]:
        """Group a header's words into about so many titles. Gives the indexes for each title."""
        return [[index] for index in range(len(words))]


class Wanted(NamedTuple):
    """`noun` names the kind of file in messages, after "a" or "the". `rank` scores a sheet.

    It is pickled for the worker, so `rank` is a function of a module that loads without Django.
    """

    noun: str
    rank: Callable[[Grid], Rank]
    titles: KnownTitles = KnownTitles()
