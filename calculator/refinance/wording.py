"""The answer to “Should I refinance?”, and what it takes for granted."""

from datetime import date
from decimal import Decimal

from calculator.loan import summary
from calculator.text import formatting
from engine import Ledger, Refinance, Schedule, standing
from engine.analysis.horizon import TOLERANCE
from engine.analysis.refinance import Wait
from engine.analysis.standing import assumes_nothing_paid
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.conventions.frequency import add_months

# A step down that is further off than this is mentioned only if waiting for it pays.
_SOON_MONTHS = 6
# Two loans are repaid at one pace if their average balances differ by less than this share.
_SAME_PACE = Decimal("0.005")
# Where the pace decides nothing, it is mentioned only beyond this.
_NEAR_PACE = Decimal("0.025")


def money(found: Refinance, amount: Decimal) -> str:
    """Without its sign, which the words around it give."""
    return formatting.money(amount.copy_abs(), found.new.schedule.loan.currency)


def money_disagrees(found: Refinance) -> bool:
    """Whether the better choice is the one that costs more money by the horizon."""
    return found.saving < 0 if found.better == "refinance" else found.saving > 0


def answer(found: Refinance) -> str:
    """One sentence. It is in rates where the money alone would point the other way."""
    by = f"by {words.day(found.horizon)}"
    old, new = formatting.rate(found.kept.rate), formatting.rate(found.new.rate)
    if found.has_matured:
        return _answer_after_maturity(found)
    if money_disagrees(found):
        if found.better == "refinance":
            return f"Refinance: the new loan costs {new} a year, against {old} to keep yours."
        return f"Keep your loan: it costs {old} a year, against {new} to refinance."
    if found.better == "refinance" and found.saving:
        return f"Refinance: after all costs, you save {money(found, found.saving)} {by}."
    if found.better == "refinance":
        return f"Refinance: it costs the same {by}, and you have the money for longer."
    if not found.saving:
        return f"Keep your loan: refinancing saves nothing {by}."
    if found.new.schedule.loan.principal > found.payoff.principal + found.upfront:
        return f"Keep your loan, unless you need the cash: it costs {old} a year, against {new}."
    return f"Keep your loan: refinancing costs {money(found, found.saving)} more {by}."


def _answer_after_maturity(found: Refinance) -> str:
    old, new = formatting.rate(found.kept.rate), formatting.rate(found.new.rate)
    if found.better == "refinance":
        return f"Refinance: your loan has matured, and a new one costs {new} a year, not {old}."
    return (
        f"Your loan has matured, so refinance unless your lender renews it: at today’s terms it "
        f"costs {old} a year, against {new}."
    )


@exact
def explanation(found: Refinance) -> str:
    """Why the saving is not the whole story, where the two loans do not lend alike."""
    more = found.new.schedule.loan.principal - found.payoff.principal
    amount, by = money(found, found.saving), f"by {words.day(found.horizon)}"
    if money_disagrees(found) and found.better == "refinance":
        return (
            f"You pay {amount} more {by} because {_why_more(found, more)}. Each dollar that you "
            "borrow costs less, with all costs counted."
        )
    if money_disagrees(found):
        return (
            f"Refinancing pays {amount} less {by}, but {_why_less(found, more)}. Each dollar that "
            "you borrow would cost more, with all costs counted."
        )
    return " ".join(filter(None, [_about_amount(found, more), _about_pace(found)]))


def _about_amount(found: Refinance, more: Decimal) -> str:
    if more > found.upfront:
        return f"The figures count the interest on the {money(found, more)} more that you borrow."
    if more < 0 < found.saving:
        return f"Part of the saving comes from the {money(found, more)} that you pay down."
    return ""


def _about_pace(found: Refinance) -> str:
    slower, old, new = _slower_by(found), found.kept.rate, found.new.rate
    costs_the_same = old is not None and new is not None and abs(old - new) <= TOLERANCE
    if found.saving > 0 and slower < -_SAME_PACE and costs_the_same:
        return "The saving comes from repaying faster. Each dollar that you borrow costs the same."
    if found.saving > 0 and slower < -_NEAR_PACE:
        return "Part of the saving comes from repaying faster."
    if slower > _NEAR_PACE and found.payment_new < found.payment_now:
        return "The new loan is repaid more slowly, which lowers the payment but adds interest."
    return ""


@exact
def about_balloon(found: Refinance, closing_costs: Decimal) -> str:
    """Keeping a loan to its balloon may only put the costs of a new loan off."""
    kept = found.kept.schedule
    is_horizon = kept.rows[-1].date == found.horizon and not found.has_matured
    if found.better != "keep" or not is_horizon or not closing_costs:
        return ""
    if not (balloon := summary.balloon(kept)):
        return ""
    apart = found.saving + closing_costs
    result = f"costs {money(found, apart)} more" if apart < 0 else f"saves {money(found, apart)}"
    return (
        f"Your loan has a balloon of {money(found, balloon)} on {words.day(found.horizon)}. If you "
        "will need a new loan to pay it, keeping only puts the closing costs off. Apart from them, "
        f"refinancing now {result} by then."
    )


def _why_more(found: Refinance, more: Decimal) -> str:
    reasons, repaid = [], found.kept.schedule.rows[-1].date
    if more > 0:
        reasons.append(f"you borrow {money(found, more)} more")
    if repaid < found.horizon:
        reasons.append(f"your loan would have been repaid on {words.day(repaid)}")
    elif _slower_by(found) > _SAME_PACE:
        reasons.append("you repay more slowly")
    return " and ".join(reasons) or "you have more of the money for longer"


def _why_less(found: Refinance, more: Decimal) -> str:
    reasons = []
    if more < 0:
        reasons.append(f"you pay {money(found, more)} down")
    if any(draw.date > found.payoff.on for draw in found.kept.schedule.loan.draws):
        reasons.append("it leaves out your later draws")
    elif _slower_by(found) < -_SAME_PACE:
        reasons.append("you repay faster")
    if not reasons:
        return "its costs come now and its savings only later"
    return f"only because {' and '.join(reasons)}"


def _slower_by(found: Refinance) -> Decimal:
    """How much more of its amount the new loan leaves owing, on average, than the old one."""
    days = [found.payoff.on, *(saving.day for saving in found.savings[:-1])]

    def share_owed(schedule: Schedule, amount: Decimal) -> Decimal:
        return sum(map(Ledger(schedule).balance, days), ZERO) / len(days) / amount

    new = found.new.schedule
    old = share_owed(found.kept.schedule, found.payoff.principal)
    return share_owed(new, new.loan.advances) - old


def about_waiting(found: Refinance, wait: Wait | None) -> str:
    if wait is None:
        return ""
    if wait.gain <= 0 and wait.until > add_months(found.payoff.on, _SOON_MONTHS):
        return ""
    step = f"drops to {formatting.percent(wait.percent)}" if wait.percent else "ends"
    said = (
        f"Your prepayment penalty {step} on {words.day(wait.until)}. Waiting until then saves "
        f"{money(found, wait.premium_saved)} of it"
    )
    if wait.gain <= 0:
        return f"{said}, but the interest until then leaves you {money(found, wait.gain)} behind."
    said += f", and leaves you {money(found, wait.gain)} better off than refinancing on this date"
    if found.new.schedule.loan.principal > found.payoff.principal + found.upfront:
        said += " (partly because you get the cash later)"
    total = found.saving + wait.gain
    if total < 0 and found.better == "keep":
        return f"{said}. Even then, refinancing costs {money(found, total)} more than keeping."
    if found.better == "keep":
        said += f" and {money(found, total)} better off than keeping the loan"
    return f"{said}, if the same terms are still on offer."


def basis(old: Schedule, found: Refinance) -> list[str]:
    on, through = found.payoff.on, old.loan.as_paid_through
    said = [_about_horizon(old, found)]
    if through and assumes_nothing_paid(old, on):
        said.append(f"The payoff assumes that nothing was paid after {words.day(through)}.")
    elif not through or through < on:
        said.append(f"Payments due through {words.day(on)} count as made.")
    if through and not found.has_matured and (past_due := standing(old, on).past_due):
        said.append(
            f"The payoff includes {money(found, past_due)} that is past due. Keeping the loan "
            "means catching that up."
        )
    for name, schedule in (
        ("Your loan", found.kept.schedule),
        ("The new loan", found.new.schedule),
    ):
        if (known := summary.assumed_after(schedule) or date.max) < found.horizon:
            said.append(f"{name} floats, and its rates after {words.day(known)} are assumed.")
    return said


def _about_horizon(old: Schedule, found: Refinance) -> str:
    horizon = words.day(found.horizon)
    if found.has_matured:
        rate = formatting.percent(found.kept.schedule.loan.rate)
        return (
            f"Your loan matured on {words.day(old.loan.last_due_date)}, so keeping it needs your "
            f"lender’s consent. It is compared as if it ran on to {horizon} at {rate}, interest "
            "only."
        )
    if found.exit:
        return f"Both loans are compared to {horizon}, and paid off then with any penalty."
    first = "your loan" if found.kept.schedule.rows[-1].date == found.horizon else "the new loan"
    return f"Both loans are compared to {horizon}, when {first} ends."
