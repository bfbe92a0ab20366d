"""The timetable's calls with the least times that each one allows, worked out once for any number of plans."""

from dataclasses import dataclass

from app.railway.case import Case
from app.railway.fields import Direction

Line = tuple[str, str]
"""The ends of a section in the order of travel; on single track, always in the order of the down direction."""


@dataclass(slots=True)
class Booked:
    """One timetabled call. At an end of the run, `arrival` and `departure` are the same time."""

    station: str
    track: str
    arrival: int
    departure: int
    first: bool
    last: bool
    stands: bool
    always_stands: bool
    border: bool
    least_dwell_s: int
    direction: Direction = "down"
    # The run that ends here, without the extras for starting and stopping.
    line: Line = ("", "")
    least_run_s: int = 0
    timetabled_run_s: int = 0


def book(case: Case) -> dict[str, list[Booked]]:
    rules = case.network.rules
    start_extra, stop_extra, min_dwell = rules.start_extra_s, rules.stop_extra_s, rules.min_dwell_s
    ways = {
        ends: (
            direction,
            (section.from_, section.to) if section.tracks == 1 else ends,
            getattr(section.min_run_s, direction),
        )
        for ends, (section, direction) in case.network.sections_by_ends().items()
    }
    booked: dict[str, list[Booked]] = {}
    for train in case.timetable.trains:
        calls = booked[train.id] = []
        for call in train.calls:
            arrival, departure, border = call.first_time, call.last_time, call.border
            first, last = not calls, call.departure is None
            always_stands = not border and (first or last or call.stop)
            stands = always_stands or departure > arrival
            dwell = min_dwell if call.min_dwell_s is None else call.min_dwell_s
            dwell = min(dwell, departure - arrival) if stands else dwell
            here = Booked(
                call.station, call.track, arrival, departure, first, last, stands, always_stands, border, dwell
            )
            if calls:
                before = calls[-1]
                here.direction, here.line, section_run = ways[before.station, here.station]
                here.timetabled_run_s = arrival - before.departure - start_extra * before.stands - stop_extra * stands
                here.least_run_s = min(call.min_run_s or section_run, here.timetabled_run_s)
            calls.append(here)
        calls[0].direction = calls[1].direction
    return booked
