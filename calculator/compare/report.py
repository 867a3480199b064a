"""A comparison in words and tables, for its page and its files."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

from calculator.compare import causes, sentences, tables, ties
from calculator.compare.cautions import FarApart, cautions, far_apart
from calculator.compare.chart import OverTime, gap_chart
from calculator.compare.forms import ComparisonForm
from calculator.compare.sheets import differing_terms
from calculator.documents.chart import Chart
from calculator.documents.html_table import HtmlTable, html_table
from calculator.documents.table import Table
from calculator.loan import addresses, links, rate_moves
from engine import Schedule, Verdict, judge, warnings
from engine.analysis.verdict import causes as causes_of


class Report(NamedTuple):
    """`badged` is the place of the best offer, unless several tie."""

    names: list[str]
    badged: int | None
    verdict: str
    explanation: str
    notes: list[str]
    cautions: list[str]
    far_apart: FarApart | None
    terms: Table
    costs: Table
    causes: Table
    bars: causes.Bars | None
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
    main_figures: list[tables.MainFigures]
    differing: list[str]
    schedules: list[Schedule]
    query: str
    long_link: bool
    chart: Chart
    offers: list[OfferLink]


def report(form: ComparisonForm) -> Report:
    verdict, names = form.verdict, form.names
    time, moves = _over_time(verdict), ties.moves(verdict)
    parts = [causes_of(verdict, place) for place in range(len(names))]
    columns = tables.offer_columns(verdict, names)
    return Report(
        names=names,
        badged=tables.badged(verdict),
        verdict=sentences.headline(verdict, names),
        explanation=sentences.explanation(verdict, names, parts),
        notes=[
            sentences.over_time(verdict, names, time.leads, time.points),
            *(rate_moves.tie_sentence(tie, verdict, names) for tie in moves or ()),
        ],
        cautions=cautions(verdict, names),
        far_apart=far_apart(verdict, names),
        terms=tables.terms(verdict, columns),
        costs=tables.costs(verdict, names, columns, moves),
        causes=causes.table(verdict, names, parts, columns),
        bars=causes.bars(verdict, names, parts),
        years=tables.years(verdict, time.by_year, columns),
        chart=gap_chart(verdict, names, time),
    )


def _over_time(verdict: Verdict) -> OverTime:
    """It goes on past an exit date while every offer still runs, in case the plan changes."""
    if not verdict.exit:
        return OverTime.of(verdict)
    to_the_end = judge([offer.schedule for offer in verdict.offers])
    return OverTime.of(max(verdict, to_the_end, key=lambda each: each.days))


def results(form: ComparisonForm) -> Results:
    found, query = report(form), form.query
    shown = (found.costs, found.terms, found.causes, found.years)
    return {
        "report": found,
        "tables": {table.name: html_table(table) for table in shown},
        "main_figures": tables.main_figures(form.verdict),
        "differing": differing_terms(form.offers),
        "schedules": [offer.schedule for offer in form.offers],
        "query": query,
        "long_link": addresses.is_long(query),
        "chart": found.chart,
        "offers": [
            OfferLink(name, links.loan_query(offer.loan), warnings(offer.schedule))
            for name, offer in zip(found.names, form.offers, strict=True)
        ],
    }
