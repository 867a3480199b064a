from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest

from engine import Loan, amortize, on_time
from engine.books.position import Books
from engine.books.year_end import month_ends, year_ends
from tests.arithmetic import half_up
from tests.loans import LOAN_A

# OpenStax, Principles of Accounting, volume 1: a bond sold at a discount, to yield 7%.
BOND = Loan(
    principal="100000",
    rate="5",
    term=5,
    start="2023-01-01",
    frequency="annual",
    day_count="30/360",
    payment_method="interest_only",
    fees="8200",
)
WITH_FEES = replace(LOAN_A, fees="2500", points="1")


def books(loan, **terms):
    return Books(amortize(replace(loan, **terms)))


def left(loan, **terms):
    return [month.unamortized_fees for month in month_ends(amortize(replace(loan, **terms)))]


def test_the_published_table():
    years = year_ends(amortize(BOND))
    carried = [93_226, 94_752, 96_384, 98_131, 100_000, 0]
    assert [round(year.carrying_amount) for year in years] == carried
    assert round(books(BOND).effective_rate, 2) == 7
    assert [year.interest_expense for year in years] == [5000] * 5 + [0]


def test_an_actual_360_loan_agrees_with_the_yield_of_its_cash():
    rows = amortize(WITH_FEES).rows

    def carried(rate):
        amounts = [492_500.0]
        for row in rows:
            amounts.append(amounts[-1] * (1 + rate * row.days / 36_000) - float(row.payment))
        return amounts

    low, high = 6.0, 7.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if carried(middle)[-1] < 0 else (low, middle)
    found = books(WITH_FEES)
    assert found.effective_rate == round(Decimal(low), 4)
    for row, amount in zip(rows, carried(low)[1:], strict=True):
        fees = found.at(row.date - timedelta(1)).unamortized_fees
        assert float(row.balance - fees) == pytest.approx(amount, abs=0.00501)


def test_no_fees_means_no_amortization():
    assert set(left(LOAN_A)) == {0} and books(LOAN_A).effective_rate is None


def test_extra_principal_writes_off_its_share():
    day = date(2024, 12, 31)
    before = books(WITH_FEES).at(day)
    after = books(WITH_FEES, extras=[(day, 100_000)]).at(day)
    share = 1 - 100_000 / before.balance
    assert abs(after.unamortized_fees - before.unamortized_fees * share) <= Decimal("0.01")
    assert left(WITH_FEES, extras=[(day, 100_000)])[:23] == left(WITH_FEES)[:23]


def test_a_payoff_writes_off_the_rest():
    years = year_ends(amortize(replace(BOND, extras=["2024-06-15:100000"])))
    # Amortization runs up to the day, as it would have without the payoff.
    left_that_morning = Books(amortize(BOND)).at(date(2024, 6, 14)).unamortized_fees
    assert years[1].extinguishment_loss == years[1].fees_written_off == left_that_morning
    assert years[1].fee_amortization == years[0].unamortized_fees - left_that_morning
    assert years[1].unamortized_fees == 0


def test_an_ordinary_last_payment_after_an_extra_writes_nothing_off():
    years = year_ends(amortize(replace(WITH_FEES, extras=["2024-06-15:80000"])))
    assert years[-1].end.year < 2033 and not any(year.extinguishment_loss for year in years)
    assert sum(year.fee_amortization for year in years) == WITH_FEES.closing_costs


def test_a_floating_loan_uses_its_opening_rate():
    # Prime was 7.5% on January 1, 2023.
    assert left(WITH_FEES, index="prime", margin=1) == left(WITH_FEES, rate="8.5")


def test_paying_late_or_on_time_changes_nothing():
    assert left(on_time(amortize(WITH_FEES), date(2025, 6, 1))) == left(WITH_FEES)
    paid = ["2023-01-28:5551.03", "2023-04-20:11102.06"]
    assert left(WITH_FEES, paid=paid) == left(WITH_FEES)


def test_a_commitment_is_amortized_in_a_straight_line():
    line = {"commitment": 200_000, "extras": ["2024-03-01:50000"]}
    assert left(BOND, **line)[:60] == [half_up(Fraction(8200 * n, 60)) for n in range(59, -1, -1)]
    assert books(BOND, **line).effective_rate is None


def test_fees_wait_for_the_first_draw():
    months = left(BOND, principal=0, draws=["2024-01-01:100000"])
    assert set(months[:12]) == {8200}
    assert months[12:] == left(BOND, start="2024-01-01", term=4)


def test_the_rate_compounds_as_the_notes_does():
    canadian = books(LOAN_A, day_count="30/360", compounding="semiannual", fees=1)
    assert round(canadian.effective_rate, 3) == 6


@pytest.mark.parametrize(
    "terms",
    [
        {"rate": 0},
        {"fees": "499999.99"},
        {"rate": 100, "term": 50, "frequency": "weekly", "day_count": "30/360"},
        {"term": 1, "term_unit": "payments"},
        {"term": 2, "term_unit": "payments", "first_payment": "2023-01-01", "fees": 400_000},
        {"payment": 100},
    ],
)
def test_unusual_loans_amortize_exactly_their_fees(terms):
    loan = replace(LOAN_A, **{"fees": 5000, **terms})
    months = left(loan)
    assert months[-1] == 0 and all(a >= b for a, b in pairwise([loan.fees, *months]))
