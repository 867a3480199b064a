"""The tables in a web page. Some banks' "Excel" downloads are HTML or Excel 2003 XML."""

import re
from html import unescape

from calculator.tabular import numbers
from calculator.tabular.limits import MAX_COLUMNS, Budget, Grid

# Only these tags matter, and `html.parser` takes many seconds over 5 MB of others.
_TAG = re.compile(r"<(/?)(?:ss:)?(tr|td|th|row|cell|table)\b([^<>]{0,2000})>", re.IGNORECASE)
_OTHER_TAG = re.compile(r"<[^<>]*>")
_ATTRIBUTE = re.compile(r"""(colspan|MergeAcross|Index)=["']?(\d{1,3})""", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(_TAG.search(text))


def grid(text: str, noun: str) -> Grid:
    rows: Grid = []
    row: list[str] = []
    budget, opened, span = Budget(noun), None, 1
    for tag in _TAG.finditer(text + "</table>"):
        if opened is not None:
            content = _OTHER_TAG.sub(" ", text[opened : tag.start()][:2000])
            row += [numbers.clean(unescape(content)), *[""] * (span - 1)]
            opened = None
        if tag[2].lower() in ("tr", "row", "table") or len(row) > MAX_COLUMNS:
            budget.spend(len(row))
            if any(row):
                rows.append(row)
            row = []
        elif not tag[1]:
            given = {name.lower(): int(value) for name, value in _ATTRIBUTE.findall(tag[3])}
            row += [""] * (given.get("index", 0) - 1 - len(row))
            opened, span = tag.end(), given.get("colspan", 1) + given.get("mergeacross", 0)
    return rows
