"""Template filters that lay a chart out as SVG.

Bars and their hover strips are joined here, because a template's loop takes many times as long.
"""

from html import escape

from django import template
from django.utils.safestring import SafeString, mark_safe

from calculator.documents import svg_chart

register = template.Library()
register.filter("drawing", svg_chart.drawing)


@register.filter
def bars(svg: svg_chart.Drawing) -> SafeString:
    return mark_safe(
        "".join(
            f'<rect x="{x}" y="{y}" width="{svg.bar_width}" height="{height}" class="{look}"/>'
            for look, x, y, height in svg.boxes
        )
    )


@register.filter
def hover_strips(svg: svg_chart.Drawing) -> SafeString:
    """The first is the chart's one stop for the Tab key. Their text can hold a user's words."""
    return mark_safe(
        "".join(
            f'<g class="column" role="img" tabindex="{-1 if index else 0}">'
            f"<title>{escape(text)}</title>"
            f'<rect x="{x}" y="14" width="{width}" height="{svg.strip_height}" class="hit"/></g>'
            for index, (x, width, text) in enumerate(svg.hovers)
        )
    )
