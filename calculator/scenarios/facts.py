"""What a company records of a saved loan, beside its terms. None of it is ever shared."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from calculator.books.journals.accounts import FIELDS
from calculator.models import MAX_NAME, Owner, Scenario
from calculator.scenarios.forms import CompanyForm, FactsForm
from calculator.text import parsing
from engine.basics import words

TEXTS = ("lender", "collateral", "purpose")
NAMES = ("my_loan", *TEXTS, "accounts")
ACCOUNTS = tuple(FIELDS.values())
MOST_ACCOUNTS = 24


def of(scenario: Scenario) -> dict[str, Any]:
    """The facts that are not blank."""
    return {name: value for name in NAMES if (value := getattr(scenario, name))}


def typed(scenario: Scenario) -> dict[str, str]:
    """As `FactsForm` takes them."""
    texts = {name: getattr(scenario, name) for name in TEXTS}
    return {"my_loan": "true" if scenario.my_loan else "", **texts}


def name(known: Mapping[str, Any]) -> str:
    """A name from a loan's purpose and lender. It is blank if there is neither."""
    purpose, lender = known["purpose"], known["lender"]
    return str(f"{purpose} ({lender})" if purpose and lender else purpose or lender)[:MAX_NAME]


def has_made_up_name(loan: Scenario) -> bool:
    return loan.name == name(typed(loan))


def sent(form: FactsForm) -> dict[str, str]:
    """A valid form's values, as `typed` gives them. A field that it lacks is left out."""
    if form.data.keys().isdisjoint(FactsForm.base_fields):
        return {}
    texts = {name: form.facts[name] for name in TEXTS if name in form.data}
    return {"my_loan": "true" if form.facts["my_loan"] else "", **texts}


def of_company(owner: Owner) -> dict[str, Any]:
    """As a file holds them, without those that are at their defaults."""
    found = {"name": owner.company, "year_end_month": owner.year_end_month}
    return {name: value for name, value in found.items() if value}


def read(given: Mapping[str, object]) -> dict[str, Any]:
    """Check a loan's facts as a file holds them. Raises ValueError."""
    if not isinstance(mine := given.get("my_loan"), bool | None):
        raise ValueError("Its “my_loan” must be true or false.")
    texts = {name: _text(FactsForm, name, given.get(name)) for name in TEXTS}
    found = {"my_loan": mine, **texts, "accounts": _accounts(given.get("accounts"))}
    return {name: value for name, value in found.items() if value}


def read_company(given: object) -> dict[str, Any]:
    """A file's “company”, as the fields of an `Owner`. Raises ValueError."""
    if given is None:
        return {}
    if not isinstance(given, dict) or set(given) - {"name", "year_end_month"}:
        raise ValueError("It can hold only a “name” and a “year_end_month”.")
    month = given.get("year_end_month")
    if month is not None and (type(month) is not int or not 1 <= month <= 12):
        raise ValueError("Its “year_end_month” must be a whole number from 1 to 12.")
    found = {"company": _text(CompanyForm, "company", given.get("name")), "year_end_month": month}
    return {name: value for name, value in found.items() if value}


def _text(form: type[FactsForm | CompanyForm], name: str, value: object) -> str:
    field = form.base_fields[name]
    if not isinstance(value, str | None):
        raise ValueError(f"{field.label}: This must be text.")
    try:
        return field.clean(value) or ""
    except ValidationError as error:
        raise ValueError(f"{field.label}: {error.messages[0]}") from None


def _accounts(given: object) -> dict[str, str]:
    """Only their shape is checked here. What a ledger accepts is checked when a journal is made."""
    if given is None:
        return {}
    if not isinstance(given, dict) or len(given) > MOST_ACCOUNTS:
        raise ValueError(f"Its “accounts” must be an object of at most {MOST_ACCOUNTS} names.")
    for key, name in given.items():
        if not re.fullmatch(r"[a-z_]{1,40}", key):
            raise ValueError(f"{words.quoted(key)} is not a kind of account.")
        if not isinstance(name, str) or len(name) > MAX_NAME:
            raise ValueError(f"Its “{key}” must be text of at most {MAX_NAME} characters.")
    return {key: line for key, name in given.items() if (line := parsing.one_line(name))}
