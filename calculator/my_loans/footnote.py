"""The debt footnote of the financial statements."""

from collections.abc import Iterator

from calculator.books.notes import NOT_LEVELED, has_stepped_rate
from calculator.documents.table import (
    Column,
    Content,
    RowKind,
    Table,
    TableRow,
    figure_columns,
    with_total,
)
from calculator.my_loans import wording
from calculator.my_loans.report import Part, statement_note
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.books.year_end import total


@exact
def footnote(part: Part) -> Table:
    ends = [part.totals.closing, part.totals.opening]
    # A loan that was made and repaid within the year has nothing in either column.
    items = [item for item in part.items if item.debt.is_open or item.debt.opening.balance]
    loans = [
        TableRow([wording.description(i, part.on), i.debt.closing.balance, i.debt.opening.balance])
        for i in items
    ]
    less, current_label, last_label = [], "Less current portion", "Long-term debt"
    fees = [ZERO - end.fees_off_long_term - end.fees_off_current for end in ends]
    if any(fees):
        less.append(TableRow(["Less unamortized debt issuance costs", *fees]))
        last_label = "Long-term debt, net"
    if any(end.fees_off_current for end in ends):
        current_label = "Less current portion, net of issuance costs"
    current = (end.fees_off_current - end.current_portion for end in ends)
    less.append(TableRow([current_label, *current]))
    net = (end.long_term_portion - end.fees_off_long_term for end in ends)
    rows = [
        *with_total(loans, ["Total debt", *(end.balance for end in ends)]),
        *less,
        TableRow([last_label, *net], RowKind.TOTAL, rows_added=1 + len(less)),
    ]
    dates = figure_columns(words.day(part.on), words.day(part.since))
    columns = [Column("Loan", Content.WORDS), *dates]
    note = " ".join(
        [*_rates(part), *_issuance_costs(part), *_loss(part), statement_note(part)]
    ).strip()
    return Table("footnote", "Footnote: long-term debt", columns, rows, note=note)


def _rates(part: Part) -> Iterator[str]:
    if any(not item.debt.closing.unamortized_fees for item in part.open):
        yield "Without unamortized issuance costs, a loan’s effective rate is the stated rate."
    if any(has_stepped_rate(item.contract.loan) for item in part.open):
        yield NOT_LEVELED


def _issuance_costs(part: Part) -> Iterator[str]:
    now = part.totals.closing
    if now.fees_off_current:
        yield (
            f"The current portion is {words.amount(now.current_portion)} of principal, less "
            f"{words.amount(now.fees_off_current)} of issuance costs."
        )
    lines = [item.debt.closing for item in part.items if item.debt.loan.commitment]
    if on_lines := total(line.fees_off_long_term + line.fees_off_current for line in lines):
        yield (
            f"Of the issuance costs, {words.amount(on_lines)} is for credit lines, and may be "
            "shown as an asset instead."
        )
    if now.fee_asset:
        yield (
            f"Issuance costs of {words.amount(now.fee_asset)} exceed the balance that they belong "
            "to. They are an asset, and are not deducted above."
        )


def _loss(part: Part) -> Iterator[str]:
    year = part.totals.year
    causes = {"prepayment premiums": year.premiums, "costs written off": year.fees_written_off}
    if parts := [f"{words.amount(x)} of {cause}" for cause, x in causes.items() if x]:
        loss = words.amount(year.extinguishment_loss)
        yield f"The loss on extinguishment of debt was {loss}: {' and '.join(parts)}."
