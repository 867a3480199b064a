"""What the rates' reader wants of a workbook: the sheet that is most like dates and rates."""

from calculator.rates import cells
from calculator.tabular import numbers
from calculator.tabular.limits import Grid
from calculator.tabular.wanted import Rank, Wanted


def rank(grid: Grid) -> Rank:
    """By its rows of rates or, failing any, by those with a date, to say what is wrong there."""
    dated = [row for row in grid if any(map(cells.is_date, row))]
    if of_rates := sum(map(_holds_rates, dated)):
        return Rank(2, of_rates)
    return Rank(1, len(dated)) if dated else Rank()


def _holds_rates(row: list[str]) -> bool:
    """Whether at least half of its figures could be percentages. A schedule's are mostly money."""
    undated = [cell for cell in row if not cells.is_date(cell)]
    figures = [cell for cell in undated if cells.is_rate(cell) or numbers.is_figure(cell)]
    return bool(figures) and 2 * sum(map(_is_percentage, figures)) >= len(figures)


def _is_percentage(cell: str) -> bool:
    try:
        return abs(cells.rate(cell)) <= 100
    except ValueError:
        return False


RATE_HISTORY = Wanted("rate history", rank)
