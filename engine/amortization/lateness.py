"""Which installments the payments made have met, wherever the money was applied."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property

from engine.basics.money import ZERO

# By payment number, what the contract's own schedule asks for up to and including it.
ContractTotals = Callable[[], Mapping[int, Decimal]]


class Received:
    """The running total of the payments made, other than those marked as principal.

    An installment is met once it reaches what was billed so far, or what the contract's own
    schedule asks so far. The two differ where paying early or late has moved a later bill.
    """

    def __init__(self, contract_totals: ContractTotals) -> None:
        self.total = ZERO
        self._days: list[date] = []
        self._totals: list[Decimal] = []
        self._contract_totals = contract_totals

    def add(self, day: date, amount: Decimal) -> None:
        self.total += amount
        self._days.append(day)
        self._totals.append(self.total)

    @cached_property
    def _contract(self) -> Mapping[int, Decimal]:
        """A second schedule, and so worked out only once a bill is short."""
        return self._contract_totals()

    def short_of(self, number: int, billed: Decimal) -> Decimal:
        """What is missing for an installment, by which `billed` was asked for in all."""
        if self.total >= billed or self.meets_contract(number):
            return ZERO
        return billed - self.total

    def meets_contract(self, number: int) -> bool:
        return number in self._contract and self.total >= self._contract[number]

    def met_on(self, number: int, billed: Decimal) -> date | None:
        """The day on which such an installment was met."""
        enough = billed if self.total >= billed else self._contract.get(number, billed)
        place = bisect_left(self._totals, enough)
        return self._days[place] if place < len(self._days) else None

    def contract_amount(self, number: int) -> Decimal | None:
        """What the contract's own schedule asks for in one installment, if it runs that long."""
        totals = self._contract
        return totals[number] - totals.get(number - 1, ZERO) if number in totals else None
