"""R5 to R7: running times, blockages and headways."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from app.railway.checker.booked import Line
from app.railway.checker.conflict import Conflict, Rule
from app.railway.checker.runs import Visit
from app.railway.checker.setting import Setting, required_gap
from app.railway.checker.view import PlanView
from app.railway.clock import format_duration
from app.railway.incident import Blockage, SpeedRestriction
from app.railway.network import Section

Leg = tuple[Visit, Visit]
"""One train's run over one section: the call that it leaves and the call that it reaches."""


def _conflict(rule: Rule, kind: str, legs: list[Leg], cause: str, missed_by_s: int) -> Conflict:
    times = [time for start, end in legs for time in (start.departure, end.arrival)]
    return Conflict(
        rule=rule,
        kind=kind,
        trains=[start.train for start, _ in legs],
        stations=[visit.station for visit in legs[0]],
        start=min(times),
        end=max(times),
        missed_by_s=missed_by_s,
        cause=cause,
    )


def running(view: PlanView) -> Iterator[Conflict]:
    setting = view.setting
    start_extra, stop_extra, slack = (
        setting.rules.start_extra_s,
        setting.rules.stop_extra_s,
        setting.policy.max_extra_run_s,
    )
    disrupted = {ends for ends in setting.sections if frozenset(ends) in setting.on_sections}
    for run in view.troubled:
        for leg in pairwise(run.visits):
            start, end = leg
            if end.past.arrival is not None:
                continue
            shortest, longest = end.planned.least_run_s, end.planned.timetabled_run_s
            inside_at_now = start.past.departure is not None
            for found, section in _met(setting, leg) if end.planned.line in disrupted and not inside_at_now else ():
                if isinstance(found, Blockage):
                    missed = min(found.end - start.departure, end.arrival - found.start)
                    yield _conflict("R6", "blockage", [leg], f"runs through {found.describe()}", missed)
                else:
                    slow = math.ceil(section.length_km * 3600 / found.speed_kmh)
                    shortest, longest = max(shortest, slow), max(longest, slow)
            taken, extras = end.arrival - start.departure, start_extra * start.stands + stop_extra * end.stands
            if taken < 0 or taken < shortest + extras:
                least = max(0, shortest + extras)
                yield _conflict("R5", "short_run", [leg], f"the run needs {format_duration(least)}", least - taken)
            if slack is None or inside_at_now or taken <= (most := longest + extras + slack):
                continue
            if not run.past.delay_s(end.index, "arrival"):
                yield _conflict(
                    "R5", "long_run", [leg], f"the run may take {format_duration(max(0, most))}", taken - most
                )


def _met(setting: Setting, leg: Leg) -> Iterator[tuple[Blockage | SpeedRestriction, Section]]:
    start, end = leg
    section, direction = setting.sections[start.station, end.station]
    for found in setting.on_sections[frozenset(end.planned.line)]:
        if found.affects(section, direction) and start.departure < found.end and end.arrival > found.start:
            yield found, section


def headways(view: PlanView) -> Iterator[Conflict]:
    setting, rules = view.setting, view.setting.rules
    entry_rule, exit_rule = rules.departure_headway_s, rules.arrival_headway_s
    reach = max(entry_rule, exit_rule, rules.opposing_headway_s or 0)
    by_line: dict[Line, list[Leg]] = defaultdict(list)
    for end in view.doubted_visits:
        if end.index:
            by_line[end.planned.line].append((view.runs[end.train].visits[end.index - 1], end))
    for legs in by_line.values():
        legs.sort(key=lambda leg: leg[0].departure)
        for position, (start, end) in enumerate(legs):
            clear_at = max(start.departure, end.arrival) + reach
            for later in range(position + 1, len(legs)):
                other_start, other_end = legs[later]
                if other_start.departure >= clear_at:
                    break
                same_way = other_start.station == start.station
                well_behind = (
                    other_start.departure - start.departure >= entry_rule
                    and other_end.arrival - end.arrival >= exit_rule
                )
                both_entered = start.past.departure is not None and other_start.past.departure is not None
                if (same_way and well_behind) or (both_entered and (end.past.begun or other_end.past.begun)):
                    continue
                entries_are_facts = both_entered and setting.past.observed
                if same_way:
                    yield from _following(setting, legs[position], legs[later], entries_are_facts)
                elif not entries_are_facts:
                    yield from _opposing(setting, legs[position], legs[later])


def _shortfall(rule_s: int, gap: int, timetabled_gap: int) -> int:
    """By how much two events are too close, in whichever order is nearer to being allowed."""
    return min(required_gap(rule_s, timetabled_gap) - gap, required_gap(rule_s, -timetabled_gap) + gap)


def _following(setting: Setting, first: Leg, second: Leg, entries_are_facts: bool) -> Iterator[Conflict]:
    entry_gap, exit_gap = second[0].departure - first[0].departure, second[1].arrival - first[1].arrival
    planned_entry_gap = second[0].planned.departure - first[0].planned.departure
    planned_exit_gap = second[1].planned.arrival - first[1].planned.arrival
    missed = _shortfall(setting.rules.departure_headway_s, entry_gap, planned_entry_gap)
    if missed > 0 and not entries_are_facts:
        cause = f"they leave {first[0].station} {format_duration(abs(entry_gap))} apart"
        yield _conflict("R7", "departure_headway", [first, second], cause, missed)
    missed = _shortfall(setting.rules.arrival_headway_s, exit_gap, planned_exit_gap)
    if missed > 0:
        cause = f"they reach {first[1].station} {format_duration(abs(exit_gap))} apart"
        yield _conflict("R7", "arrival_headway", [first, second], cause, missed)
    as_timetabled = entry_gap * planned_entry_gap > 0 and exit_gap * planned_exit_gap > 0
    if entry_gap * exit_gap < 0 and not as_timetabled:
        missed = min(abs(entry_gap), abs(exit_gap))
        yield _conflict("R7", "overtaking", [first, second], "one overtakes the other between stations", missed)


def _opposing(setting: Setting, first: Leg, second: Leg) -> Iterator[Conflict]:
    rule_s = setting.rules.opposing_headway_s or 0
    missed = min(
        required_gap(rule_s, after[0].planned.departure - before[1].planned.arrival)
        - (after[0].departure - before[1].arrival)
        for before, after in ((first, second), (second, first))
    )
    if missed > 0:
        yield _conflict("R7", "opposing_headway", [first, second], "they oppose each other on single track", missed)
