"""Print a loan's schedule as a table, CSV or JSON."""

import argparse
import io
import json
import os
import sys
from datetime import date

from django.apps import apps
from django.conf import settings
from django.http import QueryDict

from calculator.documents.text_table import as_text
from calculator.exports import notes, tables
from calculator.loan import headline, wording
from calculator.loan.as_json import schedule_record
from calculator.loan.form import catalog, index_values
from calculator.loan.form.form import LoanForm
from calculator.loan.summary import totals
from calculator.rates import rows
from calculator.text.fields import Choice, Flag, described
from engine import Schedule

_EVENTS = {kind.name: kind for kind in catalog.KINDS.values()}
_FIELDS = (*LoanForm.base_fields, *_EVENTS)
_BAD_INPUT = 2


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _help(name: str) -> str:
    if name in _EVENTS:
        return _EVENTS[name].described
    field = LoanForm.base_fields[name]
    needed = field.required and name != "rate"  # Its own help says when.
    text = f"{field.label}{' (required)' if needed else ''}. {described(field)}"
    if isinstance(field, Choice) and not isinstance(field, Flag):
        text += f" One of: {', '.join(field.options)}."
        text += f" Default: {field.initial}." if field.initial else ""
    return text.replace("%", "%%")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s --principal AMOUNT --rate RATE --term TERM --start DATE [options]"
    parser.epilog = "Each flag can also be spelled as its field is: --day_count for --day-count."
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")
    parser.add_argument(
        "--index-file", metavar="FILE", help="Your own index values: CSV, text or a workbook."
    )
    for name in _FIELDS:
        # The form reads the values, so that they mean what they mean on the page.
        spellings = {f"--{name}": argparse.SUPPRESS, _flag(name): _help(name)}
        is_flag = isinstance(LoanForm.base_fields.get(name), Flag)
        for spelling, text in spellings.items():
            parser.add_argument(
                spelling,
                dest=name,
                action="append",
                nargs="?" if is_flag else None,
                const="true" if is_flag else None,
                metavar="true|false" if is_flag else "VALUE",
                help=text,
            )


def run(args: argparse.Namespace) -> int:
    if not settings.configured:
        # The project's own settings would make the data folder.
        settings.configure(USE_I18N=False)
        apps.populate([])  # Or reading an index's history from the database gives a warning.
    data = _query(args)
    if args.index_file:
        try:
            with open(args.index_file, "rb") as file:
                content = file.read(rows.MAX_BYTES + 1)
            data["index_rate_lines"] = index_values.from_file(content, data.get("index", ""))
        except (OSError, ValueError) as error:
            print(f"--index-file: {getattr(error, 'strerror', error)}", file=sys.stderr)
            return _BAD_INPUT
    form = LoanForm(data)
    if not form.is_valid():
        for name, messages in form.messages.items():
            for message in messages:
                print(f"{_flag(name)}: {message}", file=sys.stderr)
        return _BAD_INPUT
    _print(_FORMATS[args.format](form.schedule))
    return 0


def _query(args: argparse.Namespace) -> QueryDict:
    data = QueryDict(mutable=True)
    for name in _FIELDS:
        if texts := getattr(args, name):
            data.setlist(name, texts)
    return data


def _table(schedule: Schedule) -> str:
    loan, today = schedule.loan, date.today()
    shown = [*headline.for_files(schedule, today), *totals(schedule)]
    parts = [
        [
            wording.sentence(loan, today),
            *(f"{k}: {v}" for k, v in wording.other_terms(loan).items()),
        ],
        [f"{f.label}: {f.value}{f' ({f.note})' if f.note else ''}" for f in shown],
        [*notes.loan_notes(schedule), *notes.schedule_notes(schedule), *notes.credits([loan])],
        [as_text(tables.schedule_table(schedule))],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _json(schedule: Schedule) -> str:
    return json.dumps(schedule_record(schedule), indent=2) + "\n"


_FORMATS = {"table": _table, "csv": tables.schedule_csv, "json": _json}


def _print(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # CSV has its own line ends, and not every terminal has a ₹.
        sys.stdout.reconfigure(newline="", errors="replace")
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would flush once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
