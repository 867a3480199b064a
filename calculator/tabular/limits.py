"""How much the readers take on, and how they refuse. `noun` names the kind of file."""

MEGABYTE = 2**20
MAX_BYTES = 5 * MEGABYTE
MAX_UNPACKED = 50 * MEGABYTE
MAX_PAGES = 300
MAX_ROWS = 10_000
# Titles, subtotals and page headers come on top of the rows.
MAX_LINES = 2 * MAX_ROWS
MAX_COLUMNS = 100
MAX_CELLS = 200_000
# The rectangle around a sheet's cells, blank ones included.
MAX_AREA = 10 * MAX_CELLS
# For the process that opens a workbook or a PDF.
MAX_SECONDS = 20
MAX_MEMORY = 200 * MEGABYTE

# Stands in a workbook's cell for a formula whose result was not saved.
UNCALCULATED = "#UNCALCULATED"

Grid = list[list[str]]


class Unreadable(ValueError):
    """A file or text that cannot be read. The message names the cause."""


class Unsettled(Unreadable):
    """Text that reads in more than one way. `field` is the choice that would settle it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def check_size(size: int, noun: str) -> None:
    if size > MAX_BYTES:
        raise Unreadable(
            f"A {noun} can be at most {MAX_BYTES // MEGABYTE} MB, and this is "
            f"{-(-10 * size // MEGABYTE) / 10:,} MB."
        )


def uncalculated() -> Unreadable:
    return Unreadable(
        "This workbook has formulas but not their results, because a program wrote it and no "
        "spreadsheet has calculated it. Open it in Excel and choose Enable Editing, or in "
        "LibreOffice and choose Data, Calculate, Recalculate Hard. Then save it again."
    )


def too_many_rows(noun: str) -> Unreadable:
    return Unreadable(f"A {noun} can have at most {MAX_ROWS:,} rows, and this has more.")


def too_many_columns(noun: str) -> Unreadable:
    return Unreadable(f"A {noun} can have at most {MAX_COLUMNS} columns, and this has more.")


class Budget:
    """Counts rows and cells as they are read, to stop as soon as there are too many."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.lines = self.cells = 0

    def spend(self, cells: int) -> None:
        self.lines += bool(cells)
        self.cells += cells
        if self.lines > MAX_LINES:
            raise too_many_rows(self.noun)
        if self.cells > MAX_CELLS:
            raise Unreadable(
                f"A {self.noun} can have at most {MAX_CELLS:,} cells, and this has more. "
                "Remove the columns that are not needed."
            )

    def row(self, cells: list[str]) -> list[str]:
        """Count a row, less the blank cells at its end."""
        while cells and not cells[-1]:
            cells.pop()
        # A table on its side has a title at the head of each row, and a column for each payment.
        if len(cells) > MAX_COLUMNS and any(cell[:1].isdigit() for cell in cells[:1]):
            raise too_many_columns(self.noun)
        self.spend(len(cells))
        return cells
