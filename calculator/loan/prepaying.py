"""What the premium on planned extra payments does to their saving."""

from calculator.text import formatting
from engine import Schedule, extra_savings
from engine.basics.money import exact

REQUIRED_PRINCIPAL = (
    "Principal that the note requires bears no premium: enter it as Required principal, not as an "
    "extra payment."
)


@exact
def net_of_premium(schedule: Schedule) -> str:
    """Empty unless the extra payments bear a premium."""
    saved = extra_savings(schedule) if schedule.total_premium else None
    if not saved or saved.premium <= 0:
        return ""
    currency, net = schedule.loan.currency, saved.interest - saved.premium
    amount = formatting.money(abs(net), currency)
    result = f"save {amount}" if net >= 0 else f"cost {amount} more than they save"
    premium = formatting.money(saved.premium, currency)
    return f"After {premium} of prepayment premiums, the extra payments {result}."
