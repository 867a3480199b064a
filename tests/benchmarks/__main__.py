"""Runs the benchmarks named on the command line, or all. Fails if a figure passes its limit."""

import os
import sys
from importlib import import_module

import django

NAMES = (
    "schedule",
    "fragment",
    "compare",
    "keystrokes",
    "most_expensive",
    "crowd",
    "exports",
    "my_loans",
    "lender_check",
    "verdicts",
    "load",
)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
django.setup()
if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark {unknown.pop()}. Choose from {', '.join(NAMES)}.")
missed = 0
for name in sys.argv[1:] or NAMES:
    print(f"\n{name}")
    for label, figure, limit in import_module(f"tests.benchmarks.{name}").measure():
        over = limit is not None and figure > limit
        note = "" if limit is None else f"  {'MISSED: ' * over}at most {limit}"
        print(f"  {label:<72}{figure:10.2f}{note}", flush=True)
        missed += over
sys.exit(f"\nLimits missed: {missed}" if missed else 0)
