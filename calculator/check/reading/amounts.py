"""The sums that a table's columns of money satisfy, whatever their titles say."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from statistics import median_low
from typing import NamedTuple

Values = Sequence[float]
# For each column, the roles that its title allows, the likeliest first.
Hints = Mapping[int, tuple[str, ...]]

# Bounds on the combinations that are tried in a very wide table.
_MOST_COLUMNS = 12
_MOST_OTHER_PARTS = 3
# Shares of the balance in two rows are the same rate if they are this close.
_SAME_SHARE = 0.01


class Step(NamedTuple):
    """A balance that falls by one column, less another if that is the interest in a payment."""

    balance: int
    paid: int
    less: int | None = None


class Falls(NamedTuple):
    """Row by row, whether a balance falls as it should, taken as after its payment or before."""

    after: list[bool]
    before: list[bool]


def most(results: Iterable[bool]) -> bool:
    found = list(results)
    return 2 * sum(found) > len(found)


class Amounts:
    """Some rows of the columns that hold money, oldest first. A blank cell is 0."""

    def __init__(self, signed: Mapping[int, Values], hints: Hints, days: Values) -> None:
        self.signed, self.hints, self.days = signed, hints, days
        self.values = {c: [abs(v) for v in values] for c, values in signed.items()}
        filled = [c for c, values in self.values.items() if any(values)]
        self.columns = sorted(filled, key=lambda c: self.titled(c) == "ignore")[:_MOST_COLUMNS]
        extras = [self.values[c] for c in filled if self.titled(c) == "extra"]
        extras += [[-v for v in self.values[c]] for c in filled if self.titled(c) == "draw"]
        # What moves the balance besides the regular principal: extras, less advances.
        self.extra = [sum(parts) for parts in zip([0.0] * len(days), *extras, strict=True)]
        whole = all(v == int(v) for values in self.values.values() for v in values)
        # Three figures that were each rounded for display can be this far from adding up.
        self.slack = 1.5 if whole else 0.015

    def titled(self, column: int) -> str:
        """The likeliest role for a column's title, if it has one."""
        return self.hints[column][0] if self.hints[column] else ""

    def forget_titles(self) -> None:
        self.hints = dict.fromkeys(self.hints, ())

    def others(self, *taken: int) -> list[int]:
        return [column for column in self.columns if column not in taken]

    def total(self, column: int) -> float:
        return sum(self.values[column])

    def falls(self, step: Step) -> Falls:
        repaid = self.values[step.paid]
        if step.less is not None:
            repaid = [abs(a - b) for a, b in zip(repaid, self.values[step.less], strict=True)]
        balances = self.values[step.balance]
        return Falls(self._falls_by(balances, repaid, 1), self._falls_by(balances, repaid, 0))

    def _falls_by(self, balances: Values, repaid: Values, lag: int) -> list[bool]:
        """Test each fall against what is repaid `lag` rows after the balance that it falls from."""
        results = []
        for row, (balance, following) in enumerate(pairwise(balances)):
            paid, fall = repaid[row + lag], abs(balance - following)
            is_left_blank = not following and any(balances[row + 1 :])
            moves = paid or (following and fall)
            if balance and moves and not is_left_blank:
                with_extra = abs(paid + self.extra[row + lag])
                results.append(self.agree(fall, paid) or self.agree(fall, with_extra))
        return results

    def agree(self, one: float, other: float) -> bool:
        return abs(one - other) < self.slack

    def other_parts(
        self, total: int, interest: int, principal: int, spare: Sequence[int] = ()
    ) -> list[int] | None:
        """The `spare` columns that make up a total with interest and principal, or else None."""
        remainders = self._remainders(total, interest, principal)

        def adds_up(row: int, parts: Sequence[int]) -> bool:
            more = sum(self.values[column][row] for column in parts)
            return any(self.agree(remainder, more) for remainder in remainders[row])

        for size in range(min(len(spare), _MOST_OTHER_PARTS) + 1):
            for parts in combinations(spare, size):
                if most(adds_up(row, parts) for row in remainders):
                    return list(parts)
        return None

    def _remainders(self, total: int, interest: int, principal: int) -> dict[int, list[float]]:
        """By row, what may be left of a total. Principal is negative while the balance grows."""
        all_negative = most(value < 0 for value in self.signed[interest])
        grows = any(value < 0 for value in self.signed[principal]) and not all_negative
        rows = zip(self.values[total], self.values[interest], self.values[principal], strict=True)
        found = {}
        for row, (whole, charged, repaid) in enumerate(rows):
            if whole:
                found[row] = [whole - charged - repaid]
                if grows:
                    found[row].append(whole - abs(charged - repaid))
        return found

    def is_sum(self, total: int, interest: int, principal: int) -> bool:
        return self.other_parts(total, interest, principal) is not None

    def sums_of(self, principal: int, interest: int, taken: Iterable[int] = ()) -> list[int]:
        """The columns that are just these two added up."""
        free = self.others(principal, interest, *taken)
        return [column for column in free if self.is_sum(column, interest, principal)]

    def shares(self, interest: int, balance: int, lag: int) -> list[float]:
        """Each row's interest as a share of the balance `lag` rows before it, or else 0."""
        owed = [0.0] * lag + self.values[balance]
        return [i / b if b else 0 for i, b in zip(self.values[interest], owed, strict=False)]

    def unsteadiness(self, interest: int, balance: int, lag: int) -> float:
        """The usual change from row to row in the interest's share, by period or by day."""
        shares = self.shares(interest, balance, lag)
        daily = [share / days if days else 0 for share, days in zip(shares, self.days, strict=True)]
        changes = (
            [abs(a / b - 1) for a, b in pairwise(each) if 0 < a < 1 and b]
            for each in (shares, daily)
        )
        return min((median_low(each) for each in changes if each), default=1)

    def is_interest_on(self, interest: int, balance: int) -> bool:
        if self._is_flat(interest) and not self._is_flat(balance):
            return False
        return min(self.unsteadiness(interest, balance, lag) for lag in (0, 1)) < _SAME_SHARE

    def bears_interest(self, balance: int) -> bool:
        return any(self.is_interest_on(column, balance) for column in self.others(balance))

    def _is_flat(self, column: int) -> bool:
        return len(set(self.values[column][1:-1])) == 1
