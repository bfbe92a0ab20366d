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
    direction: Direction
    # The run that ends here, without the extras for starting and stopping.
    line: Line
    least_run_s: int
    timetabled_run_s: int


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
        before: Booked | None = None
        direction, line, _ = ways[train.calls[0].station, train.calls[1].station]
        least_run = run = 0
        for call in train.calls:
            station, arrival, departure, border = call.station, call.arrival, call.departure, call.border
            first, last = before is None, departure is None
            if arrival is None or departure is None:
                arrival = departure = call.first_time
            always_stands = not border and (first or last or call.stop)
            stands = always_stands or departure > arrival
            dwell = min_dwell if call.min_dwell_s is None else call.min_dwell_s
            dwell = min(dwell, departure - arrival) if stands else dwell
            if before is not None:
                direction, line, section_run = ways[before.station, station]
                run = arrival - before.departure - start_extra * before.stands - stop_extra * stands
                least_run = min(call.min_run_s or section_run, run)
            before = Booked(
                station,
                call.track,
                arrival,
                departure,
                first,
                last,
                stands,
                always_stands,
                border,
                dwell,
                direction,
                line,
                least_run,
                run,
            )
            calls.append(before)
    return booked
