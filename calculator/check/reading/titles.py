"""What lenders call their columns."""

import re
from functools import lru_cache

ROLES = {
    "number": "Number",
    "date": "Date",
    "days": "Days",
    "rate": "Rate",
    "opening": "Opening balance",
    "payment": "Payment",
    "interest": "Interest",
    "principal": "Principal",
    "extra": "Extra principal",
    "escrow": "Escrow or fees",
    "charge": "Late charges",
    "draw": "Advance",
    "unpaid": "Unpaid interest",
    "balance": "Balance",
    "memo": "Description",
    "ignore": "Not used",
}
CORE = ("payment", "interest", "principal", "balance", "opening")

_PAY = r"(payments?|pmts?|pymts?|paymt|pay|repayments?|install?ments?|emi|cash flow)"
_INTEREST = r"(interest|int|intr|finance charges?)"
_PRINCIPAL = r"(principal|principle|prin|princ|capital|amortization|amortisation)"
_BALANCE = r"(balance|bal|outstanding|remaining|upb|owed|owing)"
_OPENING = r"(beginning|begin|beg|opening|open|starting|start|previous|prior|initial|before|bop)"
_CLOSING = r"(ending|end|closing|new|remaining|after|eop)"
_TO_DATE = r"(cumulative|cumul|cum|ytd|to date|accumulated|running)"

# The first pattern found in a title gives the roles that it may have, the likeliest first.
_RULES = [
    (re.compile(rf"\b(?:{pattern})\b"), tuple(roles.split()))
    for pattern, roles in (
        (rf"{_TO_DATE}\b(?! {_BALANCE})|per diem|daily|index|margin|ltv|equity", "ignore"),
        (r"dates?|dt|^(due|posted|effective|received)( on)?$", "date"),
        (r"^((transaction|tran|trans) )?(description|type|memo|details?|activity|event)$", "memo"),
        (r"days|day count", "days"),
        (
            r"no|num|nbr|nr|number|seq|^(n|period|per|month|mo|week|quarter|year|yr|term)$",
            "number date",
        ),
        (r"rate|apr|percent", "rate"),
        (rf"(unpaid|deferred|carried) {_INTEREST}|{_INTEREST} {_BALANCE}", "unpaid"),
        (r"(with|incl|including) (escrow|extra)|piti", "payment"),
        (r"late|nsf|penalty|(unused|commitment) fees?|^charges?$", "charge"),
        (r"draws?|drawn|advances?|advanced|disburse(d|ments?)|^debits?$", "draw"),
        (r"escrow|tax(es)?|insurance|ins|pmi|mip|fees?|reserves?|impounds?", "escrow"),
        (r"extra|additional|addl|add l|prepay(ments?)?|prepaid|curtailments?|special", "extra"),
        (rf"{_OPENING}\b.*\b({_BALANCE}|{_PRINCIPAL})|{_BALANCE} .*{_OPENING}", "opening"),
        (rf"^{_OPENING}$|brought forward", "opening date"),
        (rf"{_CLOSING} .*({_BALANCE}|{_PRINCIPAL})|{_BALANCE} .*{_CLOSING}", "balance"),
        (rf"{_BALANCE}|unpaid {_PRINCIPAL}|notional|nominal|^{_CLOSING}$", "balance opening"),
        (rf"p (and )?i|{_PRINCIPAL} (and )?{_INTEREST}|debt service", "payment"),
        (_INTEREST, "interest"),
        (_PRINCIPAL, "principal balance opening"),
        (
            rf"{_PAY}|^(total|(transaction )?amount|credits?)( amount| due| paid)?$",
            "payment principal number date",
        ),
    )
]
_RATE = re.compile(rf"((annual|note|loan|current|all in|{_INTEREST}) )*(rate|apr)( percent)?")
_PERIODS = {
    "month|mo|monat|mois|mes|mese|maand": "monthly",
    "week|woche|semaine|semana": "weekly",
    "quarter|qtr|quartal|trimestre": "quarterly",
    "half|semester|semestre|halbjahr": "semiannual",
    "year|yr|fy|jahr|année|annee|an|año|ano|anno|jaar|år|rok": "annual",
}
_LEADS = re.compile(
    rf"{_OPENING}|{_CLOSING}|{_TO_DATE}|total|scheduled|extra|additional|unpaid|accrued"
    r"|outstanding|loan|with|monthly|and"
)


def _plain(title: str) -> str:
    title = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()
    title = title.replace("#", " no ").replace("%", " percent ").replace("&", " and ")
    return " ".join(re.findall(r"[^\W\d_]+", title))


@lru_cache(maxsize=1024)
def roles(title: str) -> tuple[str, ...]:
    """The roles that a column with this title may have, the likeliest first."""
    plain = _plain(title)
    if plain.count(" ") > 5:
        return ()
    return next((found for pattern, found in _RULES if pattern.search(plain)), ())


def is_rate(title: str) -> bool:
    """Whether a title names the loan's rate, and not just some percentage."""
    return bool(_RATE.fullmatch(_plain(title)))


def frequency(title: str) -> str | None:
    """How often the rows are, if the title of their numbers says."""
    found = (
        name for word, name in _PERIODS.items() if re.search(rf"\b({word})s?\b", _plain(title))
    )
    return next(found, None)


def recognized(titles: list[str]) -> set[str]:
    """The likeliest role of each title, if together they could head a schedule."""
    found = {each[0] for each in map(roles, titles) if each}
    return found if len(found) > 1 and found & set(CORE) else set()


def split(words: list[str], columns: int) -> list[list[int]]:
    """Group the words of a header that has lost its spacing. Gives the indexes for each title."""
    plain = [_plain(word) for word in words]
    bonds = {i: _bond(plain[i - 1], plain[i], plain) for i in range(1, len(words))}
    doubtful = sorted((i for i in bonds if 0 < bonds[i] < 3), key=lambda i: -bonds[i])
    joined = {i for i in bonds if bonds[i] == 3}
    joined.update(doubtful[: max(len(words) - len(joined) - columns, 0)])
    groups: list[list[int]] = []
    for index in range(len(words)):
        if index in joined:
            groups[-1].append(index)
        else:
            groups.append([index])
    return groups


def _bond(before: str, word: str, everything: list[str]) -> int:
    """How surely two words are one title, from 0 to 3."""
    if _LEADS.fullmatch(before) or word in ("and", "") or (before, word) == ("due", "date"):
        return 3
    if re.fullmatch(f"{_PAY}|{_INTEREST}|{_PRINCIPAL}|{_BALANCE}", before):
        if word in ("no", "number", "paid", "portion", "amount", "amt", "remaining"):
            return 3
        if word in ("date", "rate", "due", "balance", "payment"):
            return 2 if everything.count(before) > 1 else 1
    # A word that is no title alone, as in "Accrual Days", leads into the next.
    return 2 if word and not roles(before) and roles(word) else 0
