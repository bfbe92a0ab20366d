"""What all commands share: printing, times and dates as arguments, and reading a case or a plan."""

import argparse
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TextIO, TypeAlias

from app.formats.files import names_a_workbook
from app.formats.native import read_case, read_plan
from app.formats.report import Notes
from app.railway.case import Case
from app.railway.clock import parse_clock
from app.railway.errors import BadInputError
from app.railway.plan import Plan, mismatches

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", stream: TextIO | None = None) -> None:
    """Names come from users' files, and must not be able to drive the terminal."""
    print(_CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text), file=stream or sys.stdout)


@contextmanager
def told_notes() -> Iterator[Notes]:
    """They are printed even if reading fails, since something that was dropped may be why."""
    notes = Notes()
    try:
        yield notes
    finally:
        for note in notes.all:
            say(f"{note.kind}: {note}", sys.stderr)


def clock_argument(text: str) -> int:
    try:
        return parse_clock(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def date_argument(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date; write YYYY-MM-DD") from None


def load_case(path: Path) -> Case:
    if names_a_workbook(path):
        from app.formats.importer import import_paths

        with told_notes() as notes:
            imported = import_paths([path])
            notes.all += imported.report.notes
        return imported.case
    return read_case(path, lambda warning: say(f"{path}: warning: {warning}", sys.stderr))


def load_plan(path: Path) -> Plan:
    return read_plan(path, lambda warning: say(f"{path}: warning: {warning}", sys.stderr))


def load_plan_for(case: Case, path: Path) -> Plan:
    """A plan that lists the case's trains and calls, whatever other rules it breaks."""
    plan = load_plan(path)
    if wrong := mismatches(case.timetable, plan):
        raise BadInputError((f"not a plan for this case: train {name} {cause}" for name, cause in wrong), str(path))
    return plan
