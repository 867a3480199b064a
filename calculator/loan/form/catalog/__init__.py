"""Every field of a loan, declared once.

The form, links, the API, the command, saved scenarios, the terms in words and the summaries of
folded groups all follow from these declarations. A plain new field of `engine.Loan` needs one entry
in `terms.py` (or `floating.py` or `servicing.py`), and a repeated one a `Kind` in `kinds.py` too.
"""

from calculator.loan.form.catalog import floating, terms
from calculator.loan.form.catalog.records import Group, Kind, Term

MAIN = (*terms.MAIN, *floating.IN_VIEW)
GROUPS: tuple[Group, ...] = (*floating.GROUPS, *terms.GROUPS)
# Those that mean nothing under a fixed rate.
FLOATING = tuple(
    member.attribute
    for member in (*floating.IN_VIEW, *(m for group in floating.GROUPS for m in group.members))
)

# By the name of the Loan's attribute, in the order of the form.
DECLARED: dict[str, Term | Kind] = {
    member.attribute: member for member in (*MAIN, *(m for group in GROUPS for m in group.members))
}
TERMS = {name: member for name, member in DECLARED.items() if isinstance(member, Term)}
KINDS = {name: member for name, member in DECLARED.items() if isinstance(member, Kind)}
