"""A field's input as HTML. It is joined here because a template takes ten times as long."""

from collections.abc import Mapping
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator

from calculator.text.fields import Choice, Typed

_CALENDAR = (
    '<button type="button" class="calendar scripted" aria-label="Open the calendar"></button>'
)
_LONGEST_OPTION = 30


def control(
    spec: Typed,
    name: str,
    value: str | None,
    *,
    id: str = "",
    label: str = "",
    described: str = "",
    invalid: object = False,
    focused: object = False,
) -> SafeString:
    """`label` names an input that has no label on the page. `described` is the id of its notes."""
    shared = _attributes(
        {
            "name": name,
            "id": id,
            "aria-label": label,
            "aria-describedby": described,
            "aria-invalid": "true" if invalid else "",
        }
    )
    if focused:
        shared += " autofocus"
    if not isinstance(spec, Choice):
        return mark_safe(_text(spec, shared, value or "", label))
    chosen = spec.selected(value)
    if spec.kind == "checkbox":
        checked = " checked" if chosen == "true" else ""
        return mark_safe(f'<input type="checkbox"{shared} value="true"{checked}>')
    return mark_safe(f"<select{shared}>{_options(spec, chosen)}</select>")


def _attributes(values: Mapping[str, str]) -> str:
    return "".join(f' {name}="{escape(value)}"' for name, value in values.items() if value)


def _text(spec: Typed, shared: str, value: str, label: str) -> str:
    hints = {
        # The style sheets tell a blank input by its placeholder, so each has one.
        "placeholder": spec.placeholder or label or " ",
        "inputmode": "decimal" if spec.numeric else "",
        "aria-required": "true" if spec.required and not label else "",
    }
    box = f'<input type="text"{shared} value="{escape(value)}"{_attributes(hints)}>'
    if spec.dated:
        return f'<span class="dated">{box}{_CALENDAR}</span>'
    if spec.unit:
        unit = f'<span aria-hidden="true">{escape(spec.unit)}</span>'
        return f'<span class="with-unit">{box}{unit}</span>'
    return box


def _options(spec: Choice, chosen: str) -> str:
    """A value that is no option comes first, so that it is sent back as it came."""
    first = {}
    if chosen not in spec.options:
        first[chosen] = Truncator(chosen or spec.placeholder).chars(_LONGEST_OPTION)
    elif not spec.initial and spec.offers_blank:
        first[""] = spec.placeholder
    return "".join(
        f'<option value="{escape(value)}"{" selected" if value == chosen else ""}>'
        f"{escape(text)}</option>"
        for value, text in (*first.items(), *spec.options.items())
    )
