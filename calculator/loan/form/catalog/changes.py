"""What changes a loan's terms while it runs, and the fees that a lender adds."""

from decimal import Decimal

from calculator.loan.form.catalog.records import Kind, typed
from calculator.text import formatting, parsing
from calculator.text.fields import Typed
from engine import Charge, PaymentChange, PrincipalDue, RateAdd, Renewal
from engine.basics import words
from engine.terms.changes import NewPayment

_DATE = Typed("Date", parsing.day, missing="Type its date.")
_AMOUNT = Typed("Amount", parsing.amount, missing="Type its amount.")
_PAYMENT_WORDS: dict[str, NewPayment] = {
    "interest": "interest",
    "interest only": "interest",
    "interest-only": "interest",
    "resize": "resize",
    "sized again": "resize",
}


def new_payment(typed_text: str) -> NewPayment:
    """An amount, “interest” or “resize”."""
    word = _PAYMENT_WORDS.get(parsing.tidy(typed_text).lower())
    return word or parsing.amount(typed_text)


def in_months(typed_text: str) -> Decimal:
    """120, 120 months or 10 years."""
    number, unit = parsing.length(typed_text)
    if unit not in (None, "months", "years"):
        raise ValueError(f"This says {unit}. Type months or years.")
    return number * 12 if unit == "years" else number


def _new_payment_written(payment: NewPayment, currency: str) -> str:
    return formatting.typed_money(payment, currency) if isinstance(payment, Decimal) else payment


def _renewal(renewal: Renewal, currency: str) -> str:
    span = f", amortized over {words.plural(renewal.months, 'month')}" if renewal.months else ""
    return f"on {words.day(renewal.date)} to {words.day(renewal.maturity)}{span}"


def _payment_change(change: PaymentChange, currency: str) -> str:
    if change.payment == "interest":
        payment = "interest only"
    elif change.payment == "resize":
        payment = "sized again"
    else:
        payment = formatting.money(change.payment, currency) if change.payment else "no payment"
    return f"{payment} from {words.day(change.date)}"


def _principal_due(due: PrincipalDue, currency: str) -> str:
    amount = formatting.money(due.amount, currency)
    if due.months:
        return f"{amount} every {words.plural(due.months, 'month')} from {words.day(due.date)}"
    return f"{amount} on {words.day(due.date)}"


def _rate_add(add: RateAdd, currency: str) -> str:
    points = f"{words.plural(abs(add.points), 'point')} {'less' if add.points < 0 else 'more'}"
    until = f" until {words.day(add.until)}" if add.until else ""
    return f"{points} from {words.day(add.date)}{until}"


def _charge(charge: Charge, currency: str) -> str:
    waived = " waived" if charge.amount < 0 else ""
    return f"{formatting.money(abs(charge.amount), currency)}{waived} on {words.day(charge.date)}"


RENEWAL = Kind(
    "renewals",
    title="Renewals",
    record=Renewal,
    columns={
        "date": _DATE,
        "maturity": Typed("New maturity", parsing.day, missing="Type its new maturity."),
        "months": Typed("Months to amortize", in_months, placeholder="what is left"),
    },
    say=_renewal,
    example="6/1/2026  6/1/2031\n6/1/2031  6/1/2036  120",
    help="On or before the maturity. The payment is sized again, over any months that you give.",
)
PAYMENT_CHANGE = Kind(
    "payment_changes",
    title="Payment changes",
    record=PaymentChange,
    columns={
        "date": _DATE,
        "payment": Typed(
            "New payment",
            new_payment,
            write=_new_payment_written,
            missing="Type its amount, “interest” or “resize”.",
        ),
        "agreed": Typed("Agreed on", parsing.day, placeholder="in the note"),
    },
    say=_payment_change,
    example="2/1/2025  $6,500\n4/1/2026  interest\n10/1/2026  resize",
    help="An amount, “interest” for interest only, or “resize” to have it worked out again.",
)
PRINCIPAL_DUE = Kind(
    "principal_due",
    title="Required principal",
    record=PrincipalDue,
    columns={
        "date": _DATE,
        "amount": _AMOUNT,
        "months": Typed("Months between", in_months, placeholder="just once"),
    },
    say=_principal_due,
    example="1/1/2027  $50,000  12",
    help="Principal that the note requires on top of an installment. It bears no penalty.",
)
RATE_ADD = Kind(
    "rate_adds",
    title="Default interest or a new margin",
    record=RateAdd,
    columns={
        "date": _DATE,
        "points": Typed("Points", parsing.percent, missing="Type its points.", unit="%"),
        "until": Typed("Until", parsing.day, placeholder="the end"),
    },
    say=_rate_add,
    example="3/11/2024  4  6/1/2024\n1/1/2026  -0.25",
    help="Points on top of the rate, past any floor or ceiling. They can be negative.",
)
CHARGE = Kind(
    "charges",
    title="Fees and waivers",
    record=Charge,
    columns={"date": _DATE, "amount": _AMOUNT},
    say=_charge,
    example="6/1/2026  $1,500\n2/20/2026  -$148.38",
    help="A lender’s fee, owed as a late charge is. A negative amount waives one.",
)
OPENING_INTEREST = typed(
    "opening_interest",
    "Interest already accrued",
    parsing.amount,
    title="Accrued at the start",
    help="For a loan that began earlier. The loan amount is then its balance on the start date.",
)

ALL = (RENEWAL, PAYMENT_CHANGE, RATE_ADD, OPENING_INTEREST)
