"""What lenders call the columns of a schedule or a history."""

import re
from functools import lru_cache

from calculator.tabular.wanted import KnownTitles

CORE = ("payment", "interest", "principal", "balance", "opening")

_PAY = r"(payments?|pmts?|pymts?|paymt|pay|repayments?|install?ments?|emi|cash flow)"
INTEREST = r"(interest|int|intr|finance charges?)"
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
        (rf"(unpaid|deferred|carried) {INTEREST}|{INTEREST} {_BALANCE}", "unpaid"),
        (r"(with|incl|including) (escrow|extra)|piti", "payment"),
        (r"^premiums?( paid| due)?$|prepay(ment)? (premium|penalty|fee|charge)s?", "premium"),
        (r"late|nsf|penalty|(unused|commitment) fees?|^charges?$", "charge"),
        (r"draws?|drawn|advances?|advanced|disburse(d|ments?)|^debits?$", "draw"),
        (r"escrow|tax(es)?|insurance|ins|pmi|mip|fees?|reserves?|impounds?", "escrow"),
        (r"extra|additional|addl|add l|prepay(ments?)?|prepaid|curtailments?|special", "extra"),
        (rf"{_OPENING}\b.*\b({_BALANCE}|{_PRINCIPAL})|{_BALANCE} .*{_OPENING}", "opening"),
        (rf"^{_OPENING}$|brought forward", "opening date"),
        (rf"{_CLOSING} .*({_BALANCE}|{_PRINCIPAL})|{_BALANCE} .*{_CLOSING}", "balance"),
        (rf"{_BALANCE}|unpaid {_PRINCIPAL}|notional|nominal|^{_CLOSING}$", "balance opening"),
        (rf"p (and )?i|{_PRINCIPAL} (and )?{INTEREST}|debt service", "payment"),
        (INTEREST, "interest"),
        (_PRINCIPAL, "principal balance opening"),
        (
            rf"{_PAY}|^(total|(transaction )?amount|credits?)( amount| due| paid)?$",
            "payment principal number date",
        ),
    )
]
_LEADS = re.compile(
    rf"{_OPENING}|{_CLOSING}|{_TO_DATE}|total|scheduled|extra|additional|unpaid|accrued"
    r"|outstanding|loan|with|monthly|and"
)


def plain_words(title: str) -> str:
    title = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()
    title = title.replace("#", " no ").replace("%", " percent ").replace("&", " and ")
    return " ".join(re.findall(r"[^\W\d_]+", title))


@lru_cache(maxsize=1024)
def roles(title: str) -> tuple[str, ...]:
    """The roles that a column with this title may have, the likeliest first."""
    plain = plain_words(title)
    if plain.count(" ") > 5:
        return ()
    return next((found for pattern, found in _RULES if pattern.search(plain)), ())


def recognized(titles: list[str]) -> set[str]:
    """The likeliest role of each title, if together they could head a schedule."""
    found = {each[0] for each in map(roles, titles) if each}
    return found if len(found) > 1 and found & set(CORE) else set()


class LoanTitles(KnownTitles):
    def is_header(self, words: list[str]) -> bool:
        known = sum(bool(roles(word)) for word in words)
        return bool(recognized(words)) and 5 * known >= 2 * len(words)

    def split(self, words: list[str], columns: int) -> list[list[int]]:
        plain = [plain_words(word) for word in words]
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
    if before == "prepayment" and word in ("premium", "penalty"):
        return 3
    if _LEADS.fullmatch(before) or word in ("and", "") or (before, word) == ("due", "date"):
        return 3
    if re.fullmatch(f"{_PAY}|{INTEREST}|{_PRINCIPAL}|{_BALANCE}", before):
        if word in ("no", "number", "paid", "portion", "amount", "amt", "remaining"):
            return 3
        if word in ("date", "rate", "due", "balance", "payment"):
            return 2 if everything.count(before) > 1 else 1
    # A word that is no title alone, as in "Accrual Days", leads into the next.
    return 2 if word and not roles(before) and roles(word) else 0
