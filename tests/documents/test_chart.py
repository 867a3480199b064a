"""The page and the PDF draw the same chart."""

import re
from dataclasses import fields, replace
from pathlib import Path
from typing import get_args

import pypdfium2
import pytest
from django.conf import settings
from django.template.loader import render_to_string

from calculator.documents import pdf_chart
from calculator.documents.axes import Label, amount_ticks
from calculator.documents.chart import (
    Area,
    Bar,
    Chart,
    Fill,
    Hover,
    Key,
    Level,
    Line,
    Mark,
    Moment,
    Pin,
    Segment,
    Sentence,
    Shade,
    Sign,
    Stroke,
)
from calculator.documents.pdf_pages import Pages

PLAIN = Chart("Title", "Description", "USD", amount_ticks([100]), labels=[], hovers=[])
# These are for a screen alone, or for paper alone.
NOT_SHARED = {"description", "hovers", "unit"}
PARTS = {
    "title": "Another",
    "ticks": amount_ticks([4000]),
    "labels": [Label(0.5, "2030")],
    "height": 90,
    "caption": Sentence("More than ", "Bank A"),
    "legend": [Key("Principal", fill="principal"), Key("Assumed", stroke="assumed")],
    "shades": [Shade(0.5, 1)],
    "bars": [Bar([Segment("interest", 0, 40)])],
    "areas": [Area("band-2", [(0, 0), (0, 50), (1, 0)])],
    "lines": [Line("history", [(0, 10), (1, 90)])],
    "marks": [Mark(0.5, 50, [Sign.DRAW])],
    "moments": [Moment(0.5, "Exit")],
    "levels": [Level(30, "Floor")],
    "pins": [Pin(0.5, 50, Sentence("A balloon"))],
    "note": "There is more.",
}


def on_page(chart):
    return render_to_string("documents/_chart.html", {"chart": chart})


def on_paper(chart):
    """The PDF's pixels, and its text."""
    pages = Pages("A chart", "")
    pdf_chart.draw(pages, chart)
    with pypdfium2.PdfDocument(pages.finish()) as document:
        page = document[0]
        return page.render().to_pil().tobytes(), page.get_textpage().get_text_range()


def test_every_part_of_a_chart_is_tried():
    assert {field.name for field in fields(Chart)} == PARTS.keys() | NOT_SHARED


@pytest.mark.parametrize("part", PARTS)
def test_both_painters_draw_each_part(part):
    chart = replace(PLAIN, **{part: PARTS[part]})
    assert on_page(chart) != on_page(PLAIN)
    assert on_paper(chart)[0] != on_paper(PLAIN)[0]


@pytest.mark.parametrize("sign", Sign)
def test_both_painters_name_a_sign_and_draw_it_where_it_falls(sign):
    early, late = (replace(PLAIN, marks=[Mark(x, 50, [sign])]) for x in (0.25, 0.75))
    assert f" {sign.value}</li>" in on_page(early) and 'x="25.00%"' in on_page(early)
    pixels, text = on_paper(early)
    assert sign.value in text and pixels != on_paper(late)[0]


def test_both_painters_have_every_fill_and_stroke():
    css = "".join(
        Path(settings.STATICFILES_DIRS[0], name).read_text("utf-8")
        for name in ("web/base.css", "documents/chart.css")
    )
    assert set(get_args(Fill)) == set(pdf_chart.FILLS)
    assert set(get_args(Stroke)) == set(pdf_chart.PENS)
    assert all(f".{look} {{" in css for look in (*get_args(Fill), *get_args(Stroke)))
    for fill in set(get_args(Fill)) - {"balance"}:
        in_light = re.search(rf"--{fill}: #(\w+)", css)[1]
        assert pdf_chart.FILLS[fill].hexval() == f"0x{in_light}"


def test_a_bar_is_as_tall_as_its_share_of_the_axis():
    chart = replace(PLAIN, bars=[Bar([Segment("interest", 0, 25), Segment("principal", 25, 75)])])
    # The axis runs from 100 at pixel 24 to 0 at pixel 164.
    assert 'y="129.0" width="12.00%" height="35.0" class="interest"' in on_page(chart)
    assert 'y="59.0" width="12.00%" height="70.0" class="principal"' in on_page(chart)


@pytest.mark.parametrize(("height", "broken"), [(100, False), (101, True)])
def test_a_bar_off_the_scale_is_explained(height, broken):
    chart = replace(PLAIN, bars=[Bar([Segment("principal", 0, height)])])
    assert ("A broken bar" in on_page(chart)) == broken
    assert ("A broken bar" in on_paper(chart)[1]) == broken


def test_a_typed_name_stays_text():
    name = "<b>Bank</b>"
    chart = replace(
        PLAIN,
        caption=Sentence(name=name),
        legend=[Key(name, stroke="offer-1")],
        pins=[Pin(0.5, None, Sentence(name=name))],
        hovers=[Hover(0, 1, name)],
    )
    assert on_page(chart).count("&lt;b&gt;Bank&lt;/b&gt;") == 4
    assert on_paper(chart)[1].count(name) == 3
