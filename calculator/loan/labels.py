"""The borrower's words for the engine's values."""

from calculator.loan.form import catalog
from calculator.text.fields import Choice
from engine.conventions.daycount import DAY_COUNTS

DAY_COUNT = {name: convention.label for name, convention in DAY_COUNTS.items()}

CHOICES = {
    name: term.field.options
    for name, term in catalog.TERMS.items()
    if isinstance(term.field, Choice) and term.field.kind == "select"
}

# As they read in a sentence: "… with a level payment".
METHOD_PHRASE = {
    "standard": "a standard payment",
    "level": "a level payment",
    "adjusted": "an adjusted payment",
    "fixed_principal": "fixed principal plus interest",
    "interest_only": "interest-only payments",
}
