"""The template filter that lays a chart out as SVG."""

from django import template

from calculator.documents import svg_chart

register = template.Library()
register.filter("drawing", svg_chart.drawing)
