"""The page that asks how a loan changed."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse

from calculator.loan import addresses
from calculator.web import live


@live.calculation
def change(request: HttpRequest) -> HttpResponse:
    return redirect(addresses.address(reverse("calculator"), live.given(request).urlencode()))


urlpatterns = [path("change", change, name="change")]
