"""Flags that change a case's incident, so that nobody edits JSON to try one."""

import argparse
import sys
from pathlib import Path

from app.cli.console import load_plan_for, say
from app.railway.case import Case
from app.railway.clock import parse_clock, short_clock
from app.railway.errors import BadInputError
from app.railway.incident import Blockage
from app.railway.plan import Plan
from app.railway.validation import find_problems


def add_incident_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("changing the incident")
    places = ("FROM", "TO", "START", "END")
    group.add_argument(
        "--block", nargs=4, action="append", default=[], metavar=places, help="block a section; END may be +MINUTES"
    )
    group.add_argument(
        "--block-one-way", nargs=4, action="append", default=[], metavar=places, help="only for trains from FROM to TO"
    )
    group.add_argument("--now", metavar="HH:MM", help="default: the first START, unless the case has an incident")
    group.add_argument("--clear", action="store_true", help="drop the case's own disruptions first")
    group.add_argument("--in-force", type=Path, metavar="PLAN", help="replan from this plan")


def apply_incident_flags(case: Case, options: argparse.Namespace) -> Case:
    if not (options.block or options.block_one_way or options.now or options.clear or options.in_force):
        return case
    if options.in_force:
        in_force = Plan(trains=load_plan_for(case, options.in_force).trains)
        case = case.model_copy(update={"plan_in_force": in_force})
    added = [_blockage(case, "--block", values) for values in options.block]
    added += [_blockage(case, "--block-one-way", values) for values in options.block_one_way]
    kept, now = [] if options.clear else case.incident.disruptions, case.incident.now
    if options.now:
        now = _time("--now", options.now)
    elif added and not (kept or case.incident.actuals or case.plan_in_force):
        now = min(blockage.start for blockage in added)
    case = case.model_copy(
        update={"incident": case.incident.model_copy(update={"now": now, "disruptions": [*kept, *added]})}
    )
    for blockage in added:
        if blockage.end <= now:
            say(f"warning: {blockage.describe()} is over by now, {short_clock(now)}; see --now and --clear", sys.stderr)
    if problems := find_problems(case):
        raise BadInputError(problems, str(options.case))
    return case


def _time(flag: str, text: str) -> int:
    try:
        return parse_clock(text)
    except ValueError as error:
        raise BadInputError(str(error), flag) from None


def _blockage(case: Case, flag: str, values: list[str]) -> Blockage:
    first, second, start_text, end_text = values
    sections = case.network.sections_by_ends()
    for name in (first, second):
        if name not in case.network.stations_by_id():
            known = ", ".join(station.id for station in case.network.stations[:30])
            raise BadInputError(
                f"unknown station {name}; the case has {known}{', …' * (len(case.network.stations) > 30)}", flag
            )
    if (first, second) not in sections:
        neighbours = ", ".join(other for station, other in sections if station == first) or "nothing"
        raise BadInputError(f"no section joins {first} and {second}; {first} is next to {neighbours}", flag)
    start, minutes = _time(flag, start_text), end_text.removeprefix("+")
    lasts = end_text.startswith("+") and minutes.isdecimal() and len(minutes) < 5
    end = start + 60 * int(minutes) if lasts else _time(flag, end_text)
    if end <= start:
        raise BadInputError(
            f"the blockage of {first}–{second} ends ({end_text}) no later than it starts ({start_text})", flag
        )
    direction = sections[first, second][1] if flag == "--block-one-way" else "both"
    return Blockage(section=(first, second), start=start, end=end, direction=direction)
