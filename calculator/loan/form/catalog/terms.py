"""The main fields, and the others that a note may have."""

from decimal import Decimal

from calculator.loan.form.catalog import changes, kinds, servicing
from calculator.loan.form.catalog.records import checked, chosen, length, typed
from calculator.text import parsing


def _number_of(text: str) -> Decimal:
    """A length less its unit, which the form reads beside the other lengths."""
    return parsing.length(text)[0]


MAIN = (
    typed(
        "principal", "Loan amount", parsing.amount, title="Amount", missing="Type the loan amount."
    ),
    typed(
        "rate",
        "Rate",
        parsing.percent,
        unit_in_words="% a year",
        implied=lambda loan: loan.floats_from_start,
        in_link="Required, unless an index sets it from the start.",
        missing="Type the rate.",
    ),
    typed("term", "Term", _number_of, say=length, missing="Type the term."),
    chosen(
        "term_unit", "Counted in", {unit: unit for unit in ("years", "months", "payments", "days")}
    ),
    typed("start", "Start date", parsing.day, missing="Type the first day of interest."),
    chosen(
        "frequency",
        "Payments",
        {
            "weekly": "Weekly",
            "biweekly": "Every two weeks",
            "semimonthly": "Twice a month",
            "monthly": "Monthly",
            "bimonthly": "Every two months",
            "quarterly": "Quarterly",
            "semiannual": "Twice a year",
            "annual": "Yearly",
        },
    ),
    chosen(
        "day_count",
        "Day count",
        {
            "actual/360": "365/360: actual days ÷ 360",
            "actual/365": "365/365: actual days ÷ 365",
            "actual/actual": "365/365 (366 in leap years)",
            "30/360": "30/360: 30-day months ÷ 360",
            "periodic/365": "Periodic (TValue): odd days ÷ 365",
            "periodic/360": "Periodic (TValue): odd days ÷ 360",
        },
        help="How the note turns days into interest.",
        aliases={"365/360": "actual/360", "365/365": "actual/365", "360/360": "30/360"},
    ),
    chosen(
        "payment_method",
        "Payment method",
        {
            "standard": "Standard formula",
            "level": "Level, as most banks size it",
            "adjusted": "Adjusted: rate × 365/360",
            "fixed_principal": "Fixed principal plus interest",
            "interest_only": "Interest only",
        },
        help="Calculators use standard; most banks, level.",
    ),
)

_BALLOON = (
    typed(
        "amortization",
        "Amortization",
        _number_of,
        say=length,
        help="Longer than the term leaves a balloon.",
        placeholder="same",
    ),
    typed(
        "interest_only",
        "Interest-only payments",
        parsing.number,
        help="How many payments at the start are interest alone.",
    ),
    typed(
        "payment",
        "Payment in the note",
        parsing.amount,
        help="Used instead of sizing one. With fixed principal, its principal part.",
    ),
    typed(
        "residual",
        "Residual",
        parsing.amount,
        help="A set balloon or a lease’s buyout. The payment is sized to leave it.",
    ),
    changes.PRINCIPAL_DUE,
)
_DATES = (
    typed(
        "first_payment",
        "First payment date",
        parsing.day,
        title="First payment",
        help="For payment in advance, as in a lease, give the start date.",
        placeholder="one period after the start",
    ),
    chosen(
        "odd_days",
        "Interest for odd days",
        {"first_payment": "Part of the first period", "closing": "Paid at closing"},
        title="Odd days paid",
        help="The extra days of a long first period.",
    ),
    typed(
        "maturity",
        "Maturity date",
        parsing.day,
        title="Maturity",
        help="Replaces the date of the last payment.",
    ),
    checked(
        "month_end",
        "Pay on the last day of the month",
        title="Due day",
        says="Last of the month",
    ),
    chosen(
        "roll",
        "Due on a weekend or holiday",
        {
            "none": "Leave the date",
            "following": "Next business day",
            "modified_following": "Next, unless in a new month",
        },
        title="Weekends and holidays",
        help="By the Federal Reserve’s calendar.",
    ),
    checked(
        "roll_interest",
        "Interest runs to the moved date",
        title="Interest runs to",
        says="The moved date",
    ),
    kinds.SKIP,
)
_COSTS = (
    typed(
        "fees",
        "Closing fees",
        parsing.amount,
        title="Fees",
        help="Paid at closing. They count in the APR, not in the balance.",
    ),
    typed(
        "points",
        "Points",
        parsing.percent,
        help="Percent of the loan, paid at closing.",
    ),
    typed(
        "escrow",
        "Escrow",
        parsing.amount,
        help="Taxes and insurance collected with each payment.",
    ),
    typed(
        "premium",
        "Prepayment premium",
        parsing.percents,
        help="The penalty on principal prepaid in year 1, 2, … such as 5, 4, 3, 2, 1.",
        longest=1500,
    ),
    typed(
        "premium_free",
        "Free of the premium each year",
        parsing.percent,
        help="The percent of the original amount that you can prepay free in each loan year.",
    ),
)
_ROUNDING = (
    chosen(
        "payment_rounding",
        "Round the payment",
        {"nearest": "To the nearest cent", "up": "Up", "down": "Down"},
        title="Payment rounded",
    ),
    chosen(
        "rounding",
        "Rounding in the schedule",
        {
            "cents": "Round each row to the cent",
            "none": "Round nothing (spreadsheet)",
            "down": "Drop fractions of a cent",
            "per_diem": "Round a day’s interest first",
            "whole": "Round interest to whole dollars",
        },
        title="Rounding",
    ),
    chosen(
        "unpaid_interest",
        "Unpaid interest",
        {"capitalize": "Add it to the balance", "carry": "Carry it (US Rule)"},
        help="When a period’s interest is more than the payment.",
    ),
    typed(
        "currency",
        "Currency",
        parsing.tidy,
        say=lambda code, loan: "",  # Every amount shows it.
        help="A code such as EUR. It changes the sign, not the figures.",
        placeholder="USD",
    ),
)
_COMPOUNDING = chosen(
    "compounding",
    "The rate compounds",
    {
        "none": "With each payment",
        "monthly": "Monthly",
        "semiannual": "Twice a year (Canada)",
        "annual": "Yearly",
    },
    title="Compounding",
    help="Only if the note says so. It needs 30/360 or a periodic day count.",
)

OTHERS = (
    *_BALLOON,
    *_DATES,
    kinds.RATE_CHANGE,
    kinds.EXTRA,
    *changes.ALL,
    *servicing.ALL,
    *_COSTS,
    _COMPOUNDING,
    *_ROUNDING,
)
