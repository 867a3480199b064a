"""Runs the project's commands as a user would, in a process of their own."""

import os
import subprocess
import sys

from tests.server import ROOT


def python(*arguments, **settings):
    inherited = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=ROOT,
        env=inherited | {name: str(value) for name, value in settings.items()},
        capture_output=True,
        text=True,
        timeout=600,
    )


def bankersyear(*arguments, **settings):
    return python("-m", "calculator", *arguments, **settings)


HOSTED = {"BANKERSYEAR_HOSTS": "loans.example.com", "BANKERSYEAR_HTTPS": "true"}
