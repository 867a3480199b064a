"""Made-up files to try the lender check on."""

from importlib.resources import files
from typing import NamedTuple


class Sample(NamedTuple):
    title: str
    about: str


SAMPLES = {
    "schedule": Sample("A sound schedule", "Three years of payments, right to the cent."),
    "error": Sample("A schedule with an error", "Four years of payments. One row is wrong."),
    "history": Sample(
        "A bank’s history",
        "Payments as they arrived, early and late, with a late charge and an overcharge.",
    ),
}


def text(name: str) -> str:
    return files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8")
