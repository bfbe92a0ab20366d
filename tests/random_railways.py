"""Seeded random small railways with every feature of the format, as case JSON."""

import copy
import random
from itertools import pairwise

from app.formats.native import parse_case, plan_as_json
from app.railway.checker import check_plan
from app.railway.clock import format_clock, parse_clock
from app.railway.plan import timetable_as_plan

START = 8 * 3600


def parsed(raw):
    return parse_case(copy.deepcopy(raw))


def random_case(seed, trains=6):
    draw = random.Random(seed)
    raw = random_timetable(draw, trains)
    now = START + draw.randrange(0, 45) * 60
    disruptions = [_disruption(draw, raw, now) for _ in range(draw.choice([1, 1, 2, 3]))]
    return raw | {"incident": {"now": format_clock(now), "disruptions": disruptions}, "policy": _policy(draw, now)}


def random_timetable(draw, trains):
    raw = {"network": _network(draw), "timetable": {"trains": []}, "incident": {"now": "00:00", "disruptions": []}}
    for _ in range(8 * trains):
        trial = copy.deepcopy(raw["timetable"])
        trial["trains"].append(_train(draw, raw["network"], trial["trains"], trains))
        case = parsed(raw | {"timetable": trial})
        if check_plan(
            case,
            timetable_as_plan(case.timetable),
        ).valid:
            raw["timetable"] = trial
        if len(raw["timetable"]["trains"]) == trains:
            break
    return raw


def _network(draw):
    names = "ABCDE"[: draw.randint(2, 5)]
    ends = {(draw.choice([names[i - 1]] * 3 + list(names[:i])), names[i]) for i in range(1, len(names))}
    if len(names) > 3 and draw.random() < 0.2:
        ends.add((names[0], names[-1]))
    single = draw.choice([0, 0, 0.5, 1])
    sections = [
        {
            "from": a,
            "to": b,
            "length_km": draw.randint(5, 20),
            "tracks": 1 if draw.random() < single else 2,
            "min_run_s": {"down": draw.randint(3, 7) * 60, "up": draw.randint(3, 7) * 60},
        }
        for a, b in (draw.choice([pair, pair, pair[::-1]]) for pair in sorted(ends))
    ]
    rules = {
        "departure_headway_s": draw.choice([0, 120, 180, 180]),
        "arrival_headway_s": draw.choice([0, 120, 180, 180]),
        "track_clearance_s": draw.choice([0, 60, 120]),
        "min_dwell_s": draw.choice([0, 60, 120, 120]),
        "start_extra_s": draw.choice([0, 60, 120]),
        "stop_extra_s": draw.choice([0, 60, 180]),
        "turnaround_s": draw.choice([120, 600, 900]),
        "origin_occupation_s": draw.choice([0, 120, 300]),
        "terminus_occupation_s": draw.choice([0, 120, 300]),
        "opposing_headway_s": draw.choice([0, 60, 120]),
    }
    return {"rules": rules, "stations": [_station(draw, name) for name in names], "sections": sections}


def _station(draw, name):
    sides = draw.choice([["both"], ["both"] * 2, ["both"] * 3, ["down", "up"], ["down", "up"] * 2])
    uses = [["pass", "stop", "hold"]] * 4 + [["pass"], ["pass", "hold"], ["stop", "hold"], ["stop"]]
    tracks = [{"id": str(i + 1), "direction": side, "uses": draw.choice(uses)} for i, side in enumerate(sides)]
    return {"id": name, "stabling": draw.random() < 0.8, "spare_units": {"x": draw.choice([0, 0, 1])}, "tracks": tracks}


def _train(draw, network, others, wanted):
    stations, rules = {station["id"]: station for station in network["stations"]}, network["rules"]
    runs = {(s["from"], s["to"]): s["min_run_s"]["down"] for s in network["sections"]}
    runs |= {(s["to"], s["from"]): s["min_run_s"]["up"] for s in network["sections"]}
    train = {"id": f"T{len(others) + 1}", "unit_type": draw.choice(["x", "x", "x", "y", None])}
    path, time = [draw.choice(list(stations))], START + draw.randrange(0, 12 * wanted) * 60
    unlinked = [other for other in others if "next" not in other]
    feeder = draw.choice(unlinked) if unlinked and draw.random() < 0.5 else None
    if feeder:
        feeder["next"], train["unit_type"], end = train["id"], feeder["unit_type"], feeder["calls"][-1]
        path, time = [end["station"]], parse_clock(end["arrival"]) + draw.choice([0, 120, 300, 900, 1200])
    for _ in range(draw.randint(1, 4)):
        onward = [b for a, b in runs if a == path[-1] and (b not in path or draw.random() < 0.1)]
        path += [draw.choice(onward)] if onward else []
    calls = [{"station": name, "track": draw.choice(stations[name]["tracks"])["id"]} for name in path]
    if feeder and draw.random() < 0.7:
        calls[0]["track"] = feeder["calls"][-1]["track"]
    for call in (calls[0], calls[-1]):
        call["border"] = draw.random() < 0.1
    calls[0]["departure"], stood = format_clock(time), not calls[0]["border"]
    for before, call in pairwise(calls):
        stands = not call["border"] if call is calls[-1] else draw.random() < 0.5
        time += runs[before["station"], call["station"]] + draw.choice([-60, 0, 0, 60, 120, 600])
        time += rules["start_extra_s"] * stood + rules["stop_extra_s"] * stands
        call["arrival"], stood = format_clock(time), stands
        if call is not calls[-1]:
            dwell = draw.choice([0, 60, 120, 300]) * stands
            time += dwell
            call |= {"departure": format_clock(time), "stop": stands and not dwell}
            if draw.random() < 0.1:
                call |= {"min_dwell_s": 240, "min_run_s": 150}
    return train | {"cancellable": draw.random() < 0.8, "calls": calls}


def _disruption(draw, raw, now):
    kind = draw.choice(["blockage", "blockage", "blockage", "speed_restriction", "track_closure", "delay"])
    start = now + draw.choice([-5, 0, 0, 0, 5, 15]) * 60
    period = {"kind": kind, "start": format_clock(start), "end": format_clock(start + draw.randint(10, 50) * 60)}
    if kind == "track_closure":
        station = draw.choice(raw["network"]["stations"])
        return period | {"station": station["id"], "track": draw.choice(station["tracks"])["id"]}
    if kind == "delay":
        train = draw.choice(raw["timetable"]["trains"])
        call = draw.choice(train["calls"])
        event = draw.choice([event for event in ("arrival", "departure") if event in call])
        delay_s = draw.randint(1, 30) * 60
        return {"kind": kind, "train": train["id"], "station": call["station"], "event": event, "delay_s": delay_s}
    section = draw.choice(raw["network"]["sections"])
    period |= {"section": [section["from"], section["to"]], "direction": draw.choice(["both", "both", "down", "up"])}
    return period | ({"speed_kmh": draw.choice([30, 60, 120])} if kind == "speed_restriction" else {})


def _policy(draw, now):
    policy = {"cancel": draw.random() < 0.7}
    if draw.random() < 0.7:
        policy["max_extra_run_s"] = draw.choice([0, 120, 300])
    if draw.random() < 0.4:
        until = format_clock(now + draw.randint(10, 90) * 60)
        policy["opposite_tracks"] = {"until": until, "only_when_full": draw.random() < 0.5}
    if draw.random() < 0.4:
        choices = {"cancelled_call": [10, 40], "unit_link": [0, 7.5], "track_change": [0, 3], "opposite_track": [0, 1]}
        policy["weights"] = {name: draw.choice(values) for name, values in choices.items() if draw.random() < 0.6}
    return policy


def replanned(raw, plan, seed):
    """The case some minutes on: the plan is in force, and there are reports, pins, priorities and a new disruption."""
    draw, raw, in_force = random.Random(seed), copy.deepcopy(raw), plan_as_json(plan)
    now = parse_clock(raw["incident"]["now"]) + draw.randint(0, 25) * 60
    raw["plan_in_force"] = {"trains": in_force["trains"]}
    raw["incident"] |= {"now": format_clock(now), "actuals": []}
    raw["incident"]["disruptions"] += [_disruption(draw, raw, now) for _ in range(draw.randint(0, 1))]
    raw["policy"]["lead_time_s"] = draw.choice([0, 0, 300])
    running = [run for run in in_force["trains"] if not run.get("cancelled")]
    tracks = {station["id"]: [track["id"] for track in station["tracks"]] for station in raw["network"]["stations"]}
    for run in running:
        call = draw.choice(run["calls"])
        event = draw.choice([event for event in ("arrival", "departure") if event in call])
        visit = sum(other["station"] == call["station"] for other in run["calls"][: run["calls"].index(call) + 1])
        at = {"train": run["id"], "station": call["station"], "visit": visit}
        time, track = parse_clock(call[event]) + draw.choice([-60, 0, 120, 600]), draw.choice(tracks[call["station"]])
        if time <= now:
            raw["incident"]["actuals"].append(at | {event: format_clock(time), "track": track})
        elif draw.random() < 0.25:
            other = draw.choice(running)
            meets = other is not run and any(c["station"] == call["station"] and event in c for c in other["calls"])
            pins = [
                {"kind": "time", "event": event, "time": format_clock(time + 300)} | at,
                {"kind": "track", "track": track} | at,
                {"kind": "unit", "train": run["id"], "unit": draw.choice([run["unit"], {"source": "spare"}])},
                {"kind": draw.choice(["keep", "cancel"]), "train": run["id"]},
            ]
            once = meets and sum(c["station"] == call["station"] for c in other["calls"]) == 1
            pins += [{"kind": "order", "event": event, "before": other["id"]} | at] * (3 * once)
            raw.setdefault("pins", []).append(draw.choice(pins))
    for train in raw["timetable"]["trains"]:
        train["priority"] = draw.choice([1, 1, 0.5, 3])
    return raw
