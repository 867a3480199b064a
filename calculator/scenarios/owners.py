"""Whose list a browser holds, how much a list can hold, and how two lists become one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Count, QuerySet, Sum

from calculator.hosting import database
from calculator.models import Browser, Owner, RecoveryLink, Scenario
from calculator.scenarios import edits
from engine.books.year_end import DECEMBER

MAX_SCENARIOS = 2_000
# So that the download of any list is small enough to be loaded again.
MAX_BYTES = 4 * 2**20


class Full(Exception):
    """A change would take a list past its limits."""


def find(browser: str) -> Owner | None:
    return Owner.objects.filter(browsers__digest=browser).first()


def _find_or_create(browser: str) -> Owner:
    if owner := find(browser):
        return owner
    try:
        with transaction.atomic():
            owner = Owner.objects.create()
            Browser.objects.create(digest=browser, owner=owner)
            RecoveryLink.objects.create(owner=owner)
    except IntegrityError:
        # The other half of a double click came first.
        return Owner.objects.get(browsers__digest=browser)
    return owner


@contextmanager
def changing(browser: str) -> Iterator[Owner]:
    """A transaction in which nothing else changes this browser's list."""
    if not browser:
        # Requests with no cookie must never come to share one list.
        raise Scenario.DoesNotExist
    with database.writing():
        yield Owner.objects.select_for_update().get(pk=_find_or_create(browser).pk)


def kept(owner: Owner) -> QuerySet[Scenario]:
    return Scenario.objects.filter(owner=owner, deleted=None)


def check_limits(owner: Owner) -> None:
    """Call this after a change and inside its transaction, which `Full` then undoes."""
    held = kept(owner).aggregate(count=Count("pk"), size=Sum("size", default=0))
    if held["count"] > MAX_SCENARIOS:
        raise Full(
            f"A list can hold {MAX_SCENARIOS:,} scenarios, and this would make "
            f"{held['count']:,}. Download your scenarios, then delete some."
        )
    if held["size"] > MAX_BYTES:
        raise Full(
            f"A list can hold {MAX_BYTES // 2**20} MB of terms and notes, and this would make "
            "more. Download your scenarios, then delete some of the longest."
        )


def company_values(owner: Owner | None) -> dict[str, str]:
    """As `CompanyForm` takes them. December is the usual month, and so is blank."""
    owner = owner or Owner()
    month = "" if owner.year_end_month in (None, DECEMBER) else str(owner.year_end_month)
    return {"company": owner.company, "year_end_month": month}


def set_company(browser: str, edit: edits.Edit) -> dict[str, str]:
    """Write what the form changed, and return that. Raises `edits.Conflict`."""
    with changing(browser) as owner:
        changes = edit.changes_to(company_values(owner))
        owner.company = changes.get("company", owner.company)
        if "year_end_month" in changes:
            owner.year_end_month = int(changes["year_end_month"] or DECEMBER)
        owner.save()
    return changes


def fill_in(owner: Owner, company: Mapping[str, Any]) -> None:
    """Take another list's company name and year end, where this one has none."""
    for name, value in company.items():
        setattr(owner, name, getattr(owner, name) or value)
    owner.save()


def recovery_link(owner: Owner) -> RecoveryLink:
    return RecoveryLink.objects.filter(owner=owner).earliest("pk")


def recover(browser: str, token: str) -> None:
    """Give a browser the list that a link opens. What it had, and every way to that, moves too."""
    with database.writing(alone=True):
        target, own = RecoveryLink.objects.get(token=token).owner, find(browser)
        if own is None:
            Browser.objects.create(digest=browser, owner=target)
        elif own != target:
            Scenario.objects.filter(owner=own).update(owner=target)
            Browser.objects.filter(owner=own).update(owner=target)
            RecoveryLink.objects.filter(owner=own).update(owner=target)
            fill_in(target, {"company": own.company, "year_end_month": own.year_end_month})
            own.delete()
            check_limits(target)


def lock_others_out(browser: str) -> None:
    """Replace the recovery link, and take the list from every browser but this one."""
    with database.writing(alone=True):
        if owner := find(browser):
            Browser.objects.filter(owner=owner).exclude(digest=browser).delete()
            RecoveryLink.objects.filter(owner=owner).delete()
            RecoveryLink.objects.create(owner=owner)
