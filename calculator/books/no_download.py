"""The page that says why a file could not be made."""

from collections.abc import Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from calculator.text.fields import Problem


def no_download(
    request: HttpRequest, problems: Sequence[Problem], back: str, called: str, status: int = 422
) -> HttpResponse:
    """`back` is the address of the page that asked for the file, and `called` is its name."""
    context = {"problems": problems, "back": back, "called": called}
    return render(request, "books/no_download.html", context, status=status)
