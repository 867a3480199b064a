"""The databases and downloads of earlier releases, and what each must still show."""

import json
from pathlib import Path
from typing import NamedTuple

from tests.loans import DATA
from tests.scenarios.visitor import RemoteVisitor


class Stored(NamedTuple):
    """`cookie` is what the database knows its first owner by."""

    files: Path
    migration: str
    cookie: str
    recovery: str
    shared: tuple[str, str]
    shown: dict[str, list[str]]


FORMAT_1 = Stored(
    DATA / "format-1",
    "0001",
    "dd9c440c439f176b82a7d2d4c2d6aebc9a4a86f158e7074c9ac5d677669a25c4",
    "/scenarios/recover/101ec37f8c2f2e3dabb6417f9dc52eb7",
    ("/s/77e9e86c9a873f3e41a1cc49db9ff223", "169,655.71"),
    {
        "Refinance in year 5": ["Total cost to Jan 1, 2028"],
        "Two banks": ["1,942.69"],
        "Every field": [
            "€1,250,000.50 at 6.125% for 60 months",
            "6% from Jan 1, 2027 (same payment)",
        ],
        'Café <b>"Zoë’s"</b> 🏦': ["13,724.62", "9,957.43"],
        "Warehouse": ["169,655.71", "Ask about the fee. Ceiling: 6.5%"],
    },
)
FORMAT_2 = Stored(
    DATA / "format-2",
    "0003",
    "456791660d48123ae431fde61502da18586cd6a6e966aebf024412fdcbec7f3d",
    "/scenarios/recover/139cd00ae8fba07bc674d186dccbb026",
    ("/s/0dc8da5b1a7ff8f8a7b3b0fcf3316212", "58,560.07"),
    {
        # The company's own loans are listed first.
        "Prime plus 1.5": ["58,560.07"],
        "Warehouse": ["487,707.37", "Paid late in March."],
        "Fixed or floating": ["58,560.07"],
        "Lease": ["142.86"],
        "Line": ["310.00"],  # 40,000 × 9% × 31 ÷ 360
        # The database holds a made-up SOFR of 5%: 360,000 × 7% × 31 ÷ 360.
        "SOFR bridge": ["2,170.00"],
    },
)


def assert_whole(visitor, stored):
    page = visitor.get("/scenarios")
    assert page.names == list(stored.shown)
    for name, texts in stored.shown.items():
        shown = visitor.press(page, name).text
        assert [text for text in texts if text not in shown] == []
    now = json.loads(visitor.get("/scenarios/download").content)
    then = json.loads((stored.files / "scenarios.json").read_bytes())
    assert now == then | {"format": now["format"]}


def assert_recovered(server, stored):
    visitor = RemoteVisitor(server.url)
    visitor.press(visitor.get(stored.recovery), "Open the list here")
    assert_whole(visitor, stored)
