"""The time over which a verdict takes the offers, in words."""

from datetime import date, timedelta

from engine import Verdict
from engine.basics import words
from engine.conventions.frequency import add_months


def shared_start(verdict: Verdict) -> date | None:
    """The day on which every offer starts, if there is one."""
    first, *others = {offer.schedule.loan.start for offer in verdict.offers}
    return None if others else first


def cuts_short(verdict: Verdict) -> bool:
    """Whether some offer runs on past its horizon."""
    return any(offer.day < offer.schedule.rows[-1].date for offer in verdict.offers)


def over(verdict: Verdict) -> str:
    """“ over 5 years”, “ if you pay off on …”, or nothing if every offer runs to its end."""
    if verdict.exit:
        return f" if you pay off on {words.day(verdict.exit)}"
    if not cuts_short(verdict):
        return ""
    if length := _whole_months(verdict):
        return f" over {length}"
    if start := shared_start(verdict):
        return f" through {words.day(start + timedelta(verdict.days))}"
    return f" over {words.plural(verdict.days, 'day')}"


def until(verdict: Verdict) -> str:
    """The end of a label such as “Cost to Jan 15, 2032”."""
    if verdict.exit or (shared_start(verdict) and cuts_short(verdict)):
        return f" to {words.day(verdict.offers[0].day)}"
    return over(verdict)


def _whole_months(verdict: Verdict) -> str:
    """The length of the shortest offer, if that is a whole number of months."""
    months = round(verdict.days * 12 / 365.25)
    if not any(add_months(x.schedule.loan.start, months) == x.day for x in verdict.offers):
        return ""
    return words.plural(months, "month") if months % 12 else words.plural(months // 12, "year")
