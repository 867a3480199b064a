"""Every field of a loan, declared once.

The form, links, the API, the command, saved scenarios and the terms in words all follow from these
declarations. A plain new field of `engine.Loan` needs one entry in `terms.py` (or `floating.py` or
`servicing.py`), a repeated one a `Kind` in `kinds.py` too, and each a place in `form/menu.py`.
"""

from calculator.loan.form.catalog import floating, terms
from calculator.loan.form.catalog.records import Kind, Term

MAIN = (*terms.MAIN, *floating.MAIN)
OTHERS: tuple[Term | Kind, ...] = (*floating.OTHERS, *terms.OTHERS)
# Those that mean nothing under a fixed rate.
FLOATING = tuple(member.attribute for member in (*floating.MAIN, *floating.OTHERS))

# By the name of the Loan's attribute, in the order of the terms in words.
DECLARED: dict[str, Term | Kind] = {member.attribute: member for member in (*MAIN, *OTHERS)}
TERMS = {name: member for name, member in DECLARED.items() if isinstance(member, Term)}
KINDS = {name: member for name, member in DECLARED.items() if isinstance(member, Kind)}
