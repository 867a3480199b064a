"""The lender check on loans that change. The lender's rows are worked out here, by hand."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from engine import amortize
from engine.check import Line, Undecided, check_schedule, explain_payment
from tests.arithmetic import annuity, half_up, interest
from tests.lenders import months_after

R = {
    "principal": "600000",
    "rate": "4.25",
    "term": 5,
    "amortization": 20,
    "start": "2021-06-01",
    "renewals": ["2026-06-01:2031-06-01"],
    "rate_changes": ["2026-06-01:7.1"],
}
A = {"principal": "500000", "rate": "6", "term": 10, "start": "2023-01-01"}
DEFAULT = {"rate_adds": ["2024-03-11:4:2024-06-01"]}
NEW_PAYMENT = {"payment_changes": ["2025-02-01:6500"]}
PAUSE = {"payment_changes": ["2024-04-01:interest", "2024-10-01:resize"]}
REQUIRED = {"principal_due": ["2024-01-01:10000:12"]}
OPENING = {"opening_interest": "270.11"}
KEPT_DRAW = {"draws": ["2024-01-01:20000:keep"]}


def standard(balance, rate, count):
    return half_up(annuity(balance, Fraction(rate) / 1200, count))


def lender(amount, start, rate_on, payment_of, year=360, waiting=0, overcharge=None, draws=None):
    """120 monthly rows on actual days. `payment_of` takes the number, balance and interest."""
    lines, balance, since = [], Decimal(amount), start
    for number in range(1, 121):
        day = months_after(start, number)
        rate_days = sum(rate_on(since + timedelta(n)) for n in range((day - since).days))
        charged = interest(balance, rate_days, 1, year) + (waiting if number == 1 else 0)
        charged += (overcharge or {}).get(number, 0)
        repaid = min(payment_of(number, balance, charged) - charged, balance)
        repaid = balance if number == 120 else repaid
        balance, since = balance - repaid, day
        cells = {"payment": charged + repaid, "interest": charged, "principal": repaid}
        lines.append(Line(number, day, balance=balance, **cells))
        if drawn := (draws or {}).get(number):
            balance += drawn
            lines.append(Line(date=day, draw=drawn, balance=balance))
        if not balance:
            break
    return lines


def loan_r(renewed_payment=None, **more):
    payments = [Decimal("3715.41")]

    def payment_of(number, balance, charged):
        if number == 61:
            payments.append(renewed_payment or standard(balance, "7.1", 180))
        return payments[-1]

    def rate_on(day):
        return Decimal("7.1" if day >= date(2026, 6, 1) else "4.25")

    return lender(600_000, date(2021, 6, 1), rate_on, payment_of, **more)


def loan_a(change=None, points=4, new_payment=6500, **more):
    payments = [Decimal("5551.03")]

    def payment_of(number, balance, charged):
        if change is PAUSE and 15 <= number < 21:
            return charged
        if change is PAUSE and number == 21:
            payments.append(standard(balance, 6, 100))
        if change is NEW_PAYMENT and number == 25:
            payments.append(Decimal(new_payment))
        return payments[-1] + (10_000 if change is REQUIRED and number % 12 == 0 else 0)

    def rate_on(day):
        in_default = change is DEFAULT and date(2024, 3, 11) <= day < date(2024, 6, 1)
        return Decimal(6 + points if in_default else 6)

    if change is OPENING:
        more["waiting"] = Decimal("270.11")
    if change is KEPT_DRAW:
        more["draws"] = {12: Decimal(20_000)}
    return lender(500_000, date(2023, 1, 1), rate_on, payment_of, **more)


def changed(terms):
    """The name of the one field that changes the loan."""
    [name] = terms
    return name


CHANGES = pytest.mark.parametrize(
    "change", [DEFAULT, NEW_PAYMENT, PAUSE, REQUIRED, OPENING, KEPT_DRAW], ids=changed
)
NOTES = pytest.mark.parametrize("note", [A, {}], ids=["whole", "alone"])
NOTES_R = pytest.mark.parametrize("note", [R, {"renewals": R["renewals"]}], ids=["whole", "alone"])


@CHANGES
@NOTES
@pytest.mark.parametrize("year", [360, 365])
def test_rows_that_follow_a_change_match_and_the_loan_keeps_it(change, note, year):
    lines = loan_a(change, year=year)
    audit = check_schedule(lines, **note, **change)
    assert audit.verdict == "match"
    assert getattr(audit.loan, changed(change))
    assert [row.balance for row in amortize(audit.loan).rows] == [each.balance for each in lines]


@CHANGES
@NOTES
@pytest.mark.parametrize("number", [9, 16, 70])
def test_an_overcharge_is_found_in_its_row(change, note, number):
    audit = check_schedule(loan_a(change, overcharge={number: Decimal("41.07")}), **note, **change)
    found = audit.first_difference
    assert (found.number, found.column) == (number, "interest")
    assert found.theirs - found.ours == Decimal("41.07")
    assert (len(audit.wrong), audit.conflicts) == (1, ())


@pytest.mark.parametrize("change", [DEFAULT, NEW_PAYMENT, PAUSE, REQUIRED, OPENING], ids=changed)
@NOTES
def test_rows_that_ignore_a_change_conflict_with_it(change, note):
    audit = check_schedule(loan_a(), **note, **change)
    assert (audit.verdict, audit.conflicts) == ("differs", (changed(change),))


def test_default_interest_of_other_points_is_set_beside_the_notes():
    audit = check_schedule(loan_a(DEFAULT, points=5), **A, **DEFAULT)
    assert audit.conflicts == ("rate_adds",)
    assert (audit.first_difference.number, audit.first_difference.ours) == (15, Decimal("3422.09"))


def test_another_new_payment_is_set_beside_the_notes():
    audit = check_schedule(loan_a(NEW_PAYMENT, new_payment=6600), **A, **NEW_PAYMENT)
    assert audit.conflicts == ("payment_changes",)
    assert audit.first_difference == (25, "payment", 6600, 6500)


@NOTES_R
@pytest.mark.parametrize("year", [360, 365])
@pytest.mark.parametrize("count", [120, 70])
def test_a_renewed_loan_matches(note, year, count):
    audit = check_schedule(loan_r(year=year)[:count], **note)
    assert (audit.verdict, audit.reproduced) == ("match", True)
    assert (audit.loan.first_maturity.year, audit.loan.last_due_date.year) == (2026, 2031)


def test_the_first_row_of_a_rate_that_was_not_typed_is_in_doubt():
    lines = loan_r(overcharge={61: Decimal(400)})
    assert check_schedule(lines, renewals=R["renewals"]).verdict == "ambiguous"
    assert [row.number for row in check_schedule(lines, **R).wrong] == [61]


@NOTES_R
@pytest.mark.parametrize("number", [30, 62, 90])
def test_an_overcharge_is_not_laid_on_the_renewal(note, number):
    audit = check_schedule(loan_r(overcharge={number: Decimal(400)}), **note)
    assert [row.number for row in audit.wrong] == [number]
    assert not audit.conflicts


@NOTES_R
@pytest.mark.parametrize("payment", ["3715.41", "4500"])
def test_another_payment_after_the_renewal_conflicts_with_it(note, payment):
    audit = check_schedule(loan_r(Decimal(payment)), **note)
    assert audit.conflicts == ("renewals",)
    assert audit.first_difference == (61, "payment", Decimal(payment), Decimal("4483.97"))


@pytest.mark.parametrize("year", [360, 365])
@pytest.mark.parametrize("first", [1, 61])
def test_the_schedule_of_the_renewal_alone_matches(year, first):
    lines = [line._replace(number=n) for n, line in enumerate(loan_r(year=year)[60:], first)]
    assert check_schedule(lines, **R).verdict == "match"


@NOTES_R
def test_a_history_runs_on_past_the_first_maturity(note):
    lines, balance, since = [], Decimal(600_000), date(2021, 6, 1)
    for number in range(1, 67):
        day = months_after(date(2021, 6, 1), number) + timedelta(number * number % 7)
        at_new_rate = max((day - max(since, date(2026, 6, 1))).days, 0)
        rate_days = Decimal("4.25") * (day - since).days + Decimal("2.85") * at_new_rate
        charged = interest(balance, rate_days, 1, 360)
        paid = Decimal("4483.97" if number > 60 else "3715.41")
        balance, since = balance - paid + charged, day
        lines.append(Line(date=day, payment=paid, interest=charged, balance=balance))
    audit = check_schedule(lines, **note)
    assert (audit.verdict, audit.loan.last_due_date) == ("match", date(2031, 6, 1))


NINETY_DAYS = {"term": 90, "term_unit": "days"}
SHORT = {"principal": "100000", "rate": "8", "start": "2026-01-15", **NINETY_DAYS}


def single_payment(days, charged):
    day, lent = date(2026, 1, 15) + timedelta(days), Decimal(100_000)
    cells = {"payment": lent + charged, "interest": Decimal(charged), "principal": lent}
    return [Line(1, day, balance=Decimal(0), **cells)]


@pytest.mark.parametrize("note", [SHORT, NINETY_DAYS | {"rate": "8"}], ids=["whole", "rate"])
def test_a_term_in_days(note):
    audit = check_schedule(single_payment(90, 100_000 * 8 * 90 // 36_000), **note)
    assert (audit.verdict, audit.loan.last_due_date) == ("match", date(2026, 4, 15))


def test_another_number_of_days_conflicts_with_the_term():
    audit = check_schedule(single_payment(99, 100_000 * 8 * 99 // 36_000), **SHORT)
    assert (audit.verdict, audit.conflicts) == ("differs", ("term",))


def test_days_alone_ask_for_the_start():
    with pytest.raises(Undecided) as asked:
        check_schedule(single_payment(90, 2000), **NINETY_DAYS)
    assert asked.value.field == "start"


@pytest.mark.parametrize(("free", "ours"), [("0", 4000), ("10", 1500)])
def test_a_premium_is_checked_by_the_note(free, ours):
    def audit(premium):
        first, second = loan_a()[:2]
        extra = {"extra": Decimal(80_000), "premium": Decimal(premium)}
        lines = [first, second._replace(balance=second.balance - 80_000, **extra)]
        return check_schedule(lines, **A, premium="5,3,1", premium_free=free)

    assert audit(ours).verdict == "match"
    assert audit(4100).first_difference == (2, "premium", 4100, ours)


def test_one_missed_payment_draws_one_charge_under_the_current_rule():
    def audit(charged_in, rule):
        lines, balance, since = [], Decimal(500_000), date(2023, 1, 1)
        for month in (2, 4, 5, 6, 7, 8):
            day, paid = date(2023, month, 1), Decimal("5551.03")
            charged = interest(balance, 6, (day - since).days, 360)
            balance, since = balance - paid + charged, day
            fee = Decimal("277.55") if month in charged_in else None
            lines.append(
                Line(date=day, payment=paid, interest=charged, balance=balance, charge=fee)
            )
        return check_schedule(lines, **A, late_fee="5:10", late_rule=rule)

    assert audit({4}, "current").verdict == "match"
    assert audit({4, 5, 6}, "oldest").verdict == "match"
    assert audit({4, 5, 6}, "current").first_difference[1:] == ("charge", Decimal("277.55"), 0)


@pytest.mark.parametrize("left_out", ["", "amortization"])
def test_the_payment_after_a_renewal_is_explained(left_out):
    found = explain_payment("4483.97", **{name: R[name] for name in R if name != left_out})
    assert (found.verdict, found.fits[0].number, found.fits[0].loan.span) == ("match", 61, 240)


def test_a_payment_is_set_beside_the_renewals_if_that_is_nearest():
    found = explain_payment("4500", **R)
    assert (found.verdict, found.nearest.number) == ("differs", 61)
    assert found.nearest.gap == Decimal("16.03")


@pytest.mark.parametrize("left_out", ["", "start"])
def test_a_single_payment_is_explained(left_out):
    note = {name: SHORT[name] for name in SHORT if name != left_out}
    assert "actual/360" in [fit.loan.day_count for fit in explain_payment("102000", **note).fits]
    assert explain_payment("102100", **note).verdict == "differs"
