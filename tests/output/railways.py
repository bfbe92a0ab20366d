"""Small railways, written in a few words, for the tests of diagrams and exports."""

from itertools import pairwise

from app.formats.native import parse_case, parse_plan

RULES = {
    "departure_headway_s": 120, "arrival_headway_s": 120, "track_clearance_s": 60, "min_dwell_s": 60,
    "start_extra_s": 0, "stop_extra_s": 0, "turnaround_s": 300, "origin_occupation_s": 60,
    "terminus_occupation_s": 60, "opposing_headway_s": 60,
}  # fmt: skip
TRACKS = [
    {"id": name, "direction": direction, "uses": ["pass", "stop", "hold"]}
    for name, direction in (("1", "down"), ("2", "up"), ("3", "down"), ("4", "up"))
]


def calls(text):
    """`A 08:00 1, B 08:10-08:12 3, C 08:20 1` gives each call's station, times and track."""
    found = []
    for station, times, track in (call.split() for call in text.split(",")):
        times = times.split("-")
        found.append({"station": station, "arrival": times[0], "departure": times[-1], "track": track})
    del found[0]["arrival"], found[-1]["departure"]
    return found


def raw_case(trains, lines=("A B C",), *, now="00:00", disruptions=(), links=None, single=False, lengths=None, **more):
    """Every section is 10 km and takes at least 8 minutes. Tracks 1 and 3 are down, 2 and 4 up."""
    names = dict.fromkeys(name for line in lines for name in line.split())
    ends = [pair for line in lines for pair in pairwise(line.split())]
    sections = [
        {"from": a, "to": b, "length_km": km, "tracks": 1 if single else 2, "min_run_s": {"down": 480, "up": 480}}
        for (a, b), km in zip(ends, lengths or [10] * len(ends), strict=True)
    ]
    stations = [{"id": name, "tracks": TRACKS, "spare_units": {"EMU": 1}} for name in names]
    timetable = [
        {"id": name, "unit_type": "EMU", "next": (links or {}).get(name), "calls": calls(text)}
        for name, text in trains.items()
    ]
    incident = {"now": now, "disruptions": list(disruptions)} | more.pop("incident", {})
    network = {"rules": RULES, "stations": stations, "sections": sections}
    return {"network": network, "timetable": {"trains": timetable}, "incident": incident, **more}


def make_case(*arguments, **options):
    return parse_case(raw_case(*arguments, **options))


def raw_plan(trains, units=None):
    """None cancels a train. A unit is "spare" or the train that brings it."""

    def unit(source):
        return {"source": source} if source in ("own", "spare") else {"source": "train", "train": source}

    return {
        "trains": [
            {"id": name, "unit": unit((units or {}).get(name, "own")), "calls": calls(text)}
            if text
            else {"id": name, "cancelled": True}
            for name, text in trains.items()
        ]
    }


def make_plan(trains, units=None):
    return parse_plan(raw_plan(trains, units))


def blockage(section, start, end, **more):
    return {"kind": "blockage", "section": section.split(), "start": start, "end": end, **more}


# One incident with every measure in it: T1 is held on an opposite track and overtaken by T3, T5 is cancelled,
# and T2 takes a spare rather than wait for T1's unit.
TIMETABLE = {
    "T0": "A 07:00 1, B 07:10 1, C 07:20 1",
    "T1": "A 08:00 1, B 08:10 1, C 08:20 1",
    "T3": "A 08:25 1, B 08:35 1, C 08:45 3",
    "T5": "A 08:50 1, B 09:00 1, C 09:10 1",
    "T2": "C 08:40 2, B 08:50-08:52 4, A 09:02 2",
}
INCIDENT = {
    "now": "08:05",
    "disruptions": [blockage("B C", "08:05", "08:30")],
    "links": {"T1": "T2"},
    "policy": {"opposite_tracks": {"until": "09:00"}},
}
RESCHEDULED = TIMETABLE | {"T1": "A 08:00 1, B 08:10-08:38 2, C 08:47:30 1", "T5": None}
UNITS = {"T2": "spare"}


def incident_and_plan():
    return make_case(TIMETABLE, **INCIDENT), make_plan(RESCHEDULED, UNITS)
