"""Operating rules that suit a timetable: usual figures for its kind of service, eased to what it often plans."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from app.formats.draft import UNTIMED, Draft, Pair
from app.railway.network import Rules

_FEWEST_SAMPLES = 10


@dataclass(frozen=True)
class ServiceKind:
    name: str
    headway_s: int
    clearance_s: int
    dwell_s: int
    extra_s: int
    turnaround_s: int
    occupation_s: int
    speed_kmh: int
    """Gives a section a length where nothing else does."""
    has_loops: bool = True


METRO = ServiceKind("metro", 90, 30, 20, 10, 180, 60, speed_kmh=40, has_loops=False)
REGIONAL = ServiceKind("regional", 120, 60, 30, 30, 300, 120, speed_kmh=70)
MAIN_LINE = ServiceKind("main-line", 180, 120, 120, 60, 900, 300, speed_kmh=120)


def percentile(values: Iterable[int], share: float) -> int | None:
    ordered = sorted(values)
    return ordered[int(share * len(ordered))] if ordered else None


def service_kind(draft: Draft) -> ServiceKind:
    """By the usual time from one stop to the next."""
    runs = []
    for train in draft.trains:
        stops = [call for call in train.calls if call.arrival != UNTIMED and (call.border or train.stands_at(call))]
        runs += [end.arrival - start.departure for start, end in pairwise(stops)]
    usual_s = percentile(runs, 0.5) or 0
    return METRO if usual_s < 4 * 60 else REGIONAL if usual_s < 10 * 60 else MAIN_LINE


def derive_rules(draft: Draft, kind: ServiceKind) -> Rules:
    departures: dict[Pair, list[int]] = defaultdict(list)
    arrivals: dict[Pair, list[int]] = defaultdict(list)
    dwells, stop_to_stop = [], []
    for train in draft.trains:
        for start, end in pairwise(train.calls):
            departures[start.station, end.station].append(start.departure)
            arrivals[start.station, end.station].append(end.arrival)
            dwells.append(end.departure - end.arrival)
            if UNTIMED not in (start.departure, end.arrival) and train.stands_at(start) and train.stands_at(end):
                stop_to_stop.append(end.arrival - start.departure)
    starts = {train.id: train.calls[0].departure for train in draft.trains}
    turnarounds = [starts[train.next] - train.calls[-1].arrival for train in draft.trains if train.next]
    # The two extras together leave at least half of a short run for running.
    extra_s = _eased(kind.extra_s, [run // 4 for run in stop_to_stop], step=5)
    derived = {
        "departure_headway_s": _eased(kind.headway_s, _gaps(departures), step=30),
        "arrival_headway_s": _eased(kind.headway_s, _gaps(arrivals), step=30),
        "opposing_headway_s": kind.clearance_s,
        "track_clearance_s": kind.clearance_s,
        "min_dwell_s": _eased(kind.dwell_s, dwells, step=10),
        "start_extra_s": extra_s,
        "stop_extra_s": extra_s,
        "turnaround_s": _eased(kind.turnaround_s, turnarounds, step=60),
        "origin_occupation_s": kind.occupation_s,
        "terminus_occupation_s": kind.occupation_s,
    }
    return Rules(**(derived | draft.rules))


def _gaps(events: dict[Pair, list[int]]) -> list[int]:
    timed = (sorted(time for time in times if time != UNTIMED) for times in events.values())
    return [later - earlier for times in timed for earlier, later in pairwise(times)]


def _eased(usual_s: int, planned: list[int], step: int) -> int:
    """No more than one planned figure in twenty is below the rule."""
    positive = [value for value in planned if value > 0]
    low = percentile(positive, 0.05) if len(positive) >= _FEWEST_SAMPLES else None
    return usual_s if low is None else min(usual_s, max(step, low // step * step))
