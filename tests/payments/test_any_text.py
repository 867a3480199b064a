"""No text makes the reader fail in any way but with a message."""

from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.payments.importing import preview
from tests.payments.reading import read

LOAN = "principal=9000&rate=6&term=1&start=2023-01-01&escrow=50&paid=2023-02-01:774.60"
TITLES = [
    "Date",
    "Amount",
    "Debit",
    "Credit",
    "Principal",
    "Interest",
    "Escrow",
    "Payee",
    "Type",
    "",
]
CELLS = [
    *("2023-02-01", "3/14/23", "14/3/23", "1/2/2023", "1900-01-01", "2399-12-31", "45000"),
    *("774.60", "-774.60", "(824.60)", "0", "0.001", "1e99", "5,551.03", "999999999999", "6%"),
    *("", '"', "reversal", "advance", "interest", "principal", "Total", "<td>", "é\0"),
]


@settings(max_examples=100)
@given(
    st.lists(st.sampled_from(TITLES), max_size=5),
    st.lists(st.tuples(st.sampled_from(CELLS[:7]), st.lists(st.sampled_from(CELLS), max_size=4))),
    st.sampled_from(",;\t \n"),
    st.sampled_from(["", "0", "1", "7"]),
)
def test_any_table_is_read_or_refused_in_words(titles, rows, mark, column):
    text = "\n".join(mark.join(row) for row in [titles, *([day, *rest] for day, rest in rows)])
    form = read(text, LOAN, date_order="mdy", amount_column=column)
    shown = preview.results(form)
    assert shown or form.refusal or form.question or not text.strip()
    assert all(event.amount > 0 for event in form.new)
