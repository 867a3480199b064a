import pytest
from django.http import QueryDict
from hypothesis import given

from calculator.loan import links
from calculator.loan.form.form import LoanForm
from tests.loans import QUERY_A
from tests.strategies import loans
from tests.web.pages import HTMX, text


def test_the_worked_example(client):
    page = text(client.get(f"/?{QUERY_A}"))
    for figure in ("$5,551.03", "$169,655.71", "$3,451.22", "last payment $9,083.14"):
        assert figure in page
    assert "Most banks would quote $5,572.48" in page
    assert "2023 total 61,061.33 26,973.88 34,087.45 465,912.55" in page


def test_the_loan_is_repeated_in_words(client):
    page = text(client.get("/?principal=1.2m&rate=6 1/8&term=10 years&start=3/4/2024&utm=x"))
    assert "$1,200,000 at 6.125% for 10 years from Mar 4, 2024, paid monthly" in page


def test_a_rate_typed_as_a_fraction_is_calculated_with_a_hint(client):
    page = text(client.get("/?" + QUERY_A.replace("rate=6", "rate=0.06")))
    assert "calculated as typed, 0.06%. For 6%, type 6." in page


def test_htmx_gets_the_results_alone_but_a_history_restore_gets_the_page(client):
    fragment = client.get(f"/?{QUERY_A}", headers=HTMX)
    assert "5,551.03" in fragment.text and "<html" not in fragment.text
    assert "HX-Request" in fragment["Vary"]
    restored = client.get(f"/?{QUERY_A}", headers={**HTMX, "HX-History-Restore-Request": "true"})
    assert "<html" in restored.text


def test_an_error_keeps_what_was_typed_as_text_and_shows_its_field(client):
    page = client.get(f'/?{QUERY_A}&fees="><b>&extra=2025-02-30:5').text
    assert 'value="&quot;&gt;&lt;b&gt;"' in page and 'value="2025-02-30"' in page
    assert page.count('name="open_term"') == 2
    assert "no such date" in page


def test_htmx_gets_problems_without_losing_the_results(client):
    response = client.get("/?principal=NaN&rate=6&term=10&start=2023-01-01", headers=HTMX)
    assert response["HX-Retarget"] == "#problems"
    assert 'data-for="id_principal"' in response.text


@pytest.mark.parametrize(
    "lengths", ["term=60 months&amortization=25", "term=5&amortization=300 mos"]
)
def test_typed_months_and_years_go_before_the_chosen_unit(lengths):
    form = LoanForm(QueryDict(QUERY_A.replace("term=10", lengths)))
    assert form.is_valid()
    assert (form.loan.payment_count, form.loan.span) == (60, 300)


def test_payments_typed_against_the_chosen_unit_are_not_guessed(client):
    page = client.get("/?" + QUERY_A.replace("term=10", "term=60 payments")).text
    assert "This says payments, but the term is counted in years." in page


def test_rows_of_inputs_make_the_same_link_as_repeated_fields(client):
    rows = (
        "&extra_date=6/16/2025&extra_amount=50k&extra_every=once&extra_until="
        "&extra_date=&extra_amount=&extra_every=once&extra_until="
    )
    page = client.get(f"/?{QUERY_A}{rows}")
    assert page.context["query"] == f"{QUERY_A}&extra=2025-06-16:50000"
    assert "extras save $26,740.68" in page.text


@given(loans())
def test_a_link_reads_back_as_the_same_loan(loan):
    form = LoanForm(QueryDict(links.loan_query(loan)))
    assert form.is_valid(), form.problems
    assert form.loan == loan


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("rate=30&term=50", "the balance grows"),
        ("rate=0&term=10", "Monthly payment $4,166.67"),
        ("rate=6&term=1&term_unit=payments", "Payment $502,583.33 once, on Feb 1, 2023"),
        ("rate=6&term=10&payment_method=interest_only", "then a balloon of $502,583.33"),
        ("rate=6&term=10&amortization=30&first_payment=2023-02-25", "Pay odd days at closing"),
        ("rate=6&term=10&escrow=400&currency=eur", "€5,951.03 with escrow"),
    ],
)
def test_unusual_loans(client, fields, expected):
    assert expected in text(client.get(f"/?principal=500000&start=2023-01-01&{fields}"))


@pytest.mark.parametrize(
    ("fields", "row", "expected"),
    [
        ("", 0, "500,000.00 × 6% × 31 ÷ 360 = 2,583.33"),
        ("&day_count=30/360&frequency=weekly", 0, "500,000.00 × 6% ÷ 52 = 576.92"),
        (
            "&day_count=actual/actual&first_payment=2024-01-11",
            0,
            "500,000.00 × 6% × (365 ÷ 365 + 10 ÷ 366) = 30,819.67",
        ),
        (
            "&extra=2023-01-11:100000",
            1,
            "500,000.00 × 6% × 10 ÷ 360 + 400,000.00 × 6% × 21 ÷ 360 = 2,233.33",
        ),
    ],
)
def test_a_row_shows_its_arithmetic(client, fields, row, expected):
    assert expected in client.get("/working", {"loan": QUERY_A + fields, "row": row}).text


def test_a_long_link_offers_a_short_one(client):
    extras = "".join(f"&extra=2025-01-01:{n}" for n in range(1, 301))
    assert "share its short link" in client.get(f"/?{QUERY_A}{extras}").text
    assert "share its short link" not in client.get(f"/?{QUERY_A}").text


def test_the_header_takes_along_a_typed_loan_but_not_the_example(client):
    assert 'href="/check">' in client.get("/").text
    link = f"/check?{QUERY_A}&fees=1".replace("&", "&amp;")
    assert f'href="{link}">' in client.get(f"/payoff?{QUERY_A}&fees=1").text
