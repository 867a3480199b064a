"""The addresses of saved scenarios."""

from django.urls import path, register_converter
from django.urls.converters import StringConverter

from calculator.scenarios.views import keeping, listing, paying, saving, showing


class Token(StringConverter):
    regex = "[0-9a-f]{32}"


register_converter(Token, "token")

urlpatterns = [
    path("scenarios", listing.scenarios, name="scenarios"),
    path("scenarios/compare", listing.compare, name="scenarios-compare"),
    path("scenarios/erase", listing.erase, name="scenarios-erase"),
    path("scenarios/new", saving.new, name="scenario-new"),
    path("scenarios/save", saving.save, name="scenario-save"),
    path("scenarios/download", keeping.download, name="scenarios-download"),
    path("scenarios/load", keeping.load, name="scenarios-load"),
    path("scenarios/recovery", keeping.recovery, name="recovery"),
    path("scenarios/recover/<token:token>", keeping.recover, name="recover"),
    path("scenarios/<token:key>", showing.own, name="scenario"),
    path("scenarios/<token:key>/edit", showing.edit, name="scenario-edit"),
    path("scenarios/<token:key>/payment", paying.payment, name="scenario-payment"),
    path("scenarios/<token:key>/share", showing.share, {"on": True}, name="scenario-share"),
    path("scenarios/<token:key>/revoke", showing.share, {"on": False}, name="scenario-revoke"),
    path("scenarios/<token:key>/rename", saving.rename, name="scenario-rename"),
    path("scenarios/<token:key>/duplicate", saving.duplicate, name="scenario-duplicate"),
    path("scenarios/<token:key>/delete", listing.delete, name="scenario-delete"),
    path("scenarios/<token:key>/restore", listing.restore, name="scenario-restore"),
    path("s/<token:token>", showing.shared, name="shared"),
    path("s/<token:token>/copy", saving.copy, name="shared-copy"),
]
