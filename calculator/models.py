"""What is stored. Every later release must open it, so fields are added and never redefined."""

import secrets

from django.db import models
from django.utils import timezone

MAX_NAME = 200


def new_token() -> str:
    """128 random bits. Hexadecimal, because mail programs clip a link that ends in - or _."""
    return secrets.token_hex(16)


class Owner(models.Model):
    """One list of scenarios. Nobody signs up: it is reached by a browser or a recovery link."""

    created = models.DateTimeField(default=timezone.now)
    # For the head of the debt schedule. Without a month, the fiscal year ends in December.
    company = models.CharField(max_length=MAX_NAME, blank=True, db_default="", default="")
    year_end_month = models.PositiveSmallIntegerField(null=True)

    def __str__(self) -> str:
        return f"Owner {self.pk}"


class Browser(models.Model):
    """A browser that holds a list, known by the SHA-256 of its cookie."""

    digest = models.CharField(max_length=64, unique=True)
    owner = models.ForeignKey(Owner, models.CASCADE, related_name="browsers")

    def __str__(self) -> str:
        return f"Browser {self.pk}"


class RecoveryLink(models.Model):
    """An owner has several once lists were joined, so that each link that was kept still works."""

    token = models.CharField(max_length=32, unique=True, default=new_token)
    owner = models.ForeignKey(Owner, models.CASCADE, related_name="recovery_links")

    def __str__(self) -> str:
        return f"Recovery link {self.pk}"

    def get_absolute_url(self) -> str:
        return f"/scenarios/recover/{self.token}"


class Kind(models.TextChoices):
    """What a scenario holds."""

    LOAN = "loan"
    COMPARISON = "comparison"


class Scenario(models.Model):
    """A loan or a comparison as it was typed. Results are never stored."""

    owner = models.ForeignKey(Owner, models.CASCADE, related_name="scenarios")
    owner_id: int
    # Names it in its owner's addresses. It opens nothing without the owner's cookie.
    key = models.CharField(max_length=32, unique=True, default=new_token)
    # Null rather than blank while it is private, so that the rest can be unique.
    share_token = models.CharField(max_length=32, unique=True, null=True, blank=True)
    revision = models.PositiveIntegerField(default=1)
    created = models.DateTimeField(default=timezone.now)
    updated = models.DateTimeField(default=timezone.now)
    deleted = models.DateTimeField(null=True)
    # The bytes that its text takes in a download.
    size = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=Kind)
    format = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=MAX_NAME)
    note = models.TextField(blank=True)
    inputs = models.TextField()
    # Whether it is one of the company's own debts. The database holds these defaults too, so that
    # a process of the release before can still save while the others are upgraded.
    my_loan = models.BooleanField(db_default=False, default=False)
    lender = models.CharField(max_length=MAX_NAME, blank=True, db_default="", default="")
    collateral = models.CharField(max_length=MAX_NAME, blank=True, db_default="", default="")
    purpose = models.CharField(max_length=MAX_NAME, blank=True, db_default="", default="")
    # The journal's account names or codes that are not the default ones, by their field names.
    accounts = models.JSONField(db_default={}, default=dict)

    class Meta:
        ordering = ["-updated", "-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/scenarios/{self.key}"

    @property
    def share_path(self) -> str:
        return f"/s/{self.share_token}" if self.share_token else ""


class IndexHistory(models.Model):
    """An index's published values. Links rest on them, so they are added to only at the ends."""

    name = models.CharField(max_length=20, primary_key=True)
    # A line for each value, DATE:PERCENT, oldest first. One row is read whole or not at all.
    rates = models.TextField()
    through = models.DateField()
    # New with each change, so that a process can tell whether its copy is current.
    version = models.CharField(max_length=32, default=new_token)
    updated = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name
