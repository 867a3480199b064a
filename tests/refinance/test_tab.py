from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qs, urlencode

import pytest

from calculator.hosting import today
from calculator.loan import links
from tests.seeded import EVERY_FEATURE, seeded_loans
from tests.web.pages import HTMX, text

RENEWED = (
    "principal=600000&rate=4.25&term=5&amortization=20&start=2021-06-01"
    "&renewal=2026-06-01:2031-06-01&rate_change=2026-06-01:7.1"
)
NEW = "rate=6.4&term=5&amortization=15&fees=9000"
# A day's interest is 100.00, and it matures 790 days after Jan 1, 2027.
SIMPLE = "principal=360000&rate=10&term=3&start=2026-03-01&payment_method=interest_only"
AT_NINE = "rate=9&term=5&payment_method=interest_only"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(today, "now", lambda: datetime(2027, 1, 1, 18, tzinfo=UTC))


def question(old, new, **more):
    return f"{old}&{urlencode({'on': '2027-01-01', 'new': new, **more})}"


def tab(client, old, new, **more):
    return client.get(f"/refinance?{question(old, new, **more)}")


def typed(client, old, **inputs):
    fields = {f"new-{name}": value for name, value in inputs.items()}
    return client.get(f"/refinance?{old}&on=2027-01-01&{urlencode(fields)}", headers=HTMX)


def test_the_api(client):
    assert client.get(f"/api/v1/refinance?{question(RENEWED, NEW)}").json() == {
        "payoff": "485124.33",
        "upfront": "9000.00",
        "payment_now": "4483.97",
        "payment_new": "4199.33",
        "horizon": "2031-06-01",
        "saving": "4663.64",
        "break_even": "2029-11-01",
        "better": "refinance",
    }


@pytest.mark.parametrize(
    ("query", "field", "message"),
    [
        (f"{RENEWED}&on=2027-01-01", "new", "Give the new loan"),
        (f"{RENEWED}&new=rate%3D5%26term%3D5", "on", "Type the day"),
        (question(RENEWED, "term=5"), "new", "rate: Type the new loan’s rate."),
        (question(RENEWED, f"{NEW}&rat=5"), "new", "There is no field “rat”."),
        (question(RENEWED, f"{NEW}&cash=5"), "new", "There is no field “cash”."),
        (question(RENEWED, f"{NEW}&rate=5"), "new", "more than once"),
        (question(RENEWED, NEW) + "&new=rate%3D5", "new", "more than once"),
        (question(RENEWED, f"{NEW}&start=2027-02-01"), "new", "It starts on the day"),
        (question(RENEWED, f"{NEW}&currency=EUR"), "new", "old loan’s currency"),
        (question(RENEWED, NEW + "&x" * 3000), "new", "at most 2,000 fields"),
        (question(RENEWED, NEW, exit="2027-01-01"), "exit", "must come after"),
        (question(RENEWED, NEW, on="2031-06-01"), "on", "repays this loan"),
        (question(RENEWED, NEW, other="1"), "other", "no such field"),
    ],
    ids=lambda value: value[-30:],
)
def test_the_api_names_what_is_wrong(client, query, field, message):
    response = client.get(f"/api/v1/refinance?{query}")
    assert response.status_code == 422
    assert message in response.json()["errors"][field][0]


def test_the_answer_then_the_payment_the_break_even_and_the_saving(client):
    page = text(tab(client, RENEWED, NEW))
    in_order = [
        "Refinance: after all costs, you save $4,663.64 by Jun 1, 2031.",
        "Payment falls by $284.64 from $4,483.97 to $4,199.33",
        "Break-even Nov 1, 2029 $9,000.00 of costs earned back",
        "Saving $4,663.64 by Jun 1, 2031",
        "The saving over time",
    ]
    places = [page.index(line) for line in in_order]
    assert places == sorted(places)


def test_it_opens_on_today_with_the_time_left_and_no_complaint(client):
    response = client.get(f"/refinance?{RENEWED}")
    assert not response.context["problems"] and "Type the new loan’s rate and" in text(response)
    for value in ("Jan 1, 2027", "5 years", "14 years"):
        assert f'value="{value}"' in response.text


def test_typed_terms_become_the_links_new_loan_and_open_as_they_were_typed(client):
    old = f"{SIMPLE}&premium=3"
    response = typed(client, old, rate="9%", term="60 months", fees="$2k", cash="50k", finance="on")
    [new] = parse_qs(response.context["asked"])["new"]
    # 360,000 + 50,000 + 2,000 + 3% of 360,000
    assert new == "principal=422800&rate=9&term=60&term_unit=months&fees=2000"
    opened = tab(client, old, new).context
    shown = [opened["form"].new.shown(name) for name in ("term", "cash", "finance", "principal")]
    assert shown == ["60 months", "$50,000", "true", ""]
    assert opened["answer"] == response.context["answer"]


def test_a_links_other_terms_outlast_an_edit(client):
    form = tab(client, RENEWED, "term=5&index=prime&margin=-1").context["form"]
    edited = typed(client, RENEWED, term="7", more=form.new.shown("more"))
    assert "index=prime&margin=-1" in parse_qs(edited.context["asked"])["new"][0]
    assert "The new loan floats" in text(edited)


def test_an_amount_beside_cash_out_is_not_guessed_at(client):
    response = typed(client, SIMPLE, rate="9", term="5", cash="1000", principal="400000")
    assert [problem.id for problem in response.context["problems"]] == ["id_new-principal"]


def test_an_exit_can_be_a_time_after_the_day(client):
    assert "exit=2028-07-01" in tab(client, SIMPLE, AT_NINE, exit="18 months").context["asked"]


@pytest.mark.parametrize(
    ("old", "new", "answer", "why"),
    [
        (
            SIMPLE,
            f"{AT_NINE}&principal=720000",
            "Refinance: the new loan costs",
            "You pay $63,200.00 more by Mar 1, 2029 because you borrow $360,000.00 more.",
        ),
        (RENEWED, "rate=6.9&term=5&amortization=40", "Refinance: the new", "repay more slowly"),
        (SIMPLE, "rate=11&term=3", "Keep your loan: it costs", "only because you repay faster"),
        (
            SIMPLE,
            "rate=11&term=5&payment_method=interest_only&principal=180000",
            "Keep your loan: it costs",
            "pays $35,550.00 less by Mar 1, 2029, but only because you pay $180,000.00 down",
        ),
        (SIMPLE, f"{AT_NINE}&fees=7800", "Keep your loan: it costs", "savings only later"),
    ],
    ids=["cash out", "slower", "faster", "paid down", "late savings"],
)
def test_a_saving_that_points_the_other_way_is_explained(client, old, new, answer, why):
    page = tab(client, old, new).context
    assert page["answer"].startswith(answer) and why in page["explanation"]


def test_a_penalty_that_steps_down_soon(client):
    # 1% of 360,000, less 59 days at 10.00
    assert (
        "Your prepayment penalty drops to 1% on Mar 1, 2027. Waiting until then saves $3,600.00 "
        "of it, and leaves you $3,010.00 better off"
    ) in text(tab(client, f"{SIMPLE}&premium=2,1", AT_NINE))


def test_keeping_a_loan_to_its_balloon_only_puts_the_closing_costs_off(client):
    page = tab(client, SIMPLE, f"{AT_NINE}&fees=9000").context
    assert page["answer"] == "Keep your loan: refinancing costs $1,100.00 more by Mar 1, 2029."
    assert "Apart from them, refinancing now saves $7,900.00 by then." in page["cautions"][0]


def test_a_saving_that_comes_only_from_repaying_faster_says_so(client):
    page = tab(client, RENEWED, "rate=7.1&term=5&amortization=10").context
    assert page["explanation"].startswith("The saving comes from repaying faster.")


def test_a_matured_loan_cannot_simply_be_kept(client):
    page = text(tab(client, f"{SIMPLE}&paid_through=2029-04-01", AT_NINE, on="2029-04-15"))
    assert "Refinance: your loan has matured" in page and "needs your lender’s consent" in page


def test_the_comparison_gives_the_same_verdict_and_figures(client):
    query = tab(client, RENEWED, NEW).context["comparison"].query
    found = client.get(f"/api/v1/compare?{query}").json()
    keep, new = found["offers"]
    assert (found["best"], keep["horizon"]) == (1, "2031-06-01")
    assert round(float(keep["horizon_cost"]) - float(new["horizon_cost"]), 2) == 4663.64


def test_any_loan_gets_an_answer_or_is_told_to_choose_another_day(client):
    answered = 0
    for loan in seeded_loans(30, seed=4, features=EVERY_FEATURE, longest=5):
        link = question(
            links.loan_query(loan), "rate=7&term=5&points=1", on=loan.start + timedelta(100)
        )
        page = client.post("/refinance", {"link": link}, headers=HTMX).context
        assert {problem.id for problem in page["problems"]} <= {"id_on"}, link
        answered += not page["problems"]
    assert answered > 20
