"""R5 to R7: running times, blockages and headways."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from app.railway.checker.conflict import Conflict, Rule
from app.railway.checker.view import PlanView, Setting, Visit, required_gap
from app.railway.clock import format_duration
from app.railway.incident import Blockage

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
    for run in view.runs.values():
        for start, end in pairwise(run.visits):
            if end.past.arrival is None:
                yield from _one_run(view.setting, (start, end), bool(run.past.delay_s(end.index, "arrival")))


def _one_run(setting: Setting, leg: Leg, reported_late: bool) -> Iterator[Conflict]:
    (start, end), rules = leg, setting.rules
    section, direction = setting.sections[start.station, end.station]
    longest = end.planned.first_time - start.planned.last_time
    longest -= rules.start_extra_s * start.planned_stands + rules.stop_extra_s * end.planned_stands
    shortest = min(end.planned.min_run_s or getattr(section.min_run_s, direction), longest)
    inside_at_now = start.past.departure is not None
    for disruption in () if inside_at_now else setting.on_sections.get(frozenset((start.station, end.station)), ()):
        if (
            disruption.affects(section, direction)
            and start.departure < disruption.end
            and end.arrival > disruption.start
        ):
            if isinstance(disruption, Blockage):
                missed = min(disruption.end - start.departure, end.arrival - disruption.start)
                yield _conflict("R6", "blockage", [leg], f"runs through {disruption.describe()}", missed)
            else:
                slow = math.ceil(section.length_km * 3600 / disruption.speed_kmh)
                shortest, longest = max(shortest, slow), max(longest, slow)
    extras = rules.start_extra_s * start.stands + rules.stop_extra_s * end.stands
    taken, least = end.arrival - start.departure, max(0, shortest + extras)
    if taken < least:
        yield _conflict("R5", "short_run", [leg], f"the run needs {format_duration(least)}", least - taken)
    slack = setting.policy.max_extra_run_s
    if slack is not None and not inside_at_now and not reported_late and taken > (most := longest + extras + slack):
        yield _conflict("R5", "long_run", [leg], f"the run may take {format_duration(max(0, most))}", taken - most)


def headways(view: PlanView) -> Iterator[Conflict]:
    setting, rules = view.setting, view.setting.rules
    by_line: dict[object, list[Leg]] = defaultdict(list)
    for run in view.runs.values():
        for start, end in pairwise(run.visits):
            ends = start.station, end.station
            by_line[frozenset(ends) if setting.sections[ends][0].tracks == 1 else ends].append((start, end))
    reach = max(rules.departure_headway_s, rules.arrival_headway_s, rules.opposing_headway_s or 0)
    for legs in by_line.values():
        legs.sort(key=lambda leg: min(leg[0].departure, leg[1].arrival))
        nearby: list[Leg] = []
        for leg in legs:
            since = min(leg[0].departure, leg[1].arrival) - reach
            nearby = [other for other in nearby if other[1].arrival >= since or other[0].departure >= since]
            for other in nearby:
                both_entered = leg[0].past.departure is not None and other[0].past.departure is not None
                if both_entered and (leg[1].past.arrival is not None or other[1].past.arrival is not None):
                    continue
                entries_are_facts = both_entered and setting.past.observed
                if other[0].station == leg[0].station:
                    yield from _following(setting, other, leg, entries_are_facts)
                elif not entries_are_facts:
                    yield from _opposing(setting, other, leg)
            nearby.append(leg)


def _shortfall(rule_s: int, gap: int, timetabled_gap: int) -> int:
    """By how much two events are too close, in whichever order is nearer to being allowed."""
    return min(required_gap(rule_s, timetabled_gap) - gap, required_gap(rule_s, -timetabled_gap) + gap)


def _following(setting: Setting, first: Leg, second: Leg, entries_are_facts: bool) -> Iterator[Conflict]:
    entry_gap, exit_gap = second[0].departure - first[0].departure, second[1].arrival - first[1].arrival
    if entry_gap >= setting.rules.departure_headway_s and exit_gap >= setting.rules.arrival_headway_s:
        return
    planned_entry_gap = second[0].planned.last_time - first[0].planned.last_time
    planned_exit_gap = second[1].planned.first_time - first[1].planned.first_time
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
        required_gap(rule_s, after[0].planned.last_time - before[1].planned.first_time)
        - (after[0].departure - before[1].arrival)
        for before, after in ((first, second), (second, first))
    )
    if missed > 0:
        yield _conflict("R7", "opposing_headway", [first, second], "they oppose each other on single track", missed)
