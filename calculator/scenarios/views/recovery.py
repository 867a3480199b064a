"""The recovery link, which opens a list in a browser that lacks its cookie."""

from typing import TypedDict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calculator.models import Browser, RecoveryLink
from calculator.scenarios import cookie, owners, store
from calculator.scenarios.views.common import stored


class RecoveryPage(TypedDict):
    """`others` counts the other browsers that hold the list."""

    link: str
    others: int


class RecoverPage(TypedDict):
    """How many scenarios the link opens, and how many this browser has."""

    theirs: int
    own: int
    refusal: str


@stored("GET", "POST")
def recovery(request: HttpRequest) -> HttpResponse:
    """Shows the link. A POST replaces it."""
    browser = cookie.digest(request)
    if request.method == "POST":
        owners.lock_others_out(browser)
        messages.success(request, "This is your new link. Only this browser can open the list now.")
        return redirect(request.path)
    context: RecoveryPage = {"link": "", "others": 0}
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
        messages.success(request, "That list is already open in this browser.")
        return redirect("scenarios")
    if request.method == "POST":
        try:
            owners.recover(browser, token)
        except owners.Full as full:
            refusal = str(full)
        else:
            messages.success(request, "Your list is now open in this browser.")
            return redirect("scenarios")
    context: RecoverPage = {
        "theirs": owners.kept(target).count(),
        "own": store.listed(browser).count(),
        "refusal": refusal,
    }
    return render(request, "scenarios/recover.html", context, status=409 if refusal else 200)
