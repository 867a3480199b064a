"""Downloads a list as a file, and loads such a file."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from calculator.documents.download import attachment
from calculator.scenarios import archive, cookie, owners, store
from calculator.scenarios.views import saved_list
from calculator.scenarios.views.common import stored
from engine.basics import words


@stored("GET")
def download(request: HttpRequest) -> HttpResponse:
    name = f"bankersyear-scenarios-{timezone.now():%Y-%m-%d}.json"
    browser = cookie.digest(request)
    return attachment(name, archive.write(store.listed(browser), owners.find(browser)))


@stored("POST")
def load(request: HttpRequest) -> HttpResponse:
    cookie.issue(request)
    file = request.FILES.get("file")
    try:
        if file is None:
            raise archive.BadFile("Choose the file first.")
        scenarios, company = archive.read(file.read(archive.LARGEST + 1))
        added = store.add_all(cookie.digest(request), scenarios, company)
    except archive.BadFile as bad:
        return saved_list.page(request, 422, file_problems=bad.problems)
    except owners.Full as full:
        return saved_list.page(request, 409, file_problems=[str(full)])
    message = f"Loaded {words.plural(added, 'scenario')}."
    if skipped := len(scenarios) - added:
        message += f" Your list already had {'the other ' if added else ''}{skipped:,}."
    messages.success(request, message)
    return redirect("scenarios")
