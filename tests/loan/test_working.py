"""A row's arithmetic, as it is written out, and the JSON of the loans that need more keys."""

import re
from dataclasses import replace
from fractions import Fraction

from calculator.loan.working import working
from engine import Loan, amortize
from tests.loans import LOAN_A, QUERY_A
from tests.seeded import EVERY_FEATURE, seeded_loans

PRIME = {"principal": 250_000, "term": 5, "start": "2022-01-15", "index": "prime", "margin": "1.5"}


def steps(index, **fields):
    return working(amortize(replace(LOAN_A, **fields)), index)


def value(text):
    """Work a written sum out, as a reader with a calculator would."""
    text = re.sub(r"\w{3} \d+, \d{4}: ", "+", text).replace(",", "").replace(" a day", "")
    text = re.sub(r"([\d.]+)(%?)", lambda m: f"(F('{m[1]}'){'/100' * len(m[2])})", text)
    return eval(text.translate(str.maketrans("×÷−\n", "*/- ")), {"F": Fraction})


def test_every_written_sum_gives_its_result():
    checked = 0
    for loan in seeded_loans(60, seed=7, longest=12, features=EVERY_FEATURE):
        schedule = amortize(loan)
        for index in range(len(schedule.rows)):
            found = working(schedule, index)
            for label in ("Interest", "Principal", "Unused fee", "Unpaid interest", "Balance"):
                text = re.sub(r" (extra|drawn|paid)\b", "", found.get(label, ""))
                left, *right = re.split(r" = |\nTogether: ", text)
                if right:
                    slack = {"whole": 1, "none": 0.02}.get(loan.rounding, 0.0101)
                    slack *= left.count("%") or 1
                    assert abs(value(left) - value(right[0])) <= slack, (text, loan)
                    checked += 1
    assert checked > 1000


def test_a_floating_row_goes_down_to_index_and_margin_and_names_the_floor():
    schedule = amortize(Loan(**PRIME, floor=5, index_through="2025-06-30"))
    assert working(schedule, 2)["Rate"].splitlines() == [
        "From Jan 15, 2022: Prime 3.25% + 1.5% = 4.75%, raised by the floor to 5%",
        "From Mar 17, 2022: Prime 3.5% + 1.5% = 5%",
    ]


def test_a_value_after_the_history_is_called_assumed():
    loan = Loan(**PRIME, reset=12, lookback=45, lookback_unit="calendar", reset_cap=2)
    schedule = amortize(replace(loan, index_through="2022-11-30"))
    assert working(schedule, 12)["Rate"] == (
        "From Jan 15, 2023: Prime 7% (read on Dec 1, 2022, assumed) + 1.5% = 8.5%, "
        "held by the cap on each change to 6.75%"
    )


def test_a_late_payment_shows_its_days_and_its_charge():
    found = steps(1, paid=["2023-02-01:5551.03", "2023-03-15:5828.58"], late_fee="5:10")
    assert found["Received"] == "5,828.58, 14 days late for the 5,551.03 due on Mar 1, 2023"
    assert found["Interest"] == "497,032.30 × 6% × 42 ÷ 360 = 3,479.23"
    assert found["Late charge"] == "277.55: 5% of what was unpaid on Mar 11, 2023"


def test_the_lenders_rules_show_in_the_sum():
    assert steps(0, rounding="per_diem")["Interest"] == "83.33 a day × 31 = 2,583.23"
    assert steps(0, day_count="periodic/365", first_payment="2023-02-11")["Interest"] == (
        "500,000.00 × 6% × 10 ÷ 365 + 500,000.00 × 6% ÷ 12 = 3,321.92"
    )
    canadian = steps(0, day_count="30/360", compounding="semiannual")
    assert canadian["Compounding"].startswith("((1 + 6% ÷ 2)^(2 ÷ 12) − 1) × 12 = 5.926346")
    assert "joins the balance" in steps(1, skips=["2023-03-01"])["Skipped"]
    assert "in advance" in steps(0, first_payment="2023-01-01")["Interest"]


def test_a_plain_loans_reply_has_no_keys_for_what_it_lacks(client):
    reply = client.get(f"/api/v1/schedule?{QUERY_A}").json()
    assert not {"resets", "installments", "total_charges"} & set(reply)
    assert len(reply["rows"][0]) == 9


def test_a_history_gives_what_was_missed_and_the_payoff_its_charges(client):
    query = f"{QUERY_A}&paid=2023-02-01:5551.03&paid_through=2023-03-20&late_fee=5:10"
    reply = client.get(f"/api/v1/schedule?{query}").json()
    assert [row["made"] for row in reply["rows"][:2]] == [True, False]
    assert [(i["unpaid"], i["late_charge"]) for i in reply["installments"]] == [
        ("0.00", "0.00"),
        ("5551.03", "277.55"),
    ]
    quote = client.get(f"/api/v1/payoff?{query}&on=2023-03-20").json()
    assert (quote["accrued_interest"], quote["late_charges"]) == ("3893.42", "277.55")  # 47 days
    assert quote["total"] == "501203.27"


def test_a_floating_reply_lists_its_resets(client, db):
    query = "&".join(f"{name}={value}" for name, value in PRIME.items())
    reply = client.get(f"/api/v1/schedule?{query}&floor=5&index_through=2025-06-30").json()
    assert reply["index_through"] == "2025-06-30"
    first = reply["resets"][0]
    assert (first["index"], first["rate"], first["bound_by"]) == ("3.25", "5", ["floor"])


def test_a_premium_shows_its_free_part_and_a_payoff_its_own():
    found = steps(0, extras=["2023-01-15:180000"], premium="5,3,1", premium_free=20)
    assert found["Premium"] == "(180,000.00 − 100,000.00 free) × 5% = 4,000.00, in loan year 1"
    found = steps(0, paid=["2023-01-13:526000"], premium="5,3,1")  # 12 days' interest is 1,000.
    assert found["Premium"] == "500,000.00 × 5% = 25,000.00, in loan year 1"


def test_changes_to_the_terms_are_named_in_their_rows():
    found = steps(14, rate_adds=["2024-03-11:4:2024-06-01"])
    assert found["Added points"].startswith("4 points on top of the note’s 6%, from Mar 11, 2024")
    assert found["Interest"].endswith("= 3,422.09")
    assert "50,000.00 on top" in steps(11, principal_due=["2024-01-01:50000"])["Required principal"]
    assert "is 6,500.00" in steps(24, payment_changes=["2025-02-01:6500"])["Payment change"]
    assert "runs to Jan 1, 2038" in steps(12, renewals=["2024-01-01:2038-01-01"])["Renewal"]
    found = steps(0, opening_interest="270.11")
    assert found["Unpaid interest"] == "270.11 + 2,583.33 − 2,853.44 paid = 0.00"


def test_a_fee_and_a_refund_are_explained():
    assert steps(0, charges=["2023-01-10:500"])["Charges"] == (
        "500.00: a lender’s fee of Jan 10, 2023"
    )
    found = steps(1, charges=["2023-01-10:500", "2023-02-10:-200"])
    assert found["Charges"] == "200.00 that was paid and then waived is credited here"
