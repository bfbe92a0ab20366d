"""What each section lacks: its length and its minimum running times; and the stations' order along the line."""

from collections import defaultdict
from itertools import pairwise
from statistics import median

from app.formats.derive.hops import crow_flies_km, observe_hops
from app.formats.derive.rules import ServiceKind, percentile
from app.formats.draft import Draft, DraftSection, DraftTrain, Pair, unordered
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.railway.network import Rules

_SLOW_TRAIN = 1.3
_RECOVERY = 0.9
_FASTEST_LIKELY_KMH = 400


def derive_lengths(draft: Draft, kind: ServiceKind, notes: Notes) -> None:
    if all(section.length_km is not None for section in draft.sections.values()):
        return
    hops, straight_lines = observe_hops(draft), 0
    for ends, section in draft.sections.items():
        one, other = (draft.stations[name] for name in ends)
        if section.length_km is not None:
            continue
        if one.km is not None and other.km is not None:
            section.length_km = round(abs(one.km - other.km), 3)
        elif ends in hops and (along := hops[ends].km) is not None:
            section.length_km = round(along, 3)
        elif straight := crow_flies_km(one.position, other.position):
            section.length_km, straight_lines = round(straight, 3), straight_lines + 1
    if straight_lines:
        notes.assumed("length", f"the length of {counted(straight_lines, 'section')} is the straight-line distance")
    if unknown := [ends for ends, section in draft.sections.items() if section.length_km is None]:
        measured = ((draft.sections[ends].length_km, hop.time_s) for ends, hop in hops.items())
        speeds = [3600 * length / time_s for length, time_s in measured if length and time_s]
        speed_kmh = min(_FASTEST_LIKELY_KMH, median(speeds)) if speeds else kind.speed_kmh
        usual_s = median([hop.time_s for hop in hops.values()] or [0])
        for ends in unknown:
            time_s = hops[ends].time_s if ends in hops else usual_s
            draft.sections[ends].length_km = max(0.1, round(time_s * speed_kmh / 3600, 1))
        text = f"the length of {counted(len(unknown), 'section')} is its running time at {speed_kmh:.0f} km/h"
        notes.assumed("length", f"{text}; correct it before entering a speed restriction")


def lay_out_stations(draft: Draft, notes: Notes) -> None:
    """Lists stations down the line, and gives a plain line its kilometres."""
    touching: dict[str, list[DraftSection]] = defaultdict(list)
    for section in draft.sections.values():
        touching[section.from_].append(section)
        touching[section.to].append(section)
    reached = {section.to for section in draft.sections.values()}
    km: dict[str, float] = {}
    starts = sorted(touching, key=lambda name: (name in reached, len(touching[name])))
    stack, parts = [(name, 0.0, True) for name in reversed(starts)], 0
    while stack:
        name, distance, is_start = stack.pop()
        if name not in km:
            km[name], parts = round(distance, 3), parts + is_start
            for section in touching[name]:
                other = section.to if section.from_ == name else section.from_
                stack.append((other, distance + (section.length_km or 0), False))
    draft.stations = {name: draft.stations[name] for name in km} | draft.stations
    order = {name: number for number, name in enumerate(km)}
    draft.sections = dict(sorted(draft.sections.items(), key=lambda item: sorted(order[name] for name in item[0])))
    is_line = parts == 1 and len(draft.sections) == len(km) - 1 and max(map(len, touching.values())) <= 2
    if is_line and all(station.km is None for station in draft.stations.values()):
        for name, distance in km.items():
            draft.stations[name].km = distance
        notes.assumed("km", f"kilometres are counted along the sections from {next(iter(km))}")


def derive_running_times(draft: Draft, rules: Rules, notes: Notes) -> None:
    lacking = {ends: section for ends, section in draft.sections.items() if len(section.min_run_s) < 2}
    if not lacking and not draft.running_times_are_fastest:
        return
    planned: dict[Pair, list[int]] = defaultdict(list)
    pure_runs = [_pure_runs(train, rules) for train in draft.trains]
    for train, runs in zip(draft.trains, pure_runs, strict=True):
        for (start, end), run_s in zip(pairwise(train.calls), runs, strict=True):
            planned[start.station, end.station].append(run_s)
    for ends, section in lacking.items():
        for origin, other in (ends, ends[::-1]):
            # Not the very fastest run, which in a timetable of whole minutes is a rounding.
            if origin not in section.min_run_s and (fast := percentile(planned[origin, other], 0.1)):
                section.min_run_s[origin] = fast
        fallback = next(iter(section.min_run_s.values()), max(1, round(60 * (section.length_km or 0))))
        section.min_run_s = dict.fromkeys(ends, fallback) | section.min_run_s
    if lacking:
        text = (
            f"the minimum running time on {counted(len(lacking), 'section')} is what the fastest tenth of trains take"
        )
        notes.assumed("running_time", f"{text}, or as the other way, or at 60 km/h where no train runs")
    trains = zip(draft.trains, pure_runs, strict=True)
    fastest = draft.sections if draft.running_times_are_fastest else lacking
    if slow := sum(_keep_slow(train, runs, draft, fastest) for train, runs in trains):
        text = f"{counted(slow, 'train')} far slower than the minimum running times"
        text += f" can gain only {1 - _RECOVERY:.0%} on the planned ones"
        notes.assumed("running_time", text)


def _pure_runs(train: DraftTrain, rules: Rules) -> list[int]:
    stands = [train.stands_at(call) for call in train.calls]
    return [
        max(1, end.arrival - start.departure - rules.start_extra_s * starts - rules.stop_extra_s * stops)
        for (start, end), (starts, stops) in zip(pairwise(train.calls), pairwise(stands), strict=True)
    ]


def _keep_slow(train: DraftTrain, runs: list[int], draft: Draft, fastest: dict[Pair, DraftSection]) -> bool:
    """A freight train must not be rescheduled at the speed of an express."""
    legs = [(start.station, unordered(start.station, end.station), end) for start, end in pairwise(train.calls)]
    least = [draft.sections[ends].min_run_s[start] for start, ends, _ in legs]
    if sum(runs) <= _SLOW_TRAIN * sum(least):
        return False
    changed = False
    for (_, ends, call), run_s, least_s in zip(legs, runs, least, strict=True):
        if ends in fastest and call.min_run_s is None and run_s * _RECOVERY > least_s:
            call.min_run_s, changed = round(run_s * _RECOVERY), True
    return changed
