"""The tables of one currency's loans."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.urls import reverse

from calculator.books.tables import LATER
from calculator.documents.table import (
    Column,
    Content,
    Percent,
    RowKind,
    Table,
    TableRow,
    Value,
    figure_columns,
    with_total,
)
from calculator.my_loans import wording
from calculator.my_loans.footnote import footnote
from calculator.my_loans.report import Item, Part, statement_note
from calculator.text import formatting
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.books.debt import Debt, Flows, Status, added, coming_months
from engine.books.year_end import total
from engine.conventions.frequency import is_month_end

# SBA Form 2202's, in its order, with the rate before the payment.
_SCHEDULE = (
    Column("Name of creditor", Content.WORDS),
    *figure_columns("Original amount", "Original date", "Current balance"),
    Column("Current or delinquent", Content.WORDS),
    *figure_columns("Maturity date", "Rate", "Payment amount"),
    Column("How secured", Content.WORDS),
)
# The places of those that have small print.
_CREDITOR, _ORIGINAL, _BALANCE, _STATUS, _MATURITY, _RATE, _PAYMENT = 0, 1, 3, 4, 5, 6, 7
_NO_LENDER = "Not entered"
_CHARGES = "Other charges"
_OF_CHARGES = "Other charges are late charges, lenders’ fees and unused fees, as they are paid."
_CAPITALIZED = "Interest added to principal"


def all_of(part: Part) -> dict[str, Table]:
    """By name. Without an open loan there is nothing to schedule, and only the year is left."""
    makers: list[Callable[[Part], Table]] = [rollforward, interest]
    if part.totals.year.extinguishment_loss:
        makers.append(loss)
    makers.append(footnote)
    if part.open:
        makers = [schedule, *makers, maturities, by_month, by_loan]
    ending = f" ({part.label})" if part.label else ""
    tables = (make(part) for make in makers)
    return {t.name: t._replace(title=t.title + ending, statement=True) for t in tables}


def _unbroken(day: date) -> str:
    return words.day(day).replace(" ", "\N{NO-BREAK SPACE}")


def _link(item: Item) -> str:
    """A sample loan is not saved, and has no page."""
    return reverse("scenario-facts", args=[item.holding.key]) if item.holding.key else ""


def _names(items: Sequence[Item]) -> list[TableRow]:
    return [TableRow([item.holding.name], link=_link(item)) for item in items]


def _summed(
    first: str,
    labels: Sequence[TableRow],
    amounts: Mapping[str, Sequence[Decimal]],
    optional: Collection[str] = (),
    sums: Mapping[str, Mapping[str, int]] | None = None,
) -> tuple[list[Column], list[TableRow]]:
    """Columns of `amounts` beside the `labels`, with a total.

    An `optional` column is left out if it is all zeros. `sums` has each `Column.sum_of`, by title.
    """
    kept = {title: cells for title, cells in amounts.items() if title not in optional or any(cells)}
    columns = [Column(first, Content.WORDS)]
    columns += [Column(title, sum_of=(sums or {}).get(title, {})) for title in kept]
    rows = [
        label._replace(cells=[*label.cells, *cells])
        for label, *cells in zip(labels, *kept.values(), strict=True)
    ]
    return columns, with_total(rows, ["Total", *map(total, kept.values())])


def schedule(part: Part) -> Table:
    totals, rows = part.totals, [_scheduled(item, part.on) for item in part.open]
    face = total(item.contract.loan.face_amount for item in part.open)
    rate: Value = "" if totals.rate is None else Percent(totals.rate)
    total_row = TableRow(
        ["Total", face, "", totals.closing.balance, "", "", rate, totals.monthly_payments, ""],
        RowKind.TOTAL,
        small_print={_RATE: "average" if rate else "", _PAYMENT: "a month"},
        rows_added=len(rows),
    )
    return Table(
        "debts",
        f"Debt schedule at {words.day(part.on)}",
        _SCHEDULE,
        [*rows, total_row],
        note="These are the columns of SBA Form 2202, with the rate. Each payment is the next "
        "regular one, of principal and interest. The average rate is weighted by balance.",
        small_print_columns={
            "Purpose or name": [_CREDITOR],
            "Notes": [_PAYMENT, _RATE, _MATURITY, _ORIGINAL, _BALANCE, _STATUS],
        },
    )


@exact
def _scheduled(item: Item, on: date) -> TableRow:
    holding, debt = item
    loan, balance = item.contract.loan, debt.closing.balance
    cells: list[Value] = [
        holding.lender or _NO_LENDER,
        loan.face_amount,
        loan.start,
        balance,
        "Delinquent" if debt.status is Status.DELINQUENT else "Current",
        item.maturity,
        Percent(debt.rate),
        _next_payment(item),
        holding.collateral,
    ]
    unused = ZERO if item.has_matured else max((loan.commitment or ZERO) - balance, ZERO)
    small_print = {
        _CREDITOR: holding.what_for,
        _ORIGINAL: "from a statement" if loan.began_earlier and not loan.commitment else "",
        _BALANCE: f"{formatting.round_amount(unused)} unused" if unused else "",
        _STATUS: _past_due(debt),
        _MATURITY: _at_maturity(item),
        _RATE: wording.basis(loan, on),
        _PAYMENT: _how_often(item),
    }
    return TableRow(cells, small_print=small_print, link=_link(item))


def _past_due(debt: Debt) -> str:
    if not debt.past_due:
        return ""
    how = "past due" if debt.status is Status.DELINQUENT else "due, in grace"
    return f"{words.amount(debt.past_due)} {how}"


def _at_maturity(item: Item) -> str:
    if item.has_matured:
        return "matured, unpaid"
    return f"balloon {words.amount(item.debt.balloon.amount)}" if item.debt.balloon else ""


def _how_often(item: Item) -> str:
    if item.has_matured:
        return "due now"
    return "at maturity" if item.debt.payment is None else wording.often(item.debt.loan)


def _next_payment(item: Item) -> Value:
    debt = item.debt
    if item.has_matured:
        return added(Flows, debt.coming).paid
    if debt.payment is not None:
        return debt.payment
    return debt.balloon.amount if debt.balloon else ""


def rollforward(part: Part) -> Table:
    opening, closing = f"Balance {_unbroken(part.since)}", f"Balance {_unbroken(part.on)}"
    debts = [item.debt for item in part.items]
    amounts = {
        opening: [debt.opening.balance for debt in debts],
        "Borrowed": [debt.year.borrowed for debt in debts],
        _CAPITALIZED: [debt.year.capitalized for debt in debts],
        "Repaid": [debt.year.repaid for debt in debts],
        closing: [debt.closing.balance for debt in debts],
        "Current portion": [debt.closing.current_portion for debt in debts],
        "Long-term portion": [debt.closing.long_term_portion for debt in debts],
    }
    sums = {
        closing: {opening: 1, "Borrowed": 1, _CAPITALIZED: 1, "Repaid": -1},
        "Long-term portion": {closing: 1, "Current portion": -1},
    }
    columns, rows = _summed("Loan", _names(part.items), amounts, [_CAPITALIZED], sums)
    title = f"Rollforward, {part.period}"
    return Table("rollforward", title, columns, rows, note=statement_note(part))


def interest(part: Part) -> Table:
    since, on = _unbroken(part.since), _unbroken(part.on)
    debts = [item.debt for item in part.items]
    amounts = {
        f"Accrued {since}": [debt.opening.accrued_interest for debt in debts],
        f"Prepaid {since}": [debt.opening.prepaid_interest for debt in debts],
        "Interest expense": [debt.year.interest_expense for debt in debts],
        "Interest paid in cash": [debt.year.cash_interest for debt in debts],
        _CAPITALIZED: [debt.year.capitalized for debt in debts],
        f"Accrued {on}": [debt.closing.accrued_interest for debt in debts],
        f"Prepaid {on}": [debt.closing.prepaid_interest for debt in debts],
        _CHARGES: [debt.year.charges for debt in debts],
        "Fees amortized": [debt.year.fee_amortization for debt in debts],
        "Fees not yet amortized": [debt.closing.unamortized_fees for debt in debts],
    }
    always = {f"Accrued {since}", "Interest expense", "Interest paid in cash", f"Accrued {on}"}
    columns, rows = _summed("Loan", _names(part.items), amounts, optional=amounts.keys() - always)
    note = "Interest expense is on the accrual basis, through the last day, and without fees."
    if part.totals.year.charges:
        note += f" {_OF_CHARGES}"
    return Table("interest", f"Interest and fees, {part.period}", columns, rows, note=note)


def loss(part: Part) -> Table:
    items = [item for item in part.items if item.debt.year.extinguishment_loss]
    parts = {
        "Prepayment premiums": [item.debt.year.premiums for item in items],
        "Fees written off": [item.debt.year.fees_written_off for item in items],
    }
    amounts = parts | {"Loss": [item.debt.year.extinguishment_loss for item in items]}
    columns, rows = _summed("Loan", _names(items), amounts, sums={"Loss": dict.fromkeys(parts, 1)})
    note = "These are not in the interest expense or the fees amortized."
    return Table("loss", f"Loss on extinguishment, {part.period}", columns, rows, note=note)


def maturities(part: Part) -> Table:
    titles = [_unbroken(due.end) if due.end else LATER for due in part.totals.maturities]
    amounts = {
        title: [item.debt.maturities[year].principal for item in part.open]
        for year, title in enumerate(titles)
    }
    amounts["Total"] = [item.debt.closing.balance for item in part.open]
    sums = {"Total": dict.fromkeys(titles, 1)}
    columns, rows = _summed("Loan", _names(part.open), amounts, sums=sums)
    note = "The principal that falls due in the year ending on each date."
    return Table("maturities", "Five-year maturities", columns, rows, note=note)


def _payments_due(
    first: str, labels: Sequence[TableRow], flows: Sequence[Flows]
) -> tuple[list[Column], list[TableRow]]:
    parts = {
        "Principal": [flow.repaid for flow in flows],
        "Interest": [flow.cash_interest for flow in flows],
        _CHARGES: [flow.charges for flow in flows],
        "Escrow": [flow.escrow for flow in flows],
    }
    amounts = parts | {"Total": [flow.paid for flow in flows]}
    return _summed(first, labels, amounts, [_CHARGES, "Escrow"], {"Total": dict.fromkeys(parts, 1)})


def by_month(part: Part) -> Table:
    ends, flows = coming_months(part.on), part.totals.coming
    months = [f"{words.MONTHS[end.month - 1]} {end.year}" for end in ends]
    if not is_month_end(part.on):
        months[0] += f", after day {part.on.day}"
        months[-1] += f", to day {ends[-1].day}"
    balloons = [debt.balloon.date for _, debt in part.open if debt.balloon]
    labels = []
    for month, before, end in zip(months, [part.on, *ends], ends, strict=False):
        has_balloon = any(before < day <= end for day in balloons)
        labels.append(TableRow([f"{month} (balloon)" if has_balloon else month]))
    if any(item.has_matured for item in part.open):
        labels[0] = TableRow([f"{months[0]} (with matured debt)"])
    columns, rows = _payments_due("Month", labels, flows)
    note = _OF_CHARGES if any(flow.charges for flow in flows) else ""
    return Table("by_month", "Payments due in the next twelve months", columns, rows, note=note)


def by_loan(part: Part) -> Table:
    flows = [added(Flows, item.debt.coming) for item in part.open]
    columns, rows = _payments_due("Loan", _names(part.open), flows)
    return Table("by_loan", "The same payments, by loan", columns, rows)
