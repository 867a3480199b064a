"""Template filters for figures, dates, terms and inputs. Long tables are formatted in Python."""

from typing import cast

from django import forms, template
from django.utils.safestring import SafeString

from calculator.loan import wording
from calculator.text import controls, formatting
from calculator.text.fields import Form, Typed
from engine.basics import words

register = template.Library()
register.filter("amount", words.amount)
register.filter("day", words.day)
register.filter("plural", words.plural)
register.filter("money", formatting.money)
register.filter("signed", formatting.signed)
register.filter("percent", formatting.percent)
register.filter("rate", formatting.rate)
register.filter("sentence", wording.sentence)
register.filter("other_terms", wording.other_terms)
register.filter("message", lambda field: field.form.message_at(field.name))
register.filter("shown", lambda field: field.form.shown(field.name))
register.simple_tag(controls.control)


@register.simple_tag(name="input")
def bound_input(
    field: forms.BoundField, notes: str, label: str = "", focused: object = False
) -> SafeString:
    """A field's input. The id of what describes it is the field's own, followed by `notes`."""
    form, id = cast(Form, field.form), field.auto_id
    return controls.control(
        cast(Typed, field.field),
        field.html_name,
        form.shown(field.name),
        id=id,
        label=label,
        described=f"{id}-{notes}",
        invalid=form.message_at(field.name),
        focused=focused,
    )
