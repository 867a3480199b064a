"""The two ways to a list without its cookie: the recovery link and the download."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from calculator.models import Browser, RecoveryLink
from calculator.scenarios import archive, cookie, owners, store
from calculator.scenarios.views import listing
from calculator.scenarios.views.common import stored
from engine.basics import words


@stored("GET")
def download(request: HttpRequest) -> HttpResponse:
    name = f"bankersyear-scenarios-{timezone.now():%Y-%m-%d}.json"
    browser = cookie.digest(request)
    return HttpResponse(
        archive.write(store.listed(browser), owners.find(browser)),
        "application/json; charset=utf-8",
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )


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
        return listing.page(request, 422, file_problems=bad.problems)
    except owners.Full as full:
        return listing.page(request, 409, file_problems=[str(full)])
    had = len(scenarios) - added
    skipped = f" Your list already had {'the other ' if added else ''}{had:,}." if had else ""
    messages.success(request, f"Loaded {words.plural(added, 'scenario')}.{skipped}")
    return redirect("scenarios")


@stored("GET", "POST")
def recovery(request: HttpRequest) -> HttpResponse:
    """Shows the link. A POST replaces it."""
    browser = cookie.digest(request)
    if request.method == "POST":
        owners.lock_others_out(browser)
        messages.success(request, "This is your new link. Only this browser holds the list now.")
        return redirect(request.path)
    context = {}
    if owner := owners.find(browser):
        context = {
            "link": request.build_absolute_uri(owners.recovery_link(owner).get_absolute_url()),
            "others": Browser.objects.filter(owner=owner).count() - 1,
        }
    return render(request, "scenarios/recovery.html", context)


@stored("GET", "POST")
def recover(request: HttpRequest, token: str) -> HttpResponse:
    """Asks first: mail scanners open links, and a stranger's link must not take a list unseen."""
    cookie.issue(request)
    browser, refusal = cookie.digest(request), ""
    target = RecoveryLink.objects.get(token=token).owner
    if owners.find(browser) == target:
        messages.success(request, "This browser holds that recovery link’s list.")
        return redirect("scenarios")
    if request.method == "POST":
        try:
            owners.recover(browser, token)
        except owners.Full as full:
            refusal = str(full)
        else:
            messages.success(request, "This browser now holds that recovery link’s list.")
            return redirect("scenarios")
    context = {
        "theirs": owners.kept(target).count(),
        "own": store.listed(browser).count(),
        "refusal": refusal,
    }
    return render(request, "scenarios/recover.html", context, status=409 if refusal else 200)
