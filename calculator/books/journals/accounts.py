"""The accounts that a journal posts to, and each format's way to name them.

A name that a program would misread is refused, never changed: a changed name is another account.
Only beancount and ledger, which make their accounts from the file, get names in their own spelling.
"""

import re
import unicodedata
from typing import NamedTuple

from engine.basics import words
from engine.books.journal import Account

# QuickBooks Desktop's limit on a name with its parents.
LONGEST = 159


class Role(NamedTuple):
    """`name` is used where none is typed, and `code` for Xero. `root` is for plain-text ledgers."""

    label: str
    name: str
    code: str
    root: str


ROLES = {
    Account.BANK: Role("Bank", "Checking", "855", "Assets"),
    Account.LOAN: Role("Loan", "Notes Payable", "900", "Liabilities"),
    Account.INTEREST: Role("Interest", "Interest Expense", "437", "Expenses"),
    Account.ESCROW: Role("Escrow", "Escrow", "625", "Assets"),
    Account.LATE: Role("Late charges and lender’s fees", "Late Charges", "405", "Expenses"),
    Account.UNUSED: Role("Unused fees", "Commitment Fees", "406", "Expenses"),
    Account.FEES: Role("Fees not yet amortized", "Unamortized Loan Fees", "905", "Liabilities"),
    Account.AMORTIZATION: Role("Fee amortization", "Loan Fee Amortization", "438", "Expenses"),
    Account.ACCRUED: Role("Accrued interest", "Accrued Interest", "805", "Liabilities"),
    Account.PREPAID: Role("Prepaid interest", "Prepaid Interest", "620", "Assets"),
    Account.CURRENT: Role("Current portion", "Current Portion of Debt", "895", "Liabilities"),
    Account.SUSPENSE: Role("Unexplained differences", "Suspense", "850", "Equity"),
    Account.EXTINGUISHMENT: Role(
        "Prepayment penalties and fees written off",
        "Loss on Debt Extinguishment",
        "439",
        "Expenses",
    ),
}
FIELDS = {account: f"account_{account}" for account in ROLES}

_ROOTS = ("Assets", "Liabilities", "Equity", "Income", "Expenses")
# Where commas are decimal points, a spreadsheet starts a new cell at a semicolon too.
_FORMULA = re.compile(r"(?:^|;)\s*([=+@-])")
_PLAIN_MARKS = str.maketrans("‘’“”–—·", "''\"\"---")


def quickbooks_online(typed: str, role: Role) -> str:
    if found := _FORMULA.search(typed):
        raise ValueError(
            f"A spreadsheet would take {words.quoted(typed)} for a formula, because of its "
            f"“{found[1]}”. Use a name without it."
        )
    return typed or role.name


def quickbooks_desktop(typed: str, role: Role) -> str:
    name = quickbooks_online(typed.translate(_PLAIN_MARKS), role)
    if found := re.search(r'[";]|[^ -~]', name):
        raise ValueError(
            f"A QuickBooks Desktop file cannot hold the {words.quoted(found[0])} in "
            f"{words.quoted(typed)}. Use the account’s number, or a name without it."
        )
    return name


def xero(typed: str, role: Role) -> str:
    code = typed.partition(" - ")[0]  # As Xero's own lists show it: 900 - Loan.
    if typed and not re.fullmatch(r"\w[\w./-]{0,9}", code):
        raise ValueError(
            f"Xero takes an account’s code, such as {role.code}, and {words.quoted(typed)} is not "
            "one. The codes are in Xero’s chart of accounts."
        )
    return code or role.code


def ledger(typed: str, role: Role) -> str:
    """It always starts with a root, so no mark at its start can change what a posting means."""
    return ":".join(_parts(typed.replace(";", ","), role))


def beancount(typed: str, role: Role) -> str:
    """Each part is letters, digits and hyphens, and starts with a capital or a digit."""
    parts = []
    for part in _parts(unicodedata.normalize("NFC", re.sub("['’]", "", typed)), role):
        kept = "-".join("".join(c if c.isalpha() or c.isdecimal() else " " for c in part).split())
        kept = kept[:1].upper() + kept[1:]
        sound = kept and unicodedata.category(kept[0]) in ("Lu", "Nd")
        parts.append(kept if sound else f"X-{kept}".rstrip("-"))
    return ":".join([parts[0].capitalize(), *parts[1:]])


def _parts(typed: str, role: Role) -> list[str]:
    parts = [kept for part in typed.split(":") if (kept := part.strip())] or [role.name]
    return parts if parts[1:] and parts[0].capitalize() in _ROOTS else [role.root, *parts]


def in_ascii(text: str) -> str:
    """For a description, where the nearest spelling will do."""
    unfolded = unicodedata.normalize("NFKD", text.translate(_PLAIN_MARKS))
    bare = "".join(c for c in unfolded if not unicodedata.combining(c))
    return bare.encode("ascii", "replace").decode()
