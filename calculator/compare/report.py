"""A comparison in words and tables, for its page and its files."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from calculator.compare import verdict
from calculator.compare.chart import gap_chart
from calculator.compare.forms import ComparisonForm
from calculator.documents.chart import Chart
from calculator.loan import addresses, labels, links, rate_moves, wording
from calculator.text import formatting
from engine import Comparison, apr, cents, cost_rate, tie_rate, warnings
from engine.analysis.break_even import Race
from engine.basics import words
from engine.terms.events import KINDS

# Finding a tie takes about a dozen schedules an offer. Rows and events stand for their cost.
_MOST_TIE_WORK = 30_000
_ROWS_PER_EVENT = 10


class Line(NamedTuple):
    """A table's row, with a cell for each offer. `amounts` holds the cells of a row of money."""

    label: str
    cells: list[str]
    amounts: list[Decimal] | None = None
    differs: bool = False
    total: bool = False


class Table(NamedTuple):
    title: str
    lines: list[Line]
    note: str = ""


class Report(NamedTuple):
    names: list[str]
    cheapest: int
    verdict: str
    notes: list[str]
    cautions: list[str]
    terms: Table
    costs: Table
    causes: Table
    years: Table
    chart: Chart


def report(form: ComparisonForm) -> Report:
    comparison, names = form.comparison, form.names
    race = Race([offer.schedule for offer in comparison.offers])
    rates = [cost_rate(offer.schedule, comparison.exit) for offer in comparison.offers]
    moves = rate_moves.ties(comparison)
    return Report(
        names=names,
        cheapest=comparison.cheapest,
        verdict=verdict.verdict(comparison, names),
        notes=[
            verdict.reason(comparison, names),
            verdict.over_time(race, names),
            *(rate_moves.tie_sentence(tie, comparison, names) for tie in moves or ()),
        ],
        cautions=verdict.cautions(comparison, names, rates),
        terms=_terms(comparison),
        costs=_costs(comparison, rates, names, moves),
        causes=_causes(comparison, names),
        years=_years(race),
        chart=gap_chart(race, names, comparison.cheapest, comparison.exit),
    )


def results(form: ComparisonForm) -> dict[str, Any]:
    """The context of compare/_results.html."""
    found = report(form)
    return {
        "report": found,
        "tied": sum(not offer.difference for offer in form.comparison.offers) > 1,
        "schedules": [offer.schedule for offer in form.comparison.offers],
        "query": form.query,
        "long_link": addresses.is_long(form.query),
        "chart": found.chart,
        "offers": [
            {"name": name, "query": links.loan_query(o.loan), "warnings": warnings(o.schedule)}
            for name, o in zip(found.names, form.offers, strict=True)
        ],
    }


def _money(label: str, amounts: Sequence[Decimal], total: bool = False) -> Line:
    return Line(label, list(map(words.amount, amounts)), list(map(cents, amounts)), total=total)


def _terms(comparison: Comparison) -> Table:
    loans = [offer.schedule.loan for offer in comparison.offers]
    stated = [wording.main_terms(loan) | wording.other_terms(loan) for loan in loans]
    lines = []
    for label in dict.fromkeys(label for offer in stated for label in offer):
        cells = [offer.get(label, "–") for offer in stated]
        lines.append(Line(label, cells, differs=len(set(cells)) > 1))
    return Table("Terms", lines, "Terms that differ are marked ≠.")


def _costs(
    comparison: Comparison,
    rates: Sequence[Decimal | None],
    names: Sequence[str],
    moves: list[rate_moves.Tie] | None,
) -> Table:
    schedules = [offer.schedule for offer in comparison.offers]
    costs = [offer.cost for offer in comparison.offers]
    until = f" to {words.day(comparison.exit)}" if comparison.exit else ""
    ties = _ties(comparison)
    lines = [
        _money("Payment", [schedule.payment for schedule in schedules]),
        _money("Last payment", [schedule.final_payment for schedule in schedules]),
        _money(f"Interest{until}", [cost.interest for cost in costs]),
    ]
    if any(cost.fees for cost in costs):
        charges = any(schedule.total_charges for schedule in schedules)
        label = "Fees, points and charges" if charges else "Fees and points"
        lines.append(_money(label, [cost.fees for cost in costs]))
    if any(cost.premium for cost in costs):
        lines.append(_money("Prepayment premium", [cost.premium for cost in costs]))
    lines += [
        _money(f"Total cost{until}", [cost.total for cost in costs], total=True),
        _money("More than the cheapest", [offer.difference for offer in comparison.offers]),
        Line("Effective annual cost", list(map(formatting.rate, rates))),
        Line("APR", [formatting.rate(apr(schedule)) for schedule in schedules]),
        *([Line("Would tie at a rate of", ties)] if ties else []),
    ]
    if moves:
        by_place = {tie.floating: tie for tie in moves}
        cells = [rate_moves.tie_cell(by_place.get(place)) for place in range(len(names))]
        lines.append(Line(f"Index move to tie with {names[moves[0].fixed]}", cells))
    if comparison.exit:
        balances = [cost.balance for cost in costs]
        lines.append(_money(f"Balance on {words.day(comparison.exit)}", balances))
    note = "Effective annual cost is the compounded yearly rate on the money while you have it."
    if not ties:
        note += " These offers have too many rows and events to search for the rates that tie."
    elif any(schedule.loan.rate_changes or schedule.loan.index for schedule in schedules):
        note += " For a tie, later rates and margins move by as many points as the opening rate."
    if moves is None:
        note += " The floating offers have too many resets to search for the move that ties."
    return Table("Payments and cost", lines, note)


def _ties(comparison: Comparison) -> list[str]:
    costlier = [offer.schedule for offer in comparison.offers if offer.difference]
    events = sum(len(getattr(s.loan, name)) for s in costlier for name in (*KINDS, "resets"))
    if events * _ROWS_PER_EVENT + sum(len(s.rows) for s in costlier) > _MOST_TIE_WORK:
        return []
    cells = []
    for index, offer in enumerate(comparison.offers):
        rate = tie_rate(comparison, index) if offer.difference else None
        cells.append(
            formatting.rate(rate) if rate is not None else "no rate" if offer.difference else "–"
        )
    return cells


def _causes(comparison: Comparison, names: Sequence[str]) -> Table:
    def line(label: str, amounts: list[Decimal], total: bool = False) -> Line:
        cells = [formatting.signed(amount) if amount else "–" for amount in amounts]
        return Line(label, cells, amounts, total=total)

    lines = [
        line(label, amounts)
        for cause, label in labels.CAUSES.items()
        if any(amounts := [offer.causes[cause] for offer in comparison.offers])
    ]
    lines.append(line("More than the cheapest", [o.difference for o in comparison.offers], True))
    note = (
        f"Starting from {names[comparison.cheapest]}, one thing is changed at a time, in this "
        "order, until it becomes the other offer."
    )
    return Table("Why they differ", lines, note)


def _years(race: Race) -> Table:
    lines = [
        _money(words.day(standing.day), [cost.total for cost in standing.costs])
        for standing in race.by_year()
    ]
    note = "What each offer has cost if you pay it off on that day, with any fees and premium."
    return Table("Year by year", lines, note)
