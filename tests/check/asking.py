"""Sends a file to the lender check, and gets our own downloads to send."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client


def upload(content):
    return SimpleUploadedFile("schedule", content.encode() if isinstance(content, str) else content)


def api(content=None, status=200, **fields):
    data = fields if content is None else {"file": upload(content), **fields}
    response = Client(enforce_csrf_checks=True).post("/api/v1/check", data)
    assert response.status_code == status, response.content
    return response.json()


def export(query, kind):
    return b"".join(Client().get(f"/export.{kind}?{query}"))
