import pytest
from django.http import QueryDict

from tests.loan.reading import form_of, link, sent


@pytest.mark.parametrize(
    ("name", "typed", "written"),
    [
        ("margin", "+1 1/2%", "1.5"),
        ("margin", "-25 bps", "-0.25"),
        ("reset", "Quarterly", "3"),
        ("reset", "every 5 years", "60"),
        ("reset", "18 months", "18"),
        ("reset", "each year", "12"),
        ("lookback", "5 days", "5"),
        ("rate_step", "1/8", "0.125"),
        ("rate_step", "⅛% up", "0.125:up"),
        ("rate_step", "up to the next 0.25", "0.25:up"),
        ("reset_cap", "5% then 2%", "5,2"),
        ("reset_cap", "2½", "2.5"),
        ("reset_cap", "1.5,0.5", "1.5,0.5"),
        ("late_fee", "5% after 10 days", "5:10"),
        ("late_fee", "4 1/2% after 15 days, at least $1,000.50", "4.5:15:1000.5"),
        ("late_fee", "5 percent after 1 day, $25 minimum", "5:1:25"),
        ("late_fee", "$25 after 10 days", "0:10:25"),
        ("skip_lines", "Dec 1, 2024 to Feb 1, 2025 every year", "2024-12-01:2025-02-01:yearly"),
        ("skip", "2024-03-01:yearly", "2024-03-01:yearly"),
        ("extra_lines", "6/1/2024 $10k recast", "2024-06-01:10000:recast"),
        ("paid_lines", "2/1/2023\t$10,000\textra principal", "2023-02-01:10000:principal"),
    ],
)
def test_a_clause_as_a_note_words_it(name, typed, written):
    form = form_of(index="prime", **{name: typed})
    assert QueryDict(link(form))[name.removesuffix("_lines")] == written
    assert link(form_of(sent(form))) == link(form)


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [
        ("reset", "weekly", "Type daily"),
        ("reset", "30 days", "Type daily"),
        ("reset_cap", "2/6", "lifetime cap"),
        ("reset_cap", "5,2,5", "one cap, or two"),
        ("rate_step", "0.125:down", "not a step"),
        ("late_fee", "25 after 10 days", "Type 25% or $25"),
        ("late_fee", "5%", "5% after 10 days"),
        ("late_fee", "5% after 400 days", "from 0 to 365"),
    ],
)
def test_a_clause_is_never_guessed(name, typed, said):
    assert said in form_of(index="prime", **{name: typed}).errors[name][0]
