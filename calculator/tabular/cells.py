"""What a cell or a row holds."""

from calculator.tabular import dates, numbers


def is_value(cell: str) -> bool:
    return bool(cell) and (numbers.is_figure(cell) or dates.is_date(cell))


def is_dated(row: list[str]) -> bool:
    """Whether a row has a date and a figure."""
    return any(map(dates.is_date, row)) and any(map(numbers.is_figure, row))
