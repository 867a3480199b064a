"""Template tags for the loan's form."""

from functools import lru_cache

from django import template
from django.template.loader import render_to_string

from calculator.loan import examples
from calculator.loan.form import menu
from calculator.loan.form.events import Events
from calculator.loan.form.form import TermsForm
from calculator.loan.form.layout import Layout, Offer, Section

register = template.Library()


@register.filter
def layout(form: TermsForm) -> Layout:
    return Layout(form)


@register.filter
def sections_of(form: TermsForm, lists: list[Events]) -> list[Section]:
    return [Layout(form).section(menu.BY_KEY[events.kind.name]) for events in lists]


@register.simple_tag
@lru_cache(maxsize=64)
def offer_buttons(offers: tuple[Offer, ...]) -> str:
    """Most pages have the same list, so its markup is kept."""
    return render_to_string("loan/_offers.html", {"offers": offers})


@register.simple_tag
def example_loans() -> tuple[examples.Example, ...]:
    return examples.EXAMPLES
