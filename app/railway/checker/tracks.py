"""R6, R8 and R9 at stations: which track a call may have, and that it has it to itself."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter

from app.railway.checker.conflict import Conflict
from app.railway.checker.runs import FOREVER, Visit
from app.railway.checker.setting import Setting, required_gap
from app.railway.checker.view import PlanView
from app.railway.clock import format_duration, short_clock
from app.railway.incident import TrackClosure


def _by_track(view: PlanView) -> dict[tuple[str, str], list[Visit]]:
    found = defaultdict(list)
    for visit in view.doubted_visits:
        found[visit.station, visit.track].append(visit)
    return found


def _is_a_fact(setting: Setting, visit: Visit) -> bool:
    return setting.past.observed and visit.past.track is not None


def _closure_met(setting: Setting, track: str, visit: Visit) -> TrackClosure | None:
    for closure in setting.closures.get((visit.station, track), ()):
        if visit.holds_from < closure.end and visit.holds_until >= closure.start:
            return closure
    return None


def track_choice(view: PlanView) -> Iterator[Conflict]:
    setting, window = view.setting, view.setting.policy.opposite_tracks
    runs = [run for run in view.troubled if setting.closures or not run.as_timetabled]
    for visit in (visit for run in runs for visit in run.visits):
        moved = visit.track != visit.planned.track
        as_timetabled = not moved and visit.stands == visit.planned.stands
        if (as_timetabled and not setting.closures) or _is_a_fact(setting, visit):
            continue
        if not as_timetabled and visit.use not in setting.tracks[visit.station][visit.track].uses:
            yield visit.conflict("R8", "track_use", f"the track does not allow a train to {visit.use}")
        if moved and setting.is_opposite(visit.planned, visit.track):
            taken = visit.arrival - (setting.rules.origin_occupation_s if visit.index == 0 and visit.stands else 0)
            if window is None:
                yield visit.conflict("R8", "opposite_track", "the other direction's tracks are not open")
            elif taken >= window.until:
                cause = f"the other direction's tracks are open only before {short_clock(window.until)}"
                yield visit.conflict("R8", "opposite_track", cause, taken - window.until + 1)
        if (moved or visit.holds_from >= setting.now) and (closure := _closure_met(setting, visit.track, visit)):
            missed = min(closure.end - visit.holds_from, visit.holds_until - closure.start + 1)
            yield visit.conflict("R6", "track_closure", f"holds the track during {closure.describe()}", missed)


def opposite_only_when_full(view: PlanView) -> Iterator[Conflict]:
    setting, window = view.setting, view.setting.policy.opposite_tracks
    if not (window and window.only_when_full):
        return
    held, clearance = _by_track(view), setting.rules.track_clearance_s
    for visit in view.doubted_visits:
        if _is_a_fact(setting, visit) or not setting.is_opposite(visit.planned, visit.track):
            continue
        for track in setting.tracks[visit.station].values():
            suits = track.direction in ("both", visit.planned.direction) and visit.use in track.uses
            taken = _closure_met(setting, track.id, visit) or any(
                other.holds_from - clearance < visit.holds_from < other.holds_until + clearance
                for other in held[visit.station, track.id]
            )
            if suits and not taken:
                yield visit.conflict("R8", "own_track_free", f"takes an opposite track while track {track.id} is free")


def occupation(view: PlanView) -> Iterator[Conflict]:
    clearance = view.setting.rules.track_clearance_s
    for visits in _by_track(view).values():
        visits.sort(key=attrgetter("holds_from"))
        for position, visit in enumerate(visits):
            for later in range(position + 1, len(visits)):
                other = visits[later]
                if other.holds_from >= visit.holds_until + clearance:
                    break
                if _are_judged(view, visit, other) and (conflict := _sharing(view, visit, other)):
                    yield conflict


def _are_judged(view: PlanView, first: Visit, second: Visit) -> bool:
    for ending, starting in ((first, second), (second, first)):
        turns = ending.planned.last and starting.planned.first
        if turns and view.runs[starting.train].unit.train == ending.train:
            return False
    if _is_a_fact(view.setting, first) and _is_a_fact(view.setting, second):
        return False
    return not (
        first.past.begun and second.past.begun and min(first.holds_until, second.holds_until) < view.setting.now
    )


def _sharing(view: PlanView, first: Visit, second: Visit) -> Conflict | None:
    both_as_planned = first.planned.track == second.planned.track == first.track

    def shortfall(before: Visit, after: Visit) -> int:
        planned_gap = view.timetabled(after).holds_from - view.timetabled(before).holds_until if both_as_planned else 0
        return required_gap(view.setting.rules.track_clearance_s, planned_gap) - (after.holds_from - before.holds_until)

    missed = min(shortfall(first, second), shortfall(second, first))
    if missed <= 0:
        return None
    gap = second.holds_from - first.holds_until
    cause = f"the track is free for only {format_duration(gap)} between them" if gap >= 0 else "both hold the track"
    if first.holds_until == FOREVER:
        cause = f"the unit of {first.train} has no onward train and no siding, so it keeps the track"
    start, end = sorted((max(0, second.holds_from), min(first.holds_until, second.holds_until, FOREVER - 1)))
    return Conflict(
        rule="R9",
        kind="track_occupation",
        trains=[first.train, second.train],
        stations=[first.station],
        track=first.track,
        start=start,
        end=start if end == FOREVER - 1 else end,
        missed_by_s=None if missed > FOREVER // 2 else missed,
        cause=cause,
    )
