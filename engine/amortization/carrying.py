"""The level payment of a loan whose unpaid interest waits and earns nothing."""

from decimal import Decimal
from functools import cache
from itertools import accumulate

from engine.amortization.discount import Discounter, Key
from engine.basics.money import ZERO
from engine.basics.search import root

_TOLERANCE = Decimal("1e-24")


class CarriedInterest:
    """Discounting takes unpaid interest to compound. This follows the periods in which it waits."""

    def __init__(self, discounter: Discounter) -> None:
        self._discounter, keys = discounter, discounter.keys
        # From each period on: the longest, and whether any payment is skipped.
        self._longest = list(accumulate(reversed(keys), max))[::-1]
        self._last_skipped = max((i for i, (_, _, pays) in enumerate(keys) if not pays), default=-1)

    def payment(
        self,
        first: int,
        owed: tuple[Decimal, Decimal],
        rate: Decimal,
        residual: Decimal,
        usual: Decimal,
    ) -> Decimal:
        """The payment from the period at index `first`, on the balance and unpaid interest `owed`.

        `usual` is the payment by discounting, which is right if no interest ever waits.
        """
        discounter, waited = self._discounter, bool(owed[1])

        @cache
        def growth(key: Key) -> Decimal:
            return 1 / discounter.factor(rate, key[0], key[1]) - 1

        def surplus(payment: Decimal) -> Decimal:
            nonlocal waited
            balance, unpaid = owed
            for index in range(first, len(discounter.keys)):
                covered = balance * growth(self._longest[index]) <= payment
                if covered and not unpaid and index > self._last_skipped:
                    total, last = discounter.factors(rate, index)
                    return payment * total + residual * last - balance
                key = discounter.keys[index]
                left = (payment if key[2] else ZERO) - balance * growth(key) - unpaid
                balance, unpaid = balance - max(left, ZERO), max(-left, ZERO)
                waited = waited or bool(unpaid)
            return residual - balance - unpaid

        surplus(usual)
        if not waited:
            return usual
        return root(surplus, ZERO, 2 * (usual + owed[1]), _TOLERANCE) or usual
