"""The addresses of saved scenarios."""

from django.urls import path, register_converter
from django.urls.converters import StringConverter

from calculator.scenarios.views import (
    detail,
    files,
    payment,
    recovery,
    save_form,
    saved_list,
    saving,
)


class Token(StringConverter):
    regex = "[0-9a-f]{32}"


register_converter(Token, "token")

urlpatterns = [
    path("scenarios", saved_list.scenarios, name="scenarios"),
    path("scenarios/compare", saved_list.compare, name="scenarios-compare"),
    path("scenarios/erase", saved_list.erase, name="scenarios-erase"),
    path("scenarios/new", save_form.new, name="scenario-new"),
    path("scenarios/save", saving.save, name="scenario-save"),
    path("scenarios/download", files.download, name="scenarios-download"),
    path("scenarios/load", files.load, name="scenarios-load"),
    path("scenarios/recovery", recovery.recovery, name="recovery"),
    path("scenarios/recover/<token:token>", recovery.recover, name="recover"),
    path("scenarios/<token:key>", detail.own, name="scenario"),
    path("scenarios/<token:key>/edit", detail.edit, name="scenario-edit"),
    path("scenarios/<token:key>/payment", payment.payment, name="scenario-payment"),
    path("scenarios/<token:key>/share", detail.share, {"on": True}, name="scenario-share"),
    path("scenarios/<token:key>/revoke", detail.share, {"on": False}, name="scenario-revoke"),
    path("scenarios/<token:key>/rename", save_form.rename, name="scenario-rename"),
    path("scenarios/<token:key>/duplicate", save_form.duplicate, name="scenario-duplicate"),
    path("scenarios/<token:key>/delete", saved_list.delete, name="scenario-delete"),
    path("scenarios/<token:key>/restore", saved_list.restore, name="scenario-restore"),
    path("s/<token:token>", detail.shared, name="shared"),
    path("s/<token:token>/copy", save_form.copy, name="shared-copy"),
]
