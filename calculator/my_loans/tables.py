"""The tables of one currency's loans."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter

from calculator.books.tables import LATER
from calculator.documents.table import Grid, Line, Percent, Value, summed
from calculator.my_loans import wording
from calculator.my_loans.report import Item, Part
from calculator.text import formatting
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.books.debt import Flows, Status, added, coming_months
from engine.books.year_end import total
from engine.conventions.frequency import is_month_end

# SBA Form 2202's, in its order, with the rate before the payment.
SCHEDULE = (
    "Name of creditor",
    "Original amount",
    "Original date",
    "Current balance",
    "Current or delinquent",
    "Maturity date",
    "Rate",
    "Payment amount",
    "How secured",
)
_CHARGES = "Other charges"
_OF_CHARGES = "Other charges are late charges and unused fees, as they are paid."
_CAPITALIZED = "Interest added to principal"


def all_of(part: Part) -> dict[str, Grid]:
    """By name. Without an open loan there is nothing to schedule, and only the year is left."""
    makers: list[Callable[[Part], Grid]] = [rollforward, interest, footnote]
    if part.open:
        makers = [schedule, *makers, maturities, by_month, by_loan]
    grids = (make(part) for make in makers)
    ending = f" ({part.label})" if part.label else ""
    return {grid.name: grid._replace(title=grid.title + ending) for grid in grids}


def _unbroken(day: date) -> str:
    return words.day(day).replace(" ", "\N{NO-BREAK SPACE}")


def schedule(part: Part) -> Grid:
    totals = part.totals
    face = total(item.debt.loan.face_amount for item in part.open)
    rate: Value = "" if totals.rate is None else Percent(totals.rate)
    balance, monthly = totals.closing.balance, totals.monthly_payments
    sums: list[Value] = ["Total", face, "", balance, "", "", rate, monthly, ""]
    under = {6: "average" if rate else "", 7: "a month"}
    return Grid(
        "debts",
        f"Debt schedule at {words.day(part.on)}",
        SCHEDULE,
        [*(_scheduled(item, part.on) for item in part.open), Line(sums, under, is_total=True)],
        "These are the columns of SBA Form 2202, with the rate. Each payment is the next regular "
        "one, of principal and interest. The average rate is weighted by balance.",
        text=(0, 4, 8),
        under={"Purpose": (0,), "Notes": (7, 6, 5, 3, 4)},
    )


@exact
def _scheduled(item: Item, on: date) -> Line:
    holding, debt = item
    loan, balance, balloon = debt.loan, debt.closing.balance, debt.balloon
    cells: list[Value] = [
        holding.lender or holding.name,
        loan.face_amount,
        loan.start,
        balance,
        "Delinquent" if debt.status is Status.DELINQUENT else "Current",
        loan.last_due_date,
        Percent(debt.rate),
        debt.payment if debt.payment is not None else balloon.amount if balloon else "",
        holding.collateral,
    ]
    unused = max((loan.commitment or ZERO) - balance, ZERO)
    under = {
        0: holding.what_for if holding.lender else holding.purpose,
        3: f"{formatting.round_amount(unused)} unused" if unused else "",
        4: f"{words.amount(debt.past_due)} past due" if debt.past_due else "",
        5: f"balloon {words.amount(balloon.amount)}" if balloon else "",
        6: wording.basis(loan, on),
        7: "at maturity" if debt.payment is None else wording.often(loan),
    }
    return Line(cells, under, key=holding.key)


def _by_loan(
    items: Sequence[Item], paths: dict[str, str], optional: Sequence[str]
) -> tuple[list[str], list[Line]]:
    columns = {
        title: [attrgetter(path)(item.debt) for item in items] for title, path in paths.items()
    }
    return summed("Loan", _named(items), columns, optional)


def _named(items: Sequence[Item]) -> list[Line]:
    return [Line([item.holding.name], key=item.holding.key) for item in items]


def rollforward(part: Part) -> Grid:
    opening, closing = f"Balance {_unbroken(part.since)}", f"Balance {_unbroken(part.on)}"
    paths = {
        opening: "opening.balance",
        "Borrowed": "year.borrowed",
        _CAPITALIZED: "year.capitalized",
        "Repaid": "year.repaid",
        closing: "closing.balance",
        "Current portion": "closing.current_portion",
        "Long-term portion": "closing.long_term_portion",
    }
    return Grid(
        "rollforward",
        f"Rollforward, {part.period}",
        *_by_loan(part.items, paths, [_CAPITALIZED]),
        cross={
            closing: {opening: 1, "Borrowed": 1, _CAPITALIZED: 1, "Repaid": -1},
            "Long-term portion": {closing: 1, "Current portion": -1},
        },
    )


def interest(part: Part) -> Grid:
    since, on = _unbroken(part.since), _unbroken(part.on)
    paths = {
        f"Accrued {since}": "opening.accrued_interest",
        f"Prepaid {since}": "opening.prepaid_interest",
        "Interest expense": "year.interest_expense",
        "Interest paid in cash": "year.cash_interest",
        _CAPITALIZED: "year.capitalized",
        f"Accrued {on}": "closing.accrued_interest",
        f"Prepaid {on}": "closing.prepaid_interest",
        _CHARGES: "year.charges",
        "Fees amortized": "year.fee_amortization",
        "Fees not yet amortized": "closing.unamortized_fees",
    }
    always = (f"Accrued {since}", "Interest expense", "Interest paid in cash", f"Accrued {on}")
    note = "Interest expense is on the accrual basis, through the last day, and without fees."
    return Grid(
        "interest",
        f"Interest and fees, {part.period}",
        *_by_loan(part.items, paths, [title for title in paths if title not in always]),
        note=f"{note} {_OF_CHARGES}" if part.totals.year.charges else note,
    )


@exact
def footnote(part: Part) -> Grid:
    ends = [part.totals.closing, part.totals.opening]
    # A loan that was made and repaid within the year has nothing in either column.
    items = [item for item in part.items if item.debt.is_open or item.debt.opening.balance]
    lines = [
        Line([wording.description(i, part.on), i.debt.closing.balance, i.debt.opening.balance])
        for i in items
    ]
    lines.append(Line(["Total debt", *(end.balance for end in ends)], is_total=True))
    if has_fees := any(end.unamortized_fees for end in ends):
        fees = (ZERO - end.unamortized_fees for end in ends)
        lines.append(Line(["Less unamortized debt issuance costs", *fees]))
    lines.append(Line(["Less current portion", *(ZERO - end.current_portion for end in ends)]))
    net = (end.long_term_portion - end.unamortized_fees for end in ends)
    lines.append(Line([f"Long-term debt{', net' * has_fees}", *net], is_total=True))
    on_lines = total(i.debt.closing.unamortized_fees for i in items if i.debt.loan.commitment)
    note = (
        f"Of the issuance costs, {words.amount(on_lines)} is for credit lines, and may be shown as "
        "an asset instead."
    )
    columns = ["Loan", words.day(part.on), words.day(part.since)]
    return Grid("footnote", "Footnote: long-term debt", columns, lines, note if on_lines else "")


def maturities(part: Part) -> Grid:
    titles = [_unbroken(due.end) if due.end else LATER for due in part.totals.maturities]
    columns = {
        title: [item.debt.maturities[year].principal for item in part.open]
        for year, title in enumerate(titles)
    }
    columns["Total"] = [item.debt.closing.balance for item in part.open]
    return Grid(
        "maturities",
        "Five-year maturities",
        *summed("Loan", _named(part.open), columns),
        note="The principal that falls due in the year ending on each date.",
        cross={"Total": dict.fromkeys(titles, 1)},
    )


def _due(name: str, title: str, first: str, labels: list[Line], flows: list[Flows]) -> Grid:
    parts = {"Principal": "repaid", "Interest": "cash_interest", _CHARGES: "charges"}
    parts |= {"Escrow": "escrow"}
    columns: dict[str, list[Decimal]] = {
        heading: [getattr(flow, field) for flow in flows]
        for heading, field in (parts | {"Total": "paid"}).items()
    }
    table = summed(first, labels, columns, [_CHARGES, "Escrow"])
    note = _OF_CHARGES if any(columns[_CHARGES]) and first == "Month" else ""
    return Grid(name, title, *table, note, cross={"Total": dict.fromkeys(parts, 1)})


def by_month(part: Part) -> Grid:
    ends = coming_months(part.on)
    months = [f"{words.MONTHS[end.month - 1]} {end.year}" for end in ends]
    if not is_month_end(part.on):
        months[0] += f", after day {part.on.day}"
        months[-1] += f", to day {ends[-1].day}"
    balloons = [debt.balloon.date for _, debt in part.open if debt.balloon]
    labels = [
        Line([month + " (balloon)" * any(before < day <= end for day in balloons)])
        for month, before, end in zip(months, [part.on, *ends], ends, strict=False)
    ]
    title = "Payments due in the next twelve months"
    return _due("by_month", title, "Month", labels, part.totals.coming)


def by_loan(part: Part) -> Grid:
    flows = [added(Flows, item.debt.coming) for item in part.open]
    return _due("by_loan", "The same payments, by loan", "Loan", _named(part.open), flows)
