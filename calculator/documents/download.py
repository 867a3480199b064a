"""A file as a response that the browser saves."""

import unicodedata

from django.http import HttpResponse
from django.utils.http import content_disposition_header

_CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def attachment(name: str, content: bytes | str, content_type: str = "") -> HttpResponse:
    """Without a `content_type`, the name's extension gives it."""
    _, _, extension = name.rpartition(".")
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    return HttpResponse(content, content_type or _CONTENT_TYPES[extension], headers=headers)


def file_stem(name: str, longest: int) -> str:
    """A name's letters and digits, in any script, with hyphens between its words."""
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in name)
    return "-".join(kept[:longest].split())
