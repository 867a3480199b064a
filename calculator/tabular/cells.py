"""What one cell holds."""

from calculator.tabular import dates, numbers


def is_value(cell: str) -> bool:
    return bool(cell) and (numbers.is_figure(cell) or dates.is_date(cell))
