"""The roles that a schedule's columns can have, and what a title says of rates and periods."""

import re

from calculator.tabular.loan_titles import INTEREST, plain_words

ROLES = {
    "number": "Number",
    "date": "Date",
    "days": "Days",
    "rate": "Rate",
    "opening": "Opening balance",
    "payment": "Payment",
    "interest": "Interest",
    "principal": "Principal",
    "extra": "Extra principal",
    "escrow": "Escrow or fees",
    "charge": "Late charges",
    "premium": "Prepayment penalty",
    "draw": "Advance",
    "unpaid": "Unpaid interest",
    "balance": "Balance",
    "memo": "Description",
    "ignore": "Not used",
}

_RATE = re.compile(rf"((annual|note|loan|current|all in|{INTEREST}) )*(rate|apr)( percent)?")
_PERIODS = {
    "month|mo|monat|mois|mes|mese|maand": "monthly",
    "week|woche|semaine|semana": "weekly",
    "quarter|qtr|quartal|trimestre": "quarterly",
    "half|semester|semestre|halbjahr": "semiannual",
    "year|yr|fy|jahr|année|annee|an|año|ano|anno|jaar|år|rok": "annual",
}


def is_rate(title: str) -> bool:
    """Whether a title names the loan's rate, and not just some percentage."""
    return bool(_RATE.fullmatch(plain_words(title)))


def frequency(title: str) -> str | None:
    """How often the rows are, if the title of their numbers says."""
    found = (
        name for word, name in _PERIODS.items() if re.search(rf"\b({word})s?\b", plain_words(title))
    )
    return next(found, None)
