"""What a table's amounts say of their own roles, in any language.

A balance steps down by the principal, interest is a steady share of the balance, and a payment is
the sum of both. Titles choose only between readings that the arithmetic allows alike.
"""

from itertools import combinations, pairwise, permutations

from calculator.check.reading.amounts import Amounts, Step, most
from calculator.tabular import loan_titles
from calculator.tabular.limits import Unsettled

# The column that has each role.
Roles = dict[str, int]

_BALANCES = {"balance", "opening"}
_PAYMENT_AND_PARTS = {"payment", "interest", "principal"}
_MOST_SPARE_COLUMNS = 6


def find(amounts: Amounts) -> Roles:
    """The columns that hold the payment, interest, principal and balances."""
    titled = _with_titled(amounts, {})
    if _titles_add_up(amounts, titled):
        return _with_balance_timed(amounts, titled)
    found = _falling_balance(amounts)
    if _falls_by_whole_payment(amounts, titled, found):
        return titled
    if any(_title_contradicts(amounts, column, role) for role, column in found.items()):
        # Titles that wrap can come apart when they are copied. The arithmetic does not.
        amounts.forget_titles()
    if "principal" in found:
        found = _with_interest_and_payment(amounts, found)
    elif not found:
        found = _without_falling_balance(amounts, titled)
    return _with_balance_timed(amounts, _with_titled(amounts, found))


def other_parts_of_payment(amounts: Amounts, roles: Roles) -> list[int]:
    """The other columns that a payment includes, such as a fee."""
    if not roles.keys() >= _PAYMENT_AND_PARTS:
        return []
    spare = amounts.others(*roles.values())
    return amounts.other_parts(roles["payment"], roles["interest"], roles["principal"], spare) or []


def may_be_advance(amounts: Amounts, column: int, roles: Roles) -> bool:
    """False if the balance falls just as far in the rows where the column has an amount."""
    if not roles.keys() >= {"balance", "principal"}:
        return True
    owed, repaid = amounts.values[roles["balance"]], amounts.values[roles["principal"]]
    rows = [row for row in range(1, len(owed)) if amounts.values[column][row]]
    return not most(amounts.agree(owed[row - 1] - owed[row], repaid[row]) for row in rows)


def _balance(roles: Roles) -> int | None:
    return roles.get("balance", roles.get("opening"))


def _title_score(amounts: Amounts, column: int | None, role: str) -> int:
    """1 for a title that names the role, -1 for one that rules it out, and else 0."""
    if column is None or not amounts.hints[column]:
        return 0
    if amounts.titled(column) == role:
        return 1
    return 0 if role in amounts.hints[column] else -1


def _title_contradicts(amounts: Amounts, column: int, role: str) -> bool:
    said = set(amounts.hints[column]) & set(loan_titles.CORE)
    compatible = _BALANCES if role in _BALANCES else {role, "payment"}
    return bool(said) and not said & compatible


def _with_titled(amounts: Amounts, roles: Roles) -> Roles:
    """The roles that are still open go to the columns that are titled for them."""
    found = dict(roles)
    for role in loan_titles.CORE:
        free = [c for c in amounts.values if amounts.titled(c) == role and c not in found.values()]
        if free and role not in found:
            found[role] = next((c for c in free if c in amounts.columns), free[0])
    return found


def _step(roles: Roles) -> Step | None:
    """How the balance should fall, if the roles say."""
    if (balance := _balance(roles)) is None:
        return None
    if "principal" in roles:
        return Step(balance, roles["principal"])
    if "payment" in roles:
        return Step(balance, roles["payment"], roles.get("interest"))
    return None


def _titles_add_up(amounts: Amounts, titled: Roles) -> bool:
    """Whether the titles name enough columns, and every sum between them comes out."""
    step = _step(titled)
    if step is None or "interest" not in titled:
        return False
    has_all = titled.keys() >= _PAYMENT_AND_PARTS
    if has_all and not amounts.is_sum(titled["payment"], titled["interest"], titled["principal"]):
        return False
    return any(most(tests) or not tests for tests in amounts.falls(step))


def _falls_by_whole_payment(amounts: Amounts, titled: Roles, found: Roles) -> bool:
    """Whether the balance wrongly falls by a payment that is both interest and principal."""
    if not titled.keys() >= _PAYMENT_AND_PARTS or found.get("principal") != titled["payment"]:
        return False
    return titled["payment"] in amounts.sums_of(titled["principal"], titled["interest"])


def _falling_balance(amounts: Amounts) -> Roles:
    """A balance and what it falls by: the principal or, failing that, a payment less interest."""
    balances = [column for column in amounts.columns if _may_be_balance(amounts, column)]
    by_principal = (Step(owed, paid) for owed in balances for paid in amounts.others(owed))
    by_payment = (
        Step(owed, paid, interest)
        for owed in balances
        for paid, interest in permutations(amounts.others(owed), 2)
        if amounts.total(paid) > amounts.total(interest)
    )
    for candidates in (by_principal, by_payment):
        if steps := [step for step in candidates if any(map(most, amounts.falls(step)))]:
            best = max(steps, key=lambda step: _rank_of_step(amounts, step))
            balance_roles = _balance_roles(amounts, best.balance, [step.balance for step in steps])
            if best.less is None:
                return {"principal": best.paid, **balance_roles}
            return {"payment": best.paid, "interest": best.less, **balance_roles}
    return {}


def _may_be_balance(amounts: Amounts, column: int) -> bool:
    """A running total rises, so it is not one."""
    filled = filter(None, amounts.values[column])
    return "balance" in amounts.hints[column] or most(a > b for a, b in pairwise(filled) if a != b)


def _rank_of_step(amounts: Amounts, step: Step) -> tuple[bool, bool, int, int]:
    is_part_of_sum = any(amounts.sums_of(step.paid, other) for other in amounts.others(step.paid))
    balance_title = max(_title_score(amounts, step.balance, role) for role in _BALANCES)
    paid_title = _title_score(amounts, step.paid, "principal" if step.less is None else "payment")
    interest_title = _title_score(amounts, step.less, "interest")
    bears_interest = amounts.bears_interest(step.balance)
    return is_part_of_sum, bears_interest, balance_title + paid_title, interest_title


def _balance_roles(amounts: Amounts, balance: int, falling: list[int]) -> Roles:
    """Two balances are a pair if each row opens where the one before it closed."""
    for other in falling:
        opening, closing = sorted((balance, other), key=lambda column: -amounts.total(column))
        pairs = zip(amounts.values[opening][1:], amounts.values[closing], strict=False)
        if opening != closing and most(a == b for a, b in pairs):
            return {"opening": opening, "balance": closing}
    return {"opening" if amounts.titled(balance) == "opening" else "balance": balance}


def _with_interest_and_payment(amounts: Amounts, roles: Roles) -> Roles:
    """Complete the roles of a balance and its principal."""
    principal, balance = roles["principal"], _balance(roles) or 0
    free = amounts.others(*roles.values())
    payments = {column: _payments_with(amounts, column, roles) for column in free}

    def evidence(column: int) -> tuple[bool, bool]:
        return bool(payments[column]), amounts.is_interest_on(column, balance)

    def rank(column: int) -> tuple[bool, int, tuple[bool, bool], float]:
        tests = evidence(column)
        return any(tests), _title_score(amounts, column, "interest"), tests, amounts.total(column)

    found = dict(roles)
    best = max(free, key=rank, default=None)
    if best is not None and _title_score(amounts, best, "interest") + any(evidence(best)) > 0:
        found["interest"] = best
        if payments[best]:
            found["payment"] = max(
                payments[best], key=lambda c: _title_score(amounts, c, "payment")
            )
    elif amounts.titled(principal) == "payment" and "payment" not in map(amounts.titled, free):
        # In a list of transactions, one column holds both the principal and the interest.
        found["payment"] = found.pop("principal")
    return found


def _payments_with(amounts: Amounts, interest: int, roles: Roles) -> list[int]:
    """The columns that are this interest and the principal or, failing any, those and more."""
    principal = roles["principal"]
    if sums := amounts.sums_of(principal, interest, roles.values()):
        return sums
    found = []
    for total in amounts.others(interest, *roles.values()):
        spare = amounts.others(total, interest, *roles.values())[:_MOST_SPARE_COLUMNS]
        if amounts.other_parts(total, interest, principal, spare):
            found.append(total)
    return found


def _without_falling_balance(amounts: Amounts, titled: Roles) -> Roles:
    """No balance falls: the loan is interest only, or its balance is missing or faulty."""
    found = dict(titled)
    untitled = [column for column in amounts.columns if not amounts.hints[column]]
    if _balance(found) is None and (level := _level_balance(amounts, untitled)) is not None:
        found["balance"] = level
    balance = _balance(found)
    free = [column for column in untitled if column not in found.values()]
    if "interest" not in found and balance is not None:
        charged = [column for column in free if amounts.is_interest_on(column, balance)]
        if charged:
            found["interest"] = charged[-1]
    if payment_and_parts := _payment_and_parts(amounts, found):
        return found | payment_and_parts
    if "interest" in found and "payment" not in found:
        # A payment of interest alone repeats the interest.
        same = [column for column in free if _mostly_equal(amounts, column, found["interest"])]
        if len(same) > 1:
            found["payment"] = same[0]
    return found


def _mostly_equal(amounts: Amounts, one: int, other: int) -> bool:
    return most(a == b for a, b in zip(amounts.values[one], amounts.values[other], strict=True))


def _level_balance(amounts: Amounts, columns: list[int]) -> int | None:
    """The largest column that bears interest, if it is larger than any that could be a payment."""
    sums = {total for pair in combinations(amounts.columns, 2) for total in amounts.sums_of(*pair)}
    largest_sum = max(map(amounts.total, sums), default=0)
    larger = [column for column in columns if amounts.total(column) > largest_sum]
    return max(filter(amounts.bears_interest, larger), key=amounts.total, default=None)


def _payment_and_parts(amounts: Amounts, known: Roles) -> Roles:
    """Three columns of which one is the sum of the others, and that keep the known roles."""
    balance = _balance(known)
    options = [
        {"payment": total, "interest": interest, "principal": principal}
        for interest, principal in permutations(amounts.columns, 2)
        for total in amounts.sums_of(principal, interest, [] if balance is None else [balance])
    ]
    options = [o for o in options if all(known.get(role, c) == c for role, c in o.items())]
    if len(options) > 1 and not known.keys() & {"interest", "principal"}:
        raise Unsettled("columns", "Nothing shows which column is interest and which is principal.")
    return options[0] if options else {}


def _with_balance_timed(amounts: Amounts, roles: Roles) -> Roles:
    """Settle whether a lone balance is the one after its row's payment or the one before."""
    step = _step(roles)
    if step is None or roles.keys() >= _BALANCES:
        return roles
    after, before = _votes_on_timing(amounts, step, roles)
    if after == before:
        role = "balance" if "balance" in roles else "opening"
    else:
        role = "balance" if after > before else "opening"
    others = {name: column for name, column in roles.items() if column != step.balance}
    return others | {role: step.balance}


def _votes_on_timing(amounts: Amounts, step: Step, roles: Roles) -> tuple[int, int]:
    """The evidence that the balance comes after its row's payment, and that it comes before."""
    falls, owed = amounts.falls(step), amounts.values[step.balance]
    after, before = sum(falls.after), sum(falls.before)
    # Equal parts of principal step a balance down either way. Then the interest tells.
    moves = len(owed) > 3 and most(a != b for a, b in pairwise(owed))
    if abs(after - before) < 2 and "interest" in roles and moves:
        if_after = amounts.unsteadiness(roles["interest"], step.balance, lag=1)
        if_before = amounts.unsteadiness(roles["interest"], step.balance, lag=0)
        after, before = int(2 * if_after < if_before), int(2 * if_before < if_after)
    if "principal" not in roles:
        return after, before
    last_principal = amounts.values[step.paid][-1]
    if after == before > 0 and owed[0] > owed[-1] == last_principal > 0:
        before += 1  # The last row repays just the balance that it shows.
    if not owed[-1] and last_principal and any(owed[-2:]):
        after += len(owed)  # Nothing is repaid from a balance of nothing.
    return after, before
