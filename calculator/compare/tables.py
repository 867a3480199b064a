"""A comparison's tables of terms, costs and years."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from calculator.compare import horizon, ties
from calculator.compare.causes import gap_label
from calculator.documents.table import Column, Content, RowKind, Table, TableRow, Value, with_total
from calculator.loan import rate_moves, wording
from calculator.text import formatting
from engine import Verdict, apr, cents
from engine.analysis.leads import Point
from engine.basics import words

BADGE = "best"


class MainFigures(NamedTuple):
    """A line at the foot of the term sheets, with a figure for each offer."""

    label: str
    figures: list[str]


def badged(verdict: Verdict) -> int | None:
    """The best offer, unless several tie."""
    return verdict.best if len(verdict.tied) == 1 else None


def offer_columns(verdict: Verdict, names: Sequence[str]) -> list[Column]:
    """The labels, then a column for each offer."""
    offers = [
        Column(name, Content.MIXED, badge=BADGE if place == badged(verdict) else "")
        for place, name in enumerate(names)
    ]
    return [Column("", Content.MIXED), *offers]


def main_figures(verdict: Verdict) -> list[MainFigures]:
    offers = verdict.offers
    is_monthly = all(offer.schedule.loan.frequency == "monthly" for offer in offers)
    payments = [formatting.money(x.schedule.payment, x.schedule.loan.currency) for x in offers]
    costs = [formatting.money(x.cost.total, x.schedule.loan.currency) for x in offers]
    until = horizon.until(verdict)
    return [
        MainFigures("Monthly payment" if is_monthly else "Payment", payments),
        MainFigures(f"Cost{until}" if until else "Total cost", costs),
        MainFigures("Effective annual cost", [formatting.rate(offer.rate) for offer in offers]),
    ]


def _money(label: Value, amounts: Sequence[Decimal]) -> TableRow:
    return TableRow([label, *map(cents, amounts)])


def terms(verdict: Verdict, columns: list[Column]) -> Table:
    loans = [offer.schedule.loan for offer in verdict.offers]
    stated = [wording.main_terms(loan) | wording.other_terms(loan) for loan in loans]
    rows = []
    for label in dict.fromkeys(label for offer in stated for label in offer):
        cells = [offer.get(label, "–") for offer in stated]
        kind = RowKind.DIFFERS if len(set(cells)) > 1 else RowKind.ORDINARY
        rows.append(TableRow([label, *cells], kind))
    return Table("terms", "Terms", columns, rows, note="Terms that differ are marked ≠.")


def costs(
    verdict: Verdict,
    names: Sequence[str],
    columns: list[Column],
    moves: list[rate_moves.Tie] | None,
) -> Table:
    schedules, places = [offer.schedule for offer in verdict.offers], range(len(names))
    rows = [
        _money("Payment", [schedule.payment for schedule in schedules]),
        _money("Last payment", [schedule.final_payment for schedule in schedules]),
        *_cost_and_its_parts(verdict),
        _money(gap_label(verdict, names), [verdict.difference(place) for place in places]),
        TableRow(["Effective annual cost", *(formatting.rate(x.rate) for x in verdict.offers)]),
        TableRow(["APR", *(formatting.rate(apr(schedule)) for schedule in schedules)]),
    ]
    if tie_rates := ties.rates(verdict):
        rows.append(TableRow(["Would tie at a rate of", *tie_rates]))
    if moves:
        by_place = {tie.floating: tie for tie in moves}
        cells = [rate_moves.tie_cell(by_place.get(place)) for place in places]
        rows.append(TableRow([f"Index move to tie with {names[moves[0].fixed]}", *cells]))
    if verdict.exit:
        balances = [offer.cost.balance for offer in verdict.offers]
        rows.append(_money(f"Balance on {words.day(verdict.exit)}", balances))
    note = "Effective annual cost is the compounded yearly rate on the money while you have it."
    if not tie_rates:
        note += " These offers have too many rows and events to search for the rates that tie."
    elif any(schedule.loan.rate_changes or schedule.loan.index for schedule in schedules):
        note += " For a tie, later rates and margins move by as many points as the opening rate."
    if moves is None:
        note += " The floating offers have too many resets to search for the move that ties."
    return Table("costs", "Payments and cost", columns, rows, note=note)


def _cost_and_its_parts(verdict: Verdict) -> list[TableRow]:
    found, until = [offer.cost for offer in verdict.offers], horizon.until(verdict)
    parts = [_money(f"Interest{until}", [cost.interest for cost in found])]
    if any(cost.fees for cost in found):
        charges = any(offer.schedule.total_charges for offer in verdict.offers)
        label = "Fees, points and charges" if charges else "Fees and points"
        parts.append(_money(label, [cost.fees for cost in found]))
    if any(cost.premium for cost in found):
        parts.append(_money("Prepayment penalty", [cost.premium for cost in found]))
    return with_total(parts, [f"Total cost{until}", *(cents(cost.total) for cost in found)])


def years(verdict: Verdict, by_year: Sequence[Point], columns: list[Column]) -> Table:
    start = horizon.shared_start(verdict)
    rows = [
        _money(
            start + timedelta(point.days) if start else f"Year {year}",
            [cost.total for cost in point.costs],
        )
        for year, point in enumerate(by_year, 1)
    ]
    note = "What each offer has cost if you pay it off then, with any fees and penalty."
    return Table("years", "Year by year", columns, rows, note=note)
