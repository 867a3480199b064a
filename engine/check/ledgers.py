"""The ways to read a statement's balances, since the first of them may be the wrong figure."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from engine.basics.money import ZERO
from engine.check.lines import Line
from engine.check.statements import Statement
from engine.check.sums import Ledger, LedgerBuilder, stated_fall, surplus


def ledgers(rows: Statement, principal: Decimal | None) -> Iterator[Ledger]:
    """The rows on the lender's own balances. Then, if those break, their other readings."""
    lines, builder = rows.lines, LedgerBuilder(rows)
    total_repaid = sum(filter(None, map(stated_fall, lines)), ZERO)
    if all(line.balance is None and line.opening is None for line in lines):
        # Principal that was rounded for display adds up only to about the amount.
        amounts = rows.principal or principal or total_repaid, round(total_repaid) + ZERO
        for amount in dict.fromkeys(amounts):
            yield builder.build(amount, trust_balances=False)
        return

    shown = [*filter(None, (rows.principal, lines[0].opening)), *_implied_openings(lines)]
    as_printed = builder.build(shown[0] if shown else principal, trust_balances=True)
    yield as_printed
    if not as_printed.faults and stated_fall(lines[0]) is not None:
        return

    openings = dict.fromkeys(filter(None, (rows.principal, principal, total_repaid, *shown)))
    readings = (builder.build(opening, trust) for trust in (False, True) for opening in openings)
    others = [
        reading
        for reading in readings
        if reading.faults <= as_printed.faults + 1 and reading != as_printed
    ]
    # Where most rows break a sum, one fault more or less says nothing.
    most_rows = len(lines) // 2 + 1
    yield from sorted(others, key=lambda reading: min(reading.faults, most_rows))


def _implied_openings(lines: Sequence[Line]) -> Iterator[Decimal]:
    """What the balance before the first row may be, if any one figure in two rows is wrong."""
    first = lines[0]
    second = lines[1] if len(lines) > 1 else first
    fall = stated_fall(first)
    if first.balance is not None and fall is not None:
        yield first.balance + fall
        yield first.balance + fall + (surplus(first) or ZERO)
        yield (second.balance or ZERO) + fall + (stated_fall(second) or ZERO)
    elif first.balance and second.balance and first.interest and second.interest:
        # With no other columns, take the first payment, or its principal, to be like the next.
        if_same_principal = 2 * first.balance - second.balance
        if_same_payment = if_same_principal + second.interest - first.interest
        # A loan is likelier to be for a whole amount.
        yield from sorted((if_same_payment, if_same_principal), key=lambda amount: amount % 1)
