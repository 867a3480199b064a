"""What a table's amounts say of their own roles, in any language.

A balance steps down by the principal, interest is a steady share of the balance, and a payment is
the sum of both. Titles choose only between readings that the arithmetic allows alike.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise, permutations
from statistics import median_low
from typing import NamedTuple

from calculator.tabular import loan_titles
from calculator.tabular.limits import Unsettled

Values = Sequence[float]
Roles = dict[str, int]
Hints = Mapping[int, tuple[str, ...]]

# Bounds the combinations that are tried in a very wide table.
_MOST_COLUMNS = 12
# Shares of the balance in two rows are the same rate if they are this close.
_SAME_SHARE = 0.01


class _Step(NamedTuple):
    """A balance that falls by one column, less another if that is the interest in a payment."""

    balance: int
    paid: int
    less: int | None = None


def _most(results: Iterable[bool]) -> bool:
    found = list(results)
    return 2 * sum(found) > len(found)


class Amounts:
    """Some rows of the columns that hold money, oldest first. A blank cell is 0."""

    def __init__(self, signed: Mapping[int, Values], hints: Hints, days: Values) -> None:
        self.signed, self.hints, self.days = signed, hints, days
        self.values = {c: [abs(v) for v in values] for c, values in signed.items()}
        filled = [c for c, values in self.values.items() if any(values)]
        self.columns = sorted(filled, key=lambda c: self._titled(c) == "ignore")[:_MOST_COLUMNS]
        extras = [self.values[c] for c in filled if self._titled(c) == "extra"]
        extras += [[-v for v in self.values[c]] for c in filled if self._titled(c) == "draw"]
        # What moves the balance besides the regular principal: extras, less advances.
        self.extra = [sum(parts) for parts in zip([0.0] * len(days), *extras, strict=True)]
        whole = all(v == int(v) for values in self.values.values() for v in values)
        # Three figures that were each rounded for display can be this far from adding up.
        self.slack = 1.5 if whole else 0.015

    def roles(self) -> Roles:
        """The columns that hold the payment, interest, principal and balances."""
        named = self._by_titles({})
        if self._confirmed(named):
            return self._timed(named)
        found = self._stepping()
        if self._is_miscounted(named, found):
            return named
        if any(self._contradicts(column, role) for role, column in found.items()):
            # Titles that wrap can come apart when they are copied. The arithmetic does not.
            self.hints = dict.fromkeys(self.hints, ())
        if "principal" in found:
            self._add_interest(found)
        elif not found:
            found = self._without_steps(named)
        return self._timed(self._by_titles(found))

    def parts(self, roles: Roles) -> list[int]:
        """The other columns that a payment includes, such as a fee."""
        if not {"payment", "interest", "principal"} <= roles.keys():
            return []
        others = [c for c in self.columns if c not in roles.values()]
        return self._rest(roles["payment"], roles["interest"], roles["principal"], others) or []

    def raises(self, column: int, roles: Roles) -> bool:
        """False for a column that is no advance, since the balance falls just as far beside it."""
        if not {"balance", "principal"} <= roles.keys():
            return True
        owed, repaid = (self.values[roles[role]] for role in ("balance", "principal"))
        rows = [row for row in range(1, len(owed)) if self.values[column][row]]
        return not _most(abs(owed[r - 1] - owed[r] - repaid[r]) < self.slack for r in rows)

    def shares(self, interest: int, balance: int, lag: int) -> list[float]:
        """Each row's interest as a share of the balance `lag` rows before it, or else 0."""
        owed = [0.0] * lag + self.values[balance]
        return [i / b if b else 0 for i, b in zip(self.values[interest], owed, strict=False)]

    def _titled(self, column: int) -> str:
        return self.hints[column][0] if self.hints[column] else ""

    def _suits(self, column: int | None, role: str) -> int:
        """1 for a title that names the role, -1 for one that names another, and else 0."""
        if column is None or not self.hints[column]:
            return 0
        return 1 if self._titled(column) == role else 0 if role in self.hints[column] else -1

    def _contradicts(self, column: int, role: str) -> bool:
        owed = {"balance", "opening"}
        said = set(self.hints[column]) & set(loan_titles.CORE)
        return bool(said) and not said & (owed if role in owed else {role, "payment"})

    def _by_titles(self, found: Roles) -> Roles:
        """The roles that are still open go to the columns that are titled for them."""
        found = dict(found)
        for role in loan_titles.CORE:
            free = [c for c in self.values if self._titled(c) == role and c not in found.values()]
            if free and role not in found:
                found[role] = min(free, key=lambda c: c not in self.columns)
        return found

    def _confirmed(self, named: Roles) -> bool:
        """Whether the titles name enough columns, and every sum between them comes out."""
        owed = named.get("balance", named.get("opening"))
        if owed is None or "interest" not in named or not {"principal", "payment"} & named.keys():
            return False
        step = _Step(owed, named.get("payment", 0), named["interest"])
        if "principal" in named:
            step = _Step(owed, named["principal"])
            parts = named["interest"], named["principal"]
            if "payment" in named and self._rest(named["payment"], *parts, []) is None:
                return False
        return any(_most(tests) or not tests for tests in self._falls(step))

    def _is_miscounted(self, named: Roles, found: Roles) -> bool:
        """Whether the balance falls by a whole payment, which is still interest and principal."""
        if not {"payment", "interest", "principal"} <= named.keys():
            return False
        summed = named["payment"] in self._totals(named["principal"], named["interest"])
        return summed and found.get("principal") == named["payment"]

    def _falls(self, step: _Step) -> list[list[bool]]:
        """Row by row, whether a balance falls as it should: if after the payment, if before."""
        repaid = self.values[step.paid]
        if step.less is not None:
            repaid = [abs(a - b) for a, b in zip(repaid, self.values[step.less], strict=True)]
        falls = [
            (row, abs(a - b)) for row, (a, b) in enumerate(pairwise(self.values[step.balance]))
        ]
        shown, slack, extra = self.values[step.balance], self.slack, self.extra
        return [
            [
                abs(fall - repaid[at]) < slack or abs(fall - abs(repaid[at] + extra[at])) < slack
                for row, fall in falls
                if shown[row] and repaid[(at := row + lag)] + fall * bool(shown[row + 1])
                if shown[row + 1] or not any(shown[row + 1 :])
            ]
            for lag in (1, 0)
        ]

    def _stepping(self) -> Roles:
        """A balance and what it falls by. A running total rises, so it is not one."""
        balances = [
            c
            for c in self.columns
            if "balance" in self.hints[c]
            or _most(a > b for a, b in pairwise(filter(None, self.values[c])) if a != b)
        ]

        def rank(step: _Step) -> tuple[object, ...]:
            role = "principal" if step.less is None else "payment"
            summed = any(self._totals(step.paid, c) for c in self.columns if c != step.paid)
            earns = any(self._earns(c, step.balance) for c in self.columns if c != step.balance)
            said = max(self._suits(step.balance, name) for name in ("balance", "opening"))
            return (
                summed,
                earns,
                said + self._suits(step.paid, role),
                self._suits(step.less, "interest"),
            )

        for size in (1, 2):
            steps = [
                _Step(owed, *paid)
                for owed in balances
                for paid in permutations((c for c in self.columns if c != owed), size)
                if size == 1 or sum(self.values[paid[0]]) > sum(self.values[paid[1]])
            ]
            steps = [step for step in steps if any(map(_most, self._falls(step)))]
            if steps:
                return self._named(max(steps, key=rank), steps)
        return {}

    def _named(self, step: _Step, steps: list[_Step]) -> Roles:
        found = {"principal": step.paid}
        if step.less is not None:
            found = {"payment": step.paid, "interest": step.less}
        for other in steps:
            before, after = sorted(
                (step.balance, other.balance), key=lambda c: -sum(self.values[c])
            )
            pairs = zip(self.values[before][1:], self.values[after], strict=False)
            if before != after and _most(a == b for a, b in pairs):
                return found | {"opening": before, "balance": after}
        return found | {
            "opening" if self._titled(step.balance) == "opening" else "balance": step.balance
        }

    def _rest(self, total: int, one: int, other: int, spare: Sequence[int]) -> list[int] | None:
        """The columns that make up a total beside two that are known. None if no columns do."""
        rows = zip(*(self.values[c] for c in (total, one, other)), strict=True)
        # Principal is negative while the balance grows.
        gaps = {row: (t - a - b, t - abs(a - b)) for row, (t, a, b) in enumerate(rows) if t}
        grows = any(v < 0 for v in self.signed[other]) and not _most(
            v < 0 for v in self.signed[one]
        )
        for size in range(min(len(spare), 3) + 1):
            for rest in combinations(spare, size):
                if _most(
                    any(abs(gap - more) < self.slack for gap in both[: 1 + grows])
                    for row, both in gaps.items()
                    for more in [sum(self.values[c][row] for c in rest)]
                ):
                    return list(rest)
        return None

    def _totals(self, principal: int, interest: int, taken: Iterable[int] = ()) -> list[int]:
        """The columns that are just these two added up."""
        free = [c for c in self.columns if c not in (principal, interest, *taken)]
        return [c for c in free if self._rest(c, interest, principal, []) is not None]

    def _unsteadiness(self, interest: int, balance: int, lag: int) -> float:
        """The usual change from row to row in the interest's share, by period or by day."""
        shares = self.shares(interest, balance, lag)
        daily = [share / days if days else 0 for share, days in zip(shares, self.days, strict=True)]
        changes = (
            [abs(a / b - 1) for a, b in pairwise(each) if 0 < a < 1 and b]
            for each in (shares, daily)
        )
        return min((median_low(each) for each in changes if each), default=1)

    def _earns(self, interest: int, balance: int) -> bool:
        flat = [len(set(self.values[c][1:-1])) == 1 for c in (interest, balance)]
        steady = min(self._unsteadiness(interest, balance, lag) for lag in (0, 1)) < _SAME_SHARE
        return steady and flat != [True, False]

    def _add_interest(self, found: Roles) -> None:
        principal, owed = found["principal"], found.get("balance", found.get("opening", 0))
        free = [c for c in self.columns if c not in found.values()]

        def totals(interest: int) -> list[int]:
            others = [c for c in free if c != interest]
            return self._totals(principal, interest, found.values()) or [
                c
                for c in others
                if self._rest(c, interest, principal, [x for x in others if x != c][:6])
            ]

        def rank(column: int) -> tuple[object, ...]:
            tests = bool(totals(column)), self._earns(column, owed)
            return any(tests), self._suits(column, "interest"), tests, sum(self.values[column])

        interest = max(free, key=rank, default=None)
        if (
            interest is not None
            and self._suits(interest, "interest")
            + (bool(totals(interest)) or self._earns(interest, owed))
            > 0
        ):
            found["interest"] = interest
            if sums := totals(interest):
                found["payment"] = max(sums, key=lambda c: self._suits(c, "payment"))
        elif self._titled(principal) == "payment" and not any(map(self._is_payment, free)):
            # In a list of transactions, one column holds both the principal and the interest.
            found["payment"] = found.pop("principal")

    def _is_payment(self, column: int) -> bool:
        return self._titled(column) == "payment"

    def _without_steps(self, named: Roles) -> Roles:
        """No balance falls: the loan is interest only, or its balance is missing or faulty."""
        found = dict(named)
        unknown = [c for c in self.columns if not self.hints[c]]
        if not {"balance", "opening"} & found.keys():
            sums = {t for pair in combinations(self.columns, 2) for t in self._totals(*pair)}
            owed = [b for b in unknown if any(self._earns(c, b) for c in self.columns if c != b)]
            owed = [b for b in owed if all(sum(self.values[b]) > sum(self.values[t]) for t in sums)]
            found |= {"balance": max(owed, key=lambda c: sum(self.values[c]))} if owed else {}
        balance = found.get("balance", found.get("opening"))
        free = [c for c in unknown if c not in found.values()]
        if "interest" not in found and balance is not None:
            earning = [c for c in free if self._earns(c, balance)]
            found |= {"interest": earning[-1]} if earning else {}
        options = [
            {"payment": total, "interest": interest, "principal": principal}
            for interest, principal in permutations(self.columns, 2)
            for total in self._totals(principal, interest, [] if balance is None else [balance])
        ]
        options = [o for o in options if all(found.get(r, c) == c for r, c in o.items())]
        if len(options) > 1 and not {"interest", "principal"} & found.keys():
            raise Unsettled(
                "columns", "Nothing shows which column is interest and which is principal."
            )
        if options:
            return found | options[0]
        if "interest" in found and "payment" not in found:
            paid = self.values[found["interest"]]
            same = [c for c in free if _most(map(float.__eq__, self.values[c], paid))]
            found |= {"payment": same[0]} if len(same) > 1 else {}
        return found

    def _timed(self, found: Roles) -> Roles:
        """Settle whether a lone balance is the one after its row's payment or the one before."""
        said = [role for role in ("balance", "opening") if role in found]
        if len(said) != 1 or not {"principal", "payment"} & found.keys():
            return found
        owed, interest = found[said[0]], found.get("interest")
        step = _Step(owed, found["principal"]) if "principal" in found else None
        after, before = map(sum, self._falls(step or _Step(owed, found["payment"], interest)))
        # Equal parts of principal step a balance down either way. Then the interest tells.
        shown = self.values[owed]
        moves = _most(a != b for a, b in pairwise(shown))
        if abs(after - before) < 2 and interest is not None and len(shown) > 3 and moves:
            late, early = (self._unsteadiness(interest, owed, lag) for lag in (1, 0))
            after, before = int(2 * late < early), int(2 * early < late)
        if after == before and step and shown[-1] == self.values[step.paid][-1] > 0:
            before += shown[0] > shown[-1] and after > 0
        if step and not shown[-1] and self.values[step.paid][-1] and any(shown[-2:]):
            after += len(shown)  # Nothing is repaid from a balance of nothing.
        role = said[0] if after == before else "balance" if after > before else "opening"
        return {name: c for name, c in found.items() if c != owed} | {role: owed}
