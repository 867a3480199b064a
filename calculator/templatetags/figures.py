"""Template filters for figures, dates, terms and inputs. Long tables are formatted in Python."""

from django import template

from calculator.loan import wording
from calculator.text import formatting
from calculator.text.fields import Choice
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
register.filter("selected", Choice.selected)
register.filter("message", lambda field: field.form.message_at(field.name))
register.filter("shown", lambda field: field.form.shown(field.name))
