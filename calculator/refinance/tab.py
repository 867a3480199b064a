"""What the Refinance tab shows: the answer, its figures, and the two loans side by side."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypedDict

from calculator.documents.chart import Chart
from calculator.loan import index_notice, labels, links
from calculator.loan.notices import Note
from calculator.refinance import wording
from calculator.refinance.chart import saving_chart
from calculator.refinance.forms import RefinanceForm
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import LoanError, Refinance, judge
from engine.analysis.rate_course import rate_course
from engine.analysis.refinance import waiting
from engine.analysis.remainder import as_offers
from engine.basics import words
from engine.basics.money import ONE, exact

_NAMES = ("Keep my loan", "Refinance")


class Pair(NamedTuple):
    """A row of the table that sets keeping beside refinancing."""

    label: str
    keep: str
    refinance: str
    is_total: bool = False


class AsComparison(NamedTuple):
    """`query` is blank where a comparison cannot give the same verdict."""

    query: str
    note: str


class Results(TypedDict):
    """The context of refinance/_results.html."""

    answer: str
    explanation: str
    figures: list[Figure]
    cautions: list[str]
    notes: list[Note]
    saving_chart: Chart
    pairs: list[Pair]
    closing: list[Figure]
    basis: list[str]
    comparison: AsComparison
    asked: dict[str, date | str | None]


@exact
def results(form: RefinanceForm, today: date) -> Results:
    found, old = form.answer, form.schedule
    new = form.new.loan
    cautions = [
        wording.about_waiting(found, waiting(old, new, found)),
        wording.about_balloon(found, new.closing_costs),
    ]
    return Results(
        answer=wording.answer(found),
        explanation=wording.explanation(found),
        figures=[_payment(found), _break_even(found), _saving(found)],
        cautions=[caution for caution in cautions if caution],
        notes=_index_warnings(form, today),
        saving_chart=saving_chart(found),
        pairs=_pairs(found),
        closing=_closing(found, new.closing_costs),
        basis=wording.basis(old, found),
        comparison=_as_comparison(found),
        asked={"on": found.payoff.on, "new": form.new.query(found.payoff), "exit": found.exit},
    )


def _index_warnings(form: RefinanceForm, today: date) -> list[Note]:
    on, new = form.answer.payoff.on, form.new.query(form.answer.payoff)
    note = index_notice.note(form.loan, rate_course(form.schedule), today, until=on)
    if not note or not note.warns:
        return []
    asked = links.encode([("on", str(on)), ("new", new), ("exit", str(form.answer.exit or ""))])
    return [note._replace(change=f"{note.change}&{asked}") if note.change else note]


def _payment(found: Refinance) -> Figure:
    old, new = found.kept.schedule, found.new.schedule
    now, then = (wording.money(found, each) for each in (found.payment_now, found.payment_new))
    if found.has_matured:
        return Figure("New payment", then, "the old loan is due in full")
    if sum(day > found.payoff.on for day in old.periods.paid) == 1:
        return Figure("New payment", then, f"in place of a last payment of {now}")
    if old.loan.frequency != new.loan.frequency:
        ours, theirs = (labels.CHOICES["frequency"][s.loan.frequency].lower() for s in (new, old))
        return Figure("New payment", then, f"{ours}, in place of {now} {theirs}")
    if not (change := found.payment_new - found.payment_now):
        return Figure("Payment stays at", then)
    label = "Payment falls by" if change < 0 else "Payment rises by"
    return Figure(label, wording.money(found, change), f"from {now} to {then}")


def _break_even(found: Refinance) -> Figure:
    costs = f"{wording.money(found, found.upfront)} of costs"
    if found.break_even is None:
        note = f"not by {words.day(found.horizon)}"
        return Figure("Break-even", "None", f"{note}, on {costs}" if found.upfront else note)
    note = f"{costs} earned back" if found.upfront else "no costs to earn back"
    return Figure("Break-even", words.day(found.break_even), note)


def _saving(found: Refinance) -> Figure:
    label = "Added cost" if found.saving < 0 else "Saving"
    return Figure(label, wording.money(found, found.saving), f"by {words.day(found.horizon)}")


def _pairs(found: Refinance) -> list[Pair]:
    old, new, on = found.kept, found.new, found.payoff.on

    def amounts(label: str, keep: Decimal, refinance: Decimal, is_total: bool = False) -> Pair:
        return Pair(label, words.amount(keep), words.amount(refinance), is_total)

    rates = [formatting.percent(each.schedule.loan.rate_on(on)) for each in (old, new)]
    old_last, new_last = old.schedule.rows[-1], new.schedule.rows[-1]
    pairs = [
        amounts("Principal", found.payoff.principal, new.schedule.loan.principal),
        Pair("Rate", rates[0], rates[1]),
        amounts("Next payment", found.payment_now, found.payment_new),
        amounts(
            "Last payment", old_last.payment + old_last.extra, new_last.payment + new_last.extra
        ),
        Pair("Ends", words.day(old_last.date), words.day(new_last.date)),
        amounts(f"Interest to {words.day(found.horizon)}", old.cost.interest, new.cost.interest),
    ]
    keep, leave = (each.cost.fees + each.cost.premium for each in (old, new))
    if keep or leave:
        pairs.append(amounts("Fees and penalties", keep, leave))
    return [
        *pairs,
        amounts("Total cost", old.cost.total, new.cost.total, is_total=True),
        Pair("Effective annual cost", formatting.rate(old.rate), formatting.rate(new.rate), True),
    ]


def _closing(found: Refinance, costs: Decimal) -> list[Figure]:
    """The money that changes hands on the day. The last line is what is left over, or short."""
    quote, lent = found.payoff, found.new.schedule.loan.principal
    lines = {
        "Principal owed": quote.principal,
        "Accrued interest": quote.accrued_interest,
        "Charges owed": quote.late_charges + quote.unused_fee,
        "Prepayment penalty": quote.premium,
        "Closing costs": costs,
        "Less the new loan": -lent,
    }
    short = quote.total + costs - lent
    return [
        *(Figure(label, words.amount(amount)) for label, amount in lines.items() if amount),
        Figure("Cash to you" if short < 0 else "Cash that you bring", words.amount(abs(short))),
    ]


def _as_comparison(found: Refinance) -> AsComparison:
    try:
        offers = as_offers(found)
        verdict = judge(offers, found.exit)
    except LoanError as error:
        return AsComparison("", f"These cannot be opened as two offers. {error.message}")
    if verdict.best != (1 if found.better == "refinance" else 0):
        return AsComparison("", "This is too close to open as two offers with the same verdict.")
    said = ["There you can add other offers, and save or share them."]
    if found.payoff.premium:
        said.append("Your prepayment penalty counts among the new loan’s fees.")
    if offers[0].premium:
        said.append("The penalty’s later steps move to the nearest anniversary of the refinancing.")
    if abs(verdict.offers[0].cost.total - found.kept.cost.total) > ONE:
        said.append("Your loan starts afresh from its balance, so its cost differs somewhat.")
    query = links.comparison_query(zip(_NAMES, offers, strict=True), found.exit)
    return AsComparison(query, " ".join(said))
