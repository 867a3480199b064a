"""The Books tab, and its journal entries as a file."""

from collections.abc import Callable, Mapping
from datetime import timedelta

from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import path, reverse
from django.utils.cache import patch_vary_headers

from calculator.books import entries, figures
from calculator.books.forms import VIEWS, BooksForm, JournalForm
from calculator.books.journals import files
from calculator.books.journals.forms import BOXES_SHOWN
from calculator.books.no_download import no_download
from calculator.documents.download import attachment
from calculator.hosting.today import today
from calculator.loan import addresses, links
from calculator.web import live, workspace

COOKIE = "bankersyear_year_end"
_MONTHS = [str(month) for month in range(1, 13)]
_KEPT = timedelta(400)
_ANSWERS: dict[str, Callable[[BooksForm], Mapping[str, object]]] = {
    "figures": figures.results,
    "entries": entries.entries,
    "match": entries.adjustment,
}


def _with_saved_names(request: HttpRequest, given: QueryDict) -> QueryDict:
    """A saved loan brings its name and its accounts, unless the request has its own."""
    data = given.copy()
    names_missing = "account_loan" not in data or "name" not in data
    if names_missing and (saved := live.edited_scenario(request)):
        for name, text in {"name": saved.name, **saved.accounts}.items():
            if name == "name" or name.startswith("account_"):
                data.setdefault(name, text)
    return data


def _without_saved_names(request: HttpRequest, asked: dict[str, object]) -> dict[str, object]:
    """They can tell a loan's lender, and so stay out of the link that is copied."""
    saved = live.edited_scenario(request)
    private = {"name": saved.name, **saved.accounts} if saved else {}
    return {name: value for name, value in asked.items() if value != private.get(name)}


@live.calculation
def year_end(request: HttpRequest) -> HttpResponse:
    data = _with_saved_names(request, live.given_or_example(request))
    usual, chosen = request.COOKIES.get(COOKIE), "year_end_month" in data
    # A link that names its year means December if it names no month.
    if not chosen and "fiscal_year" not in data and usual in _MONTHS:
        data["year_end_month"] = usual
    form = BooksForm(data, today(request))
    answer: dict[str, object] = {"views": VIEWS}
    if form.is_valid():
        with form.rejecting():
            answer |= _ANSWERS[form.open_view](form)
        if isinstance(asked := answer.get("asked"), dict):
            answer["asked"] = _without_saved_names(request, asked)
        answer["accounts_to_save"] = links.encode(form.accounts.items())
    response = workspace.respond(request, form, answer)
    if chosen and form.is_valid():
        secure = request.is_secure()
        response.set_cookie(
            COOKIE, str(form.month), _KEPT, secure=secure, httponly=True, samesite="Lax"
        )
    return response


@live.calculation
def journal_file(request: HttpRequest) -> HttpResponse:
    form = JournalForm(_with_saved_names(request, live.given(request)))
    if form.is_valid():
        with form.rejecting():
            on, balance = form.cleaned_data["match_on"], form.cleaned_data["match_balance"]
            if on:
                return _attached(files.adjustment(form.request.format, form.source, on, balance))
            return _attached(files.download(form, [form.source]))
    data = form.data.copy()
    data["view"] = "match" if data.get("match_on") or data.get("match_balance") else "entries"
    data[BOXES_SHOWN] = "true"
    back = addresses.address(reverse("year-end"), data.urlencode())
    return no_download(request, form.problems, back, "Books tab")


def _attached(file: files.File) -> HttpResponse:
    response = attachment(file.name, file.content, file.content_type)
    patch_vary_headers(response, ["Cookie"])
    return response


urlpatterns = [
    path("year-end", year_end, name="year-end"),
    path("journal", journal_file, name="journal"),
]
