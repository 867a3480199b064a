"""Writes cells to a workbook: their formats, the sheets' headers and the print set-up."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import chain
from math import ceil
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from calculator.hosting import scratch

# The first row under a header.
TOP = 2
# Counted from here, a date's number is Excel's from March 1900 on, and differences are always true.
_EPOCH = date(1899, 12, 30)
_LONGEST_LINK = 2079
_LINE_HEIGHT = 15
# About how many characters print at full size across a page.
_PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 100, 128
_ACCENT = "#14594F"

_STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "money": {"num_format": "#,##0.00"},
    "date": {"num_format": "mmm d, yyyy"},
    "count": {"num_format": "0"},
    "rate": {"num_format": "0.00########%"},
    "factor": {"num_format": "0.00000000"},
    "apr": {"num_format": "0.000%"},
    "fine": {"num_format": "#,##0.000000"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"indent": 1},
    "wrap": {"text_wrap": True, "valign": "top"},
    "top": {"valign": "top"},
    "bold": {"bold": True},
    "muted": {"font_color": "#58615E"},
    "note": {"font_color": "#58615E", "align": "left", "indent": 1, "valign": "top"},
    "title": {"bold": True, "font_size": 16, "font_color": _ACCENT},
    "heading": {"bold": True, "font_color": _ACCENT, "bottom": 1},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": _ACCENT, "text_wrap": True},
    "total": {"bold": True, "top": 1, "bottom": 6},
    "given": {"font_color": "#0000FF"},
    "input": {"font_color": "#0000FF", "bg_color": "#FAF1DE", "border": 4},
    "link": {"font_color": _ACCENT, "underline": 1},
}


class Cell(NamedTuple):
    """`style` is some names of `_STYLES`. With a `formula`, `value` is its stored result."""

    value: Decimal | float | date | str
    style: str = "text"
    formula: str = ""


BLANK = Cell("")


def money(value: Decimal | str, formula: str = "") -> Cell:
    return Cell(value, "money", formula)


def figure(value: Decimal, formula: str = "") -> Cell:
    """Money among formulas. As accountants do, a value is set in blue."""
    return Cell(value, "money" if formula or not value else "money given", formula)


def rate(percent: Decimal, formula: str = "") -> Cell:
    return Cell(float(f"{percent:f}E-2"), "rate", formula)


def width_for(largest: Decimal) -> int:
    """A money column's width: too narrow a one shows #### instead."""
    return max(len(f"{largest:,.2f}") + 3, 13)


class Sheet:
    """A worksheet, written from the top down."""

    def __init__(self, book: "Book", name: str, widths: Sequence[int]) -> None:
        self._book, self.widths = book, widths
        self.raw = sheet = book.raw.add_worksheet(name)
        # The number of the last row written.
        self.row = 0
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.fit_to_pages(1, 0)
        side = 0.35 if sum(widths) > LANDSCAPE_WIDTH else 0.6
        sheet.set_margins(side, side, 0.7, 0.8)
        sheet.set_footer("&L&A&RPage &P of &N")
        if sum(widths) > _PORTRAIT_WIDTH:
            sheet.set_landscape()

    def add(self, cells: Iterable[Cell] = (), lines: int = 1) -> None:
        sheet, row = self.raw, self.row
        if lines > 1:
            sheet.set_row(row, lines * _LINE_HEIGHT)
        for column, (value, style, formula) in enumerate(cells):
            look = self._book.style(style)
            if isinstance(value, date):
                value = (value - _EPOCH).days
            elif isinstance(value, Decimal):
                value = float(value)
            if formula:
                sheet.write_formula(row, column, f"={formula}", look, value)
            elif not isinstance(value, str):
                sheet.write_number(row, column, value, look)
            elif value:
                sheet.write_string(row, column, _as_text(value), look)
            else:
                sheet.write_blank(row, column, None, look)
        self.row += 1

    def paragraph(self, text: str, style: str = "text", scale: float = 1) -> None:
        """Text across all columns. Excel does not fit a merged row's height by itself."""
        look, last = self._book.style(f"{style} wrap"), len(self.widths) - 1
        lines = ceil(len(text) * scale / sum(self.widths)) or 1
        self.raw.set_row(self.row, lines * _LINE_HEIGHT * scale + 2)
        self.raw.merge_range(self.row, 0, self.row, last, "", look)
        self.raw.write_string(self.row, 0, _as_text(text), look)
        self.row += 1

    def heading(self, text: str) -> None:
        self.add()
        self.add([Cell(text, "heading"), *[Cell("", "heading")] * (len(self.widths) - 1)])

    def header(self, titles: Sequence[str]) -> None:
        lines = max(ceil((len(t) + 2) / w) for t, w in zip(titles, self.widths, strict=False))
        sides = ["left", *["right"] * len(titles)]
        self.add([Cell(t, f"header {side}") for t, side in zip(titles, sides, strict=False)], lines)

    def link(self, text: str, url: str) -> None:
        if len(url) > _LONGEST_LINK:
            self.paragraph(f"{text}: the link is too long for a spreadsheet. The PDF has it.")
            return
        self.raw.write_url(self.row, 0, url, self._book.style("link"), _as_text(text))
        self.row += 1


def _as_text(text: str) -> str:
    """XlsxWriter copies a string between these tags into the file as markup."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _style(name: str) -> dict[str, Any]:
    """One of `_STYLES`, or an amount after a currency's sign or code, as in `money:€`."""
    name, _, sign = name.partition(":")
    if not sign:
        return _STYLES[name]
    prefix = f"{sign} " if sign.isalpha() else sign
    return {"num_format": f'"{prefix}"{_STYLES[name]["num_format"]}'}


class Book:
    def __init__(self, raw: Any) -> None:
        self.raw = raw
        self._styles: dict[str, Any] = {}

    def style(self, names: str) -> Any:
        if names not in self._styles:
            parts = chain.from_iterable(_style(name).items() for name in names.split())
            self._styles[names] = self.raw.add_format(dict(parts))
        return self._styles[names]

    def page(self, name: str, widths: Sequence[int]) -> Sheet:
        """A sheet of words and figures."""
        sheet = Sheet(self, name, widths)
        sheet.raw.hide_gridlines(2)
        return sheet

    def table(self, name: str, columns: dict[str, int], rows: Iterable[Sequence[Cell]]) -> None:
        """A sheet of one table, whose header stays in view and is on every printed page."""
        sheet = Sheet(self, name, list(columns.values()))
        sheet.raw.freeze_panes(1, 0)
        sheet.raw.repeat_rows(0)
        sheet.header(list(columns))
        for first, *rest in rows:
            sheet.add([first._replace(style=f"{first.style} left"), *rest])


@contextmanager
def new_book(file: io.BytesIO, title: str) -> Iterator[Book]:
    """Rows pass through temporary files, so memory stays flat. A full disk raises OSError."""
    with scratch.folder() as folder:
        raw = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": str(folder)})
        raw.set_properties({"title": title, "author": "Banker’s Year"})
        yield Book(raw)
        try:
            raw.close()
        except FileCreateError as error:
            raise OSError(str(error)) from error
