"""A three-station line whose arithmetic fits in a comment.

A –10 min– B –10 min– C, 20 km each. Headways 3 min, clearance 2, dwell 2, start and stop extras 1 each, turnaround 15,
and an end call holds its track for 5. Tracks 1 and 3 are down, 2 and 4 up, at B; at A and C they serve both.
"""

import copy

from app.formats.native import parse_case, parse_plan, plan_as_json
from app.railway.budget import Budget
from app.railway.checker import check_plan
from app.railway.clock import format_clock, parse_clock
from app.railway.plan import timetable_as_plan
from app.reschedule.solve import solve

ALL_USES = ["pass", "stop", "hold"]


def train(name, start, route="ABC", stop_min=0, tracks="111", **fields):
    """At the least running times: 22 min from end to end, or 24 and the dwell with a stop at B."""
    time, calls = parse_clock(start), []
    for index, station in enumerate(route):
        call, at_end = {"station": station, "track": tracks[index]}, index in (0, len(route) - 1)
        if index:
            time += 600 + 60 * (index == 1 or stop_min > 0) + 60 * (at_end or stop_min > 0)
            call["arrival"] = format_clock(time)
        if index < len(route) - 1:
            time += 0 if at_end else 60 * stop_min
            call["departure"] = format_clock(time)
        calls.append(call)
    return {"id": name, "calls": calls} | fields


def railway(*trains, now="07:00", disruptions=(), single=False, stations=None, incident=None, **fields):
    def station(name, sides):
        tracks = [{"id": str(i + 1), "direction": side, "uses": list(ALL_USES)} for i, side in enumerate(sides)]
        return {"id": name, "tracks": tracks} | (stations or {}).get(name, {})

    sections = [
        {"from": a, "to": b, "length_km": 20, "tracks": 1 if single else 2, "min_run_s": {"down": 600, "up": 600}}
        for a, b in ("AB", "BC")
    ]
    rules = {
        "departure_headway_s": 180,
        "arrival_headway_s": 180,
        "track_clearance_s": 120,
        "min_dwell_s": 120,
        "start_extra_s": 60,
        "stop_extra_s": 60,
        "turnaround_s": 900,
        "origin_occupation_s": 300,
        "terminus_occupation_s": 300,
        "opposing_headway_s": 120,
    }
    places = [station("A", ["both"] * 4), station("B", ["down", "up"] * 2), station("C", ["both"] * 4)]
    return {
        "format": "railmend-case/1",
        "network": {"rules": rules, "stations": places, "sections": sections},
        "timetable": {"trains": copy.deepcopy(list(trains))},
        "incident": {"now": now, "disruptions": list(disruptions)} | (incident or {}),
    } | fields


def tracks(*sides, uses=ALL_USES):
    return {"tracks": [{"id": str(i + 1), "direction": side, "uses": list(uses)} for i, side in enumerate(sides)]}


def blockage(section, start, end, **fields):
    return {"kind": "blockage", "section": list(section), "start": start, "end": end} | fields


def restriction(section, start, end, speed_kmh):
    return blockage(section, start, end, kind="speed_restriction", speed_kmh=speed_kmh)


def closure(station, track, start, end):
    return {"kind": "track_closure", "station": station, "track": track, "start": start, "end": end}


def delay(name, station, event, minutes):
    return {"kind": "delay", "train": name, "station": station, "event": event, "delay_s": 60 * minutes}


def case_of(raw):
    return parse_case(copy.deepcopy(raw))


def plan_json(raw, **changes):
    """The timetable, but for the trains named: a list of times, or a dict of `times`, `tracks`, `unit`, `cancelled`."""
    plan = plan_as_json(timetable_as_plan(case_of(raw).timetable))
    for run in plan["trains"]:
        change = changes.get(run["id"], {})
        change = {"times": change} if isinstance(change, list) else dict(change)
        events = [(call, event) for call in run["calls"] for event in ("arrival", "departure") if event in call]
        for (call, event), time in zip(events, change.pop("times", []), strict=False):
            call[event] = time
        for call, track in zip(run["calls"], change.pop("tracks", ""), strict=False):
            call["track"] = track
        run |= change
    return plan


def verdict(raw, **changes):
    return check_plan(case_of(raw), parse_plan(plan_json(raw, **changes)))


def broken(raw, **changes):
    return sorted({f"{conflict.rule} {conflict.kind}" for conflict in verdict(raw, **changes).conflicts})


def solved(raw, method="hybrid"):
    """Tiny cases end on a proof, long before the limit."""
    case = case_of(raw)
    plan = solve(case, Budget(30, threads=2), method)
    found = check_plan(case, plan)
    assert (found.conflicts, found.cost) == ([], plan.cost)
    return plan


def times(plan, name):
    calls = plan.trains_by_id()[name].calls
    return [format_clock(time).removesuffix(":00") for call in calls for _, time in call.events()]


def track_ids(plan, name):
    return "".join(call.track for call in plan.trains_by_id()[name].calls)
