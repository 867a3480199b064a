"""A table as columns aligned for a terminal."""

from calculator.documents.table import Table


def as_text(table: Table) -> str:
    written = [list(map(table.written, row.cells)) for row in table.rows]
    widths = [max(map(len, column)) for column in zip(table.titles, *written, strict=True)]
    rule = ["-" * width for width in widths]
    lines = [table.titles, rule]
    for row, cells in zip(table.rows, written, strict=True):
        if row.is_total:
            lines.append(rule)
        lines.append(cells)
    return "".join("  ".join(map(str.rjust, line, widths)).rstrip() + "\n" for line in lines)
