"""The lender check on payment histories that an independent bank worked out."""

from decimal import Decimal
from urllib.parse import urlsplit

import pytest

from tests.arithmetic import half_up
from tests.check.asking import api
from tests.histories import EVENTS, History, history
from tests.lenders import AMOUNT, RATE, TITLES, bank_rows, cells, delimited

WAYS = ["received", "billed", "due"]
TOO_MUCH = Decimal("63.18")


@pytest.mark.parametrize("events", [(), *((event,) for event in EVENTS), EVENTS], ids="+".join)
@pytest.mark.parametrize("apply", WAYS)
def test_a_sound_history_matches_and_its_way_of_applying_payments_is_named(apply, events):
    bank = history(len(apply) + len("".join(events)), apply, events)
    reply = api(bank.csv())
    assert (reply["verdict"], reply["apply"]) == ("match", apply)
    loan = reply["loan"]
    assert (Decimal(loan["rate"]), loan["day_count"]) == (bank.rate, f"actual/{bank.year}")


@pytest.mark.parametrize("number", [1, 8, 13, 20])
@pytest.mark.parametrize("apply", WAYS)
def test_an_overcharge_is_found_among_every_kind_of_row(apply, number):
    reply = api(history(number, apply, EVENTS, {number: TOO_MUCH}).csv())
    assert (reply["verdict"], reply["rows_differing"]) == ("differs", 1)
    assert Decimal(reply["interest_difference"]) == TOO_MUCH


def test_the_cost_of_an_overcharge_since_is_what_it_has_added_to_the_balance():
    sound, faulty = history(3), history(3, overcharge={4: Decimal(900)})
    since = faulty.postings[-1].balance - sound.postings[-1].balance - 900
    # Each of the sixteen later rows rounds once.
    assert abs(Decimal(api(faulty.csv())["cost_since"]) - since) <= Decimal("0.16") < since


@pytest.mark.parametrize("apply", WAYS)
def test_a_history_opens_as_a_loan_with_its_payments_made(client, apply):
    bank = history(5, apply, ("reversal", "late charge", "split"))
    query = urlsplit(api(bank.csv())["link"]).query
    rows = client.get(f"/api/v1/schedule?{query}").json()["rows"]
    last = bank.postings[-1]
    assert (rows[19]["date"], Decimal(rows[19]["balance"])) == (str(last.day), last.balance)


def test_a_bank_that_gives_no_credit_for_an_early_payment_is_not_accused():
    bank = history(0, "billed")
    credited, postings, shift = bank.postings, bank.postings[:1], 0
    for earlier, before, row in zip(credited[:1] + credited, credited, credited[1:], strict=False):
        due = credited[0].day.day
        days = due - before.day.day if before is not earlier and 0 < due - before.day.day < 4 else 0
        kept = half_up(before.principal * bank.rate * days / 100 / bank.year)
        shift += kept
        figures = row.principal - kept, row.interest + kept, row.balance + shift
        postings.append(row._make([*row[:3], *figures]))
    assert shift
    assert api(History(bank.rate, bank.year, postings).csv())["verdict"] != "differs"


def test_rule_of_78_is_neither_matched_nor_accused():
    rows, owed, charge = [], AMOUNT, half_up(AMOUNT * RATE * 3 / 100)
    payment = half_up((AMOUNT + charge) / 36)
    for row in bank_rows():
        earned = half_up(charge * (37 - row.number) / 666)
        owed -= payment - earned
        rows.append(row._make([*row[:2], payment, earned, payment - earned, owed]))
    reply = api(delimited([TITLES, *cells(rows)]))
    assert (reply["verdict"], reply["rows_tested"]) == ("ambiguous", 0)
    assert [layer["state"] for layer in reply["layers"]] == ["held", "held", "open", "open"]
