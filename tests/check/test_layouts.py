"""The lender check on other people's layouts and rules. The figures owe nothing to the engine."""

from datetime import date, timedelta
from decimal import ROUND_DOWN, Decimal

import pytest

from tests.arithmetic import half_up, interest
from tests.check.asking import api
from tests.lenders import (
    AMOUNT,
    RATE,
    START,
    TITLES,
    Printed,
    bank_rows,
    cells,
    delimited,
    european,
    months_after,
    spreadsheet_rows,
)

PAYMENT, FEE = Decimal("9000.00"), Decimal("37.25")
# The Federal Reserve's H.15 release: the bank prime loan rate.
PRIME = {
    date(2022, 12, 15): Decimal("7.5"),
    date(2023, 2, 2): Decimal("7.75"),
    date(2023, 3, 23): Decimal(8),
    date(2023, 5, 4): Decimal("8.25"),
    date(2023, 7, 27): Decimal("8.5"),
    date(2024, 9, 19): Decimal(8),
}


def walked(charge, days=None, repays=None):
    """Eighteen rows, whose interest is `charge(balance, since, until)`."""
    rows, owed, since = [], AMOUNT, START
    for number, day in enumerate(days or [months_after(START, n) for n in range(1, 19)], 1):
        charged = charge(owed, since, day)
        repaid = PAYMENT - charged if repays is None else repays
        owed, since = owed - repaid, day
        rows.append(Printed(number, day, charged + repaid, charged, repaid, owed))
    return rows


def twelfth(owed, since, until):
    return half_up(owed * RATE / 1200) if until > since else Decimal(0)


def cut(owed, since, until):
    return (owed * RATE * (until - since).days / 36_000).quantize(Decimal("0.01"), ROUND_DOWN)


def compounded(owed, since, until):
    """A first period of seven months and four days."""
    if since > START:
        return twelfth(owed, since, until)
    return half_up(owed * (1 + RATE * 4 / 36_500) * (1 + RATE / 1200) ** 7 - owed)


def on_prime(owed, since, until):
    days = (since + timedelta(n) for n in range((until - since).days))
    rates = (PRIME[max(change for change in PRIME if change <= day)] + 2 for day in days)
    return half_up(owed * sum(rates) / 36_000)


def plain(rows):
    return delimited([TITLES, ["Loan", f"{START:%m/%d/%Y}", "", "", "", AMOUNT], *cells(rows)])


def table(titles, columns, delimiter=","):
    return lambda rows: delimited([titles, *map(columns, rows)], delimiter)


def opening(row):
    return row.balance + row.principal


def sideways(rows):
    titles = ["Period", "Instalment", "Finance cost", "Repaid", "Carried"]
    columns = zip(titles, *((row.number, *row[2:]) for row in rows), strict=True)
    return delimited(columns)


def wrapped(rows):
    lines = [f"| {' | '.join(row)} |" for row in cells(rows)]
    return "\n".join(["| Seq | Pay Date |", "Amount |", "Interest | Principal |", "Owed |", *lines])


def spaced(rows):
    lines = [f"{r.number} {r.date:%m/%d/%Y} {r.interest:,.2f} -- {r.balance:,.2f}" for r in rows]
    return "\n".join(["PMT DUE DATE INTEREST PRINCIPAL ENDING BALANCE", *lines])


def by_years(row):
    year = "" if row.number % 12 != 1 else row.number // 12 + 1
    return year, row.number, *(int(x) for x in (row.principal, row.interest, row.balance))


MONTHLY = walked(twelfth)
KINDS = {
    "principal is the opening balance": (
        walked(lambda owed, *_: half_up(owed * RATE / 100), repays=Decimal(12_500)),
        table(
            ["Year", "Principal", "Paid down", "Interest", "Total"],
            lambda r: (r.number, opening(r), r.principal, r.interest, r.payment),
        ),
    ),
    "the balance is the one before": (
        MONTHLY,
        table(
            ["Month", "Remaining", "Interest", "Principal"],
            lambda r: (r.number, opening(r), r.interest, r.principal),
        ),
    ),
    "foreign titles and a fee": (
        MONTHLY,
        table(
            ["Lp.", "Saldo", "Kapitał", "Odsetki", "Opłata", "Razem"],
            lambda r: (
                r.number,
                *map(european, (opening(r), r.principal, r.interest, FEE, r.payment + FEE)),
            ),
            ";",
        ),
    ),
    "single spaces": (
        walked(lambda owed, a, b: interest(owed, RATE, (b - a).days), repays=Decimal(0)),
        spaced,
    ),
    "titles over four lines": (MONTHLY, wrapped),
    "on its side": (MONTHLY, sideways),
    "chosen rows": (
        [r._make([*r[:2], *map(half_up, map(Decimal, r[2:]))]) for r in spreadsheet_rows()],
        lambda rows: table(
            ["payment", "amount", "interest", "principal", "balance"], lambda r: (r.number, *r[2:])
        )(rows[:3] + rows[5:6] + rows[-3:]),
    ),
    "every 30 days": (walked(twelfth, [START + timedelta(30 * n) for n in range(1, 19)]), plain),
    "whole units and a year column": (
        walked(lambda owed, *_: round(owed * RATE / 1200) + Decimal(0), repays=Decimal(4000)),
        table(["Year", "No", "Principal", "Interest", "Balance"], by_years),
    ),
    "cut to the cent": (walked(cut), plain),
    "a day's interest rounded": (
        walked(lambda owed, a, b: interest(owed, RATE, 1) * (b - a).days),
        plain,
    ),
    "in advance": (walked(twelfth, [months_after(START, n) for n in range(18)]), plain),
    "a long first period": (
        walked(compounded, [months_after(START + timedelta(4), n) for n in range(7, 25)]),
        plain,
    ),
    "prime with no rate column": (walked(on_prime), plain),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_matches_with_nothing_typed_and_differs_at_a_changed_cell(kind):
    rows, layout = KINDS[kind]
    reply = api(layout(rows))
    assert reply["verdict"] == "match"
    rate = "margin" if "prime" in kind else "rate"
    assert Decimal(reply["loan"][rate]) == (2 if "prime" in kind else RATE)
    for place in (0, 5, len(rows) - 1):
        row = rows[place]
        changed = [*rows[:place], row._replace(interest=row.interest + 500), *rows[place + 1 :]]
        found = api(layout(changed))["first_difference"]
        assert (found["number"], found["column"]) == (row.number, "interest")
        assert Decimal(found["theirs"]) - Decimal(found["ours"]) == 500


def test_a_percent_column_that_is_no_rate_is_not_used():
    rows = [[*row, f"{0.8 + n / 1000:.3f}%"] for n, row in enumerate(cells())]
    reply = api(delimited([[*TITLES, "Share"], *rows]))
    assert (reply["verdict"], reply["columns"][-1]["role"]) == ("match", "ignore")


def test_a_faulty_balance_column_is_blamed_and_the_interest_is_not():
    rows = [row._replace(balance=row.balance + row.interest * row.number) for row in bank_rows()]
    reply = api(plain(rows))
    assert (reply["first_difference"]["column"], reply["interest_difference"]) == (
        "balance",
        "0.00",
    )


def test_a_last_payment_that_leaves_out_its_interest_is_not_rounding():
    *rows, last = bank_rows()
    found = api(plain([*rows, last._replace(payment=last.principal)]))["first_difference"]
    assert (found["number"], found["column"], Decimal(found["ours"])) == (
        36,
        "payment",
        last.payment,
    )


def test_a_column_of_payments_made_in_advance_is_no_advance():
    rows = [[*row, row[2] if n % 3 else "0.00"] for n, row in enumerate(cells())]
    assert api(delimited([[*TITLES, "In advance"], *rows]))["verdict"] == "match"


def test_two_loans_in_one_file_are_refused():
    reply = api(delimited([TITLES[:1] + TITLES[2:], *[r[:1] + r[2:] for r in cells()] * 2]), 422)
    assert "more than one loan" in reply["errors"]["file"][0]
