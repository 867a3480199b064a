"""A comparison in words and tables, for its page and its files."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, TypedDict

from calculator.compare import verdict
from calculator.compare.chart import gap_chart
from calculator.compare.forms import ComparisonForm
from calculator.documents.chart import Chart
from calculator.documents.html_table import HtmlTable, html_table
from calculator.documents.table import (
    Column,
    Content,
    Difference,
    RowKind,
    Table,
    TableRow,
    Value,
    with_total,
)
from calculator.loan import addresses, labels, links, rate_moves, wording
from calculator.text import formatting
from engine import Comparison, Schedule, apr, cents, cost_rate, tie_rate, warnings
from engine.analysis.break_even import Race
from engine.basics import words
from engine.terms.events import KINDS

# Finding a tie takes about a dozen schedules an offer. Rows and events stand for their cost.
_MOST_TIE_WORK = 30_000
_ROWS_PER_EVENT = 10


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


class OfferLink(NamedTuple):
    name: str
    query: str
    warnings: Sequence[str]


class Results(TypedDict):
    """The context of compare/_results.html."""

    report: Report
    tables: dict[str, HtmlTable]
    schedules: list[Schedule]
    query: str
    long_link: bool
    chart: Chart
    offers: list[OfferLink]


def report(form: ComparisonForm) -> Report:
    comparison, names = form.comparison, form.names
    race = Race([offer.schedule for offer in comparison.offers])
    rates = [cost_rate(offer.schedule, comparison.exit) for offer in comparison.offers]
    moves, columns = rate_moves.ties(comparison), _columns(comparison, names)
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
        terms=_terms(comparison, columns),
        costs=_costs(comparison, columns, rates, names, moves),
        causes=_causes(comparison, columns, names),
        years=_years(race, columns),
        chart=gap_chart(race, names, comparison.cheapest, comparison.exit),
    )


def results(form: ComparisonForm) -> Results:
    found = report(form)
    tables = (found.costs, found.terms, found.causes, found.years)
    return {
        "report": found,
        "tables": {table.name: html_table(table) for table in tables},
        "schedules": [offer.schedule for offer in form.comparison.offers],
        "query": form.query,
        "long_link": addresses.is_long(form.query),
        "chart": found.chart,
        "offers": [
            OfferLink(name, links.loan_query(offer.loan), warnings(offer.schedule))
            for name, offer in zip(found.names, form.offers, strict=True)
        ],
    }


def _columns(comparison: Comparison, names: Sequence[str]) -> list[Column]:
    """The labels, then a column for each offer."""
    tied = sum(not offer.difference for offer in comparison.offers) > 1
    columns = [Column("", Content.MIXED)]
    for place, name in enumerate(names):
        is_cheapest = place == comparison.cheapest and not tied
        columns.append(Column(name, Content.MIXED, badge="cheapest" if is_cheapest else ""))
    return columns


def _money(label: Value, amounts: Sequence[Decimal]) -> TableRow:
    return TableRow([label, *map(cents, amounts)])


def _terms(comparison: Comparison, columns: list[Column]) -> Table:
    loans = [offer.schedule.loan for offer in comparison.offers]
    stated = [wording.main_terms(loan) | wording.other_terms(loan) for loan in loans]
    rows = []
    for label in dict.fromkeys(label for offer in stated for label in offer):
        cells = [offer.get(label, "–") for offer in stated]
        kind = RowKind.DIFFERS if len(set(cells)) > 1 else RowKind.ORDINARY
        rows.append(TableRow([label, *cells], kind))
    return Table("terms", "Terms", columns, rows, note="Terms that differ are marked ≠.")


def _costs(
    comparison: Comparison,
    columns: list[Column],
    rates: Sequence[Decimal | None],
    names: Sequence[str],
    moves: list[rate_moves.Tie] | None,
) -> Table:
    schedules = [offer.schedule for offer in comparison.offers]
    rows = [
        _money("Payment", [schedule.payment for schedule in schedules]),
        _money("Last payment", [schedule.final_payment for schedule in schedules]),
        *_cost_and_its_parts(comparison),
        _money("More than the cheapest", [offer.difference for offer in comparison.offers]),
        TableRow(["Effective annual cost", *map(formatting.rate, rates)]),
        TableRow(["APR", *(formatting.rate(apr(schedule)) for schedule in schedules)]),
    ]
    if ties := _ties(comparison):
        rows.append(TableRow(["Would tie at a rate of", *ties]))
    if moves:
        by_place = {tie.floating: tie for tie in moves}
        cells = [rate_moves.tie_cell(by_place.get(place)) for place in range(len(names))]
        rows.append(TableRow([f"Index move to tie with {names[moves[0].fixed]}", *cells]))
    if comparison.exit:
        balances = [offer.cost.balance for offer in comparison.offers]
        rows.append(_money(f"Balance on {words.day(comparison.exit)}", balances))
    note = "Effective annual cost is the compounded yearly rate on the money while you have it."
    if not ties:
        note += " These offers have too many rows and events to search for the rates that tie."
    elif any(schedule.loan.rate_changes or schedule.loan.index for schedule in schedules):
        note += " For a tie, later rates and margins move by as many points as the opening rate."
    if moves is None:
        note += " The floating offers have too many resets to search for the move that ties."
    return Table("costs", "Payments and cost", columns, rows, note=note)


def _cost_and_its_parts(comparison: Comparison) -> list[TableRow]:
    costs = [offer.cost for offer in comparison.offers]
    until = f" to {words.day(comparison.exit)}" if comparison.exit else ""
    parts = [_money(f"Interest{until}", [cost.interest for cost in costs])]
    if any(cost.fees for cost in costs):
        charges = any(offer.schedule.total_charges for offer in comparison.offers)
        label = "Fees, points and charges" if charges else "Fees and points"
        parts.append(_money(label, [cost.fees for cost in costs]))
    if any(cost.premium for cost in costs):
        parts.append(_money("Prepayment premium", [cost.premium for cost in costs]))
    return with_total(parts, [f"Total cost{until}", *(cents(cost.total) for cost in costs)])


def _ties(comparison: Comparison) -> list[str]:
    """The rate at which each offer would tie with the cheapest, unless the search is too long."""
    costlier = [offer.schedule for offer in comparison.offers if offer.difference]
    events = sum(len(getattr(s.loan, name)) for s in costlier for name in (*KINDS, "resets"))
    if events * _ROWS_PER_EVENT + sum(len(s.rows) for s in costlier) > _MOST_TIE_WORK:
        return []
    return [_tie(comparison, place) for place in range(len(comparison.offers))]


def _tie(comparison: Comparison, place: int) -> str:
    if not comparison.offers[place].difference:
        return "–"
    rate = tie_rate(comparison, place)
    return "no rate" if rate is None else formatting.rate(rate)


def _causes(comparison: Comparison, columns: list[Column], names: Sequence[str]) -> Table:
    rows = [
        TableRow([label, *map(Difference, amounts)])
        for cause, label in labels.CAUSES.items()
        if any(amounts := [offer.causes[cause] for offer in comparison.offers])
    ]
    differences = (Difference(offer.difference) for offer in comparison.offers)
    rows = with_total(rows, ["More than the cheapest", *differences])
    note = (
        f"Starting from {names[comparison.cheapest]}, one thing is changed at a time, in this "
        "order, until it becomes the other offer."
    )
    return Table("causes", "Why they differ", columns, rows, note=note)


def _years(race: Race, columns: list[Column]) -> Table:
    rows = [
        _money(standing.day, [cost.total for cost in standing.costs]) for standing in race.by_year()
    ]
    note = "What each offer has cost if you pay it off on that day, with any fees and premium."
    return Table("years", "Year by year", columns, rows, note=note)
