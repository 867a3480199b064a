from datetime import date
from decimal import Decimal

import pytest

from calculator.text import parsing


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("$500,000", "500000"),
        ("500 000", "500000"),
        ("\u00a0500\u202f000,50 €\u200b", "500000.50"),
        ("500k", "500000"),
        ("$1.2m", "1200000"),
        ("1,2 M", "1200000"),
        ("1.250 million", "1250000"),
        ("2.5MM", "2500000"),
        ("1.234,56", "1234.56"),
        ("1.234.567", "1234567"),
        ("1,234.56", "1234.56"),
        ("1'234.56", "1234.56"),
        ("₹5,00,000", "500000"),
        ("USD 500000.", "500000"),
        ("US$ 99,5", "99.5"),
        ("５００", "500"),
        ("-$5", "-5"),
        ("($5)", "-5"),
    ],
)
def test_amount(typed, expected):
    assert parsing.amount(typed) == Decimal(expected)


def test_a_short_group_of_digits_gets_a_question():
    with pytest.raises(ValueError, match="Is a digit missing from 1,25,000"):
        parsing.amount("$1,25,000")


def test_an_amount_that_reads_two_ways_gets_a_question():
    with pytest.raises(ValueError, match=r"Does 500\.000 mean 500,000 or 500\?"):
        parsing.amount("500.000")


@pytest.mark.parametrize(
    "typed", ["NaN", "1e999", "inf", "5000,000", "1,2,3", "50 00", "5x", "$", "1_0"]
)
def test_not_an_amount(typed):
    with pytest.raises(ValueError, match="not an amount"):
        parsing.amount(typed)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("6%", "6"),
        (" 6,5 % ", "6.5"),
        ("6,125", "6.125"),
        ("6.125", "6.125"),
        ("6 1/8", "6.125"),
        ("6-1/8%", "6.125"),
        ("6⅛", "6.125"),
        (".5", "0.5"),
        ("0.06", "0.06"),
    ],
)
def test_percent(typed, expected):
    assert parsing.percent(typed) == Decimal(expected)


@pytest.mark.parametrize("typed", ["61/8", "6 1/0", "6.1.2", "six"])
def test_not_a_percent(typed):
    with pytest.raises(ValueError, match="not a percentage"):
        parsing.percent(typed)


@pytest.mark.parametrize("typed", ["3,2.5,1", "3, 2.5, 1", "3-2.5-1", "3% 2.5% 1%", "3; 2,5; 1"])
def test_a_list_of_percents(typed):
    assert parsing.percents(typed) == [3, Decimal("2.5"), 1]


@pytest.mark.parametrize(
    "typed",
    [
        *("2023-01-15", "2023/1/15", "20230115", "2023-01-15T00:00:00", "1/15/2023", "01-15-23"),
        *("15 Jan 2023", "15-Jan-23", "January 15th, 2023", "Sun, Jan. 15 2023", "15.01.2023"),
    ],
)
def test_day(typed):
    assert parsing.day(typed) == date(2023, 1, 15)


def test_the_month_comes_first():
    assert parsing.day("3/4/2024") == date(2024, 3, 4)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("30 February 2023", "no such date"),
        ("13/13/2023", "no such date"),
        ("Jan 2023", "not a full date"),
        ("1/15", "not a full date"),
        ("1/15/202", "not a full date"),
        ("23-01-15", "Jan 23, 2015 or Jan 15, 2023"),
        ("13/1/24", "Jan 13, 2024 or Jan 24, 2013. Type the year with four digits"),
        ("31/2/45", "no such date"),
        ("3.4.2024", "Apr 3 or Mar 4"),
    ],
)
def test_a_date_is_never_guessed(typed, words):
    with pytest.raises(ValueError, match=words):
        parsing.day(typed)


def test_a_short_date_with_one_possible_reading_is_read():
    assert parsing.day("13/1/99") == date(1999, 1, 13)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("2½, 1", "2.5 1"),
        ("2½,1½,½", "2.5 1.5 0.5"),
        ("1 1/2", "1.5"),
        ("1-1/2", "1.5"),
        ("1/2", "0.5"),
        ("3, 2 1/2, 1 1/4", "3 2.5 1.25"),
        ("2 1/2% 1 1/2%", "2.5 1.5"),
        ("2 percent, 1 percent", "2 1"),
        ("5/4/3/2/1", "5 4 3 2 1"),
        ("2,1", "2 1"),
    ],
)
def test_a_list_reads_its_figures_as_a_single_field_does(typed, expected):
    assert parsing.percents(typed) == list(map(Decimal, expected.split()))


@pytest.mark.parametrize(
    "typed", ["2 1 1/2", "2½ 1", "3-2-1/2", "2,5 1,5", "2,5%", "1,05", "2. 5", "5²", "3,,1"]
)
def test_a_list_that_reads_two_ways_is_not_guessed(typed):
    with pytest.raises(ValueError):
        parsing.percents(typed)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("10", (10, None)),
        ("2½ years", (Decimal("2.5"), "years")),
        ("10 years 6 months", (126, "months")),
        ("10 yrs, and 6 mos.", (126, "months")),
        ("10y6m", (126, "months")),
        ("60 payments", (60, "payments")),
    ],
)
def test_length(typed, expected):
    assert parsing.length(typed) == expected


def test_a_length_in_another_unit_is_told_the_ones_that_work():
    with pytest.raises(ValueError, match="10 years 6 months"):
        parsing.length("26 weeks")
