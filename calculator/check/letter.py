"""A finding as one page for the lender, in the borrower's voice."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from calculator.check import layers
from calculator.check import payment as check_payment
from calculator.check import rows as check_rows
from calculator.check.report import cell, more_or_less, periods, terms, terms_shown
from calculator.check.workings import Working, workings
from calculator.loan import labels, wording
from calculator.text import formatting
from engine import Loan, cents
from engine.basics import words
from engine.basics.money import exact
from engine.check import Audit, Explanation
from engine.check.explanation import Fit
from engine.check.notes import AMENDMENTS
from engine.check.states import Interest

# What one page holds, in characters of arithmetic. A difference's frame takes two lines' worth.
_MOST_CHARACTERS = 1000
_FRAME = 150
_APPLIED = {
    "received": ", up to the day that each payment arrived",
    "billed": ", as billed through each due date",
    "due": ", with each payment counted on its due date",
}


class Letter(NamedTuple):
    subject: str
    opening: list[str]
    workings: list[Working]
    closing: list[str]
    # The lender's rows around the first difference.
    table: check_rows.Table | None = None


@exact
def about_rows(audit: Audit, known: Mapping[str, Any]) -> Letter:
    what = "payment history" if audit.is_history else "schedule"
    every = sum(1 if audit.note else len(row.differences) for row in audit.wrong)
    shown = list(_as_many_as_fit(workings(audit)))
    closing = list(_totals(audit))
    if every > len(shown):
        closing.insert(0, f"The arithmetic covers {len(shown)} of the {every:,} differences.")
    closing.append(f"Please explain the difference, or correct it and send me a new {what}.")
    first = audit.rows.index(audit.wrong[0])
    table = check_rows.table(audit, audit.rows[max(first - 1, 0) : first + 2])
    opening = list(_opening(audit, what, known))
    return Letter(f"A question about my loan’s {what}", opening, shown, closing, table)


def _opening(audit: Audit, what: str, known: Mapping[str, Any]) -> Iterator[str]:
    days = [row.line.date for row in audit.rows if row.line.date]
    span = f", from {words.day(days[0])} to {words.day(days[-1])}" if days else ""
    count = f"{len(audit.wrong):,} {'differs' if len(audit.wrong) == 1 else 'differ'}"
    rows = words.plural(len(audit.rows), "row")
    yield f"I checked {rows} of your {what}{span}. Of these, {count} from my figures."
    if audit.note and audit.loan:
        said = terms(audit.note.loan, audit.conflicts)
        shown = terms_shown(audit.loan, audit.note.loan, audit.conflicts)
        yield f"My note says {said}, but your rows show {shown}. My figures are by the note."
    elif audit.rule and (held := len(audit.having(Interest.HELD))):
        whose = "my note’s rate, " if known.keys() & {"rate", "index"} else ""
        applied = _APPLIED[audit.rule.apply] if audit.is_history else ""
        yield (
            f"Your interest in {words.plural(held, 'row')} follows {whose}"
            f"{layers.rule_in_words(audit.rule, audit.rows)}{applied}. My figures use the same "
            "rule, and your own balances."
        )


def _as_many_as_fit(every: list[Working]) -> Iterator[Working]:
    """The first few. A rate that moves daily can give one sum that is too long by itself."""
    room = _MOST_CHARACTERS
    for place, working in enumerate(every):
        room -= _FRAME + sum(map(len, working.steps))
        if place and room < 0:
            return
        yield working._replace(steps=list(map(_shortened, working.steps)))


def _shortened(step: str) -> str:
    if len(step) <= _MOST_CHARACTERS:
        return step
    head = step[:_MOST_CHARACTERS].rpartition(" + ")[0]
    return f"{head} + the later days, each worked the same way = {step.rpartition(' = ')[2]}"


def _totals(audit: Audit) -> Iterator[str]:
    if audit.note:
        if audit.extra_cost:
            cost = more_or_less(audit.extra_cost)
            yield f"Over the whole loan, your terms come to {cost} interest."
    elif gap := audit.total_difference("interest"):
        said = f"In all, you show {more_or_less(gap)} interest than I do."
        if since := audit.cost_since:
            said += (
                f" That went into the balance, and has meant {more_or_less(since)} interest since: "
                f"{words.amount(abs(gap + since))} in all, by the last row."
            )
        yield said


@exact
def about_payment(found: Explanation, nearest: Fit) -> Letter:
    loan, schedule = nearest.loan, nearest.schedule
    escrow = f", without the escrow of {words.amount(found.escrow)}" if found.escrow else ""
    opening = [
        f"My note is for {formatting.money(loan.advances, loan.currency)}, over "
        f"{periods(loan, loan.payment_count)} from {words.day(loan.start)}, at "
        f"{wording.rate(loan)}. Its payment is {words.amount(found.payment)}{escrow}."
    ]
    sums, closing = [], []
    manner = check_payment.manner(loan)
    if nearest.gap:
        steps = list(_formula(loan, cell(found.payment - nearest.gap)))
        if nearest.number:
            changes = terms(loan, [name for name in AMENDMENTS if getattr(loan, name)])
            manner, steps = f"from {changes}", []
        opening.append(f"I cannot reproduce that payment. The nearest that I get is {manner}.")
        ours = found.payment - nearest.gap
        shown = cell(found.payment), cell(ours), more_or_less(nearest.gap)
        sums.append(Working("The payment", steps, *shown))
    else:
        opening += [f"That payment is {manner}.", *_formula(loan, cell(found.payment))]
    if found.conflicts:
        closing.append("That is not how the note says to calculate the payment.")
    if gap := nearest.balloon_gap:
        last = schedule.rows[-1]
        ours = cents(last.payment)
        step = f"Balance {cell(last.principal)} + interest {cell(last.interest)} = {cell(ours)}"
        title = f"The last payment, {words.day(last.date)}"
        sums.append(Working(title, [step], cell(ours + gap), cell(ours), more_or_less(gap)))
    closing.append("Please tell me how you calculated this, and send me the loan’s schedule.")
    return Letter("A question about my loan’s payment", opening, sums, closing)


def _formula(loan: Loan, payment: str) -> Iterator[str]:
    """The sum behind a payment, where a line can hold it."""
    events = loan.draws or loan.skips or loan.extras or loan.rate_changes or loan.resets
    plain = not (events or loan.residual or loan.in_advance or loan.compounding != "none")
    amount, rate = words.amount(loan.principal), formatting.percent(loan.rate)
    if plain and loan.rate and loan.payment_method in ("standard", "adjusted"):
        adjusted = loan.payment_method == "adjusted" and loan.day_count == "actual/360"
        yearly = f"{rate} × 365 ÷ 360" if adjusted else rate
        yield f"i = {yearly} ÷ {loan.per_year}"
        yield f"{amount} × i ÷ (1 − (1 + i)^−{loan.span}) = {payment}"
    elif plain and loan.payment_method == "level":
        yield (
            f"{words.plural(loan.span, 'payment')} of {payment} repay {amount} evenly, with each "
            f"period’s interest at {rate} on {labels.DAY_COUNT[loan.day_count]} from "
            f"{words.day(loan.start)}."
        )
