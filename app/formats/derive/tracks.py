"""A conflict-free planned track for every call, on the file's tracks and as many more as that takes."""

import math
import re
from bisect import bisect_left, insort
from dataclasses import dataclass, field
from itertools import count

from app.formats.derive.holds import Hold, holds_by_station
from app.formats.derive.rules import ServiceKind
from app.formats.draft import Draft, DraftStation, DraftTrack
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.railway.clock import short_clock
from app.railway.errors import BadInputError
from app.railway.fields import Directions, Use
from app.railway.limits import MAX_TRACKS_PER_STATION
from app.railway.network import Rules

_OCCUPATION_RULES = ("origin_occupation_s", "terminus_occupation_s")
_MAIN_TRACK_NAME = re.compile("[IVX]+")
_ALL_USES: tuple[Use, ...] = ("pass", "stop", "hold")


@dataclass(slots=True)
class _Track:
    direction: Directions | None = None
    uses: set[Use] = field(default_factory=set)
    busy: list[tuple[int, int]] = field(default_factory=list)

    def gap_s(self, hold: Hold) -> float:
        """To the nearest other train; negative for an overlap."""
        index = bisect_left(self.busy, (hold.start, hold.end))
        before = hold.start - self.busy[index - 1][1] if index else math.inf
        return min(before, self.busy[index][0] - hold.end) if index < len(self.busy) else before


def fit_occupation(draft: Draft, rules: Rules) -> Rules:
    """Shortens the derived platform times at the ends of a run if the file's own tracks need that."""
    free = [rule for rule in _OCCUPATION_RULES if rule not in draft.rules]
    if not free or not any(train.calls[0].track or train.calls[-1].track for train in draft.trains):
        return rules
    best, fewest = rules, math.inf
    for time_s in dict.fromkeys(min(getattr(rules, free[0]), shorter) for shorter in (300, 180, 120, 60, 30)):
        tried = rules.model_copy(update=dict.fromkeys(free, time_s))
        clashes = sum(map(_clashes, holds_by_station(draft, tried).values()))
        if clashes < fewest:
            best, fewest = tried, clashes
        if not clashes:
            break
    return best


def _clashes(holds: list[Hold]) -> int:
    busy_until: dict[str, int] = {}
    clashes = 0
    for hold in holds:
        if hold.track and hold.start <= busy_until.get(hold.track, -math.inf):
            clashes += 1
        elif hold.track:
            busy_until[hold.track] = hold.end
    return clashes


def assign_tracks(draft: Draft, rules: Rules, kind: ServiceKind, notes: Notes) -> None:
    holds = holds_by_station(draft, rules)
    on_single_track = {name for ends, section in draft.sections.items() if section.tracks == 1 for name in ends}
    unplanned = sum(call.track is None for train in draft.trains for call in train.calls)
    for name, station in draft.stations.items():
        yard = _Yard(name, station, holds.get(name, []), name in on_single_track, rules, notes)
        yard.place_trains()
        yard.add_room_to_wait(kind)
        yard.describe_tracks()
    if unplanned:
        notes.assumed(
            "planned_track", f"{counted(unplanned, 'call')} with no track in the file took the first free one"
        )


class _Yard:
    """The tracks of one station."""

    def __init__(
        self, name: str, station: DraftStation, holds: list[Hold], single: bool, rules: Rules, notes: Notes
    ) -> None:
        self._name, self._station, self._holds, self._notes = name, station, holds, notes
        self._clearance_s = rules.track_clearance_s
        self._least_gap_s = min(1, rules.track_clearance_s)
        self._two_way = single or not any(hold.through for hold in holds)
        self._open_stops = any(hold.stands and hold.track is None for hold in holds)
        self._tracks: dict[str, _Track] = {}
        self._added: list[str] = []
        named = any(hold.track for hold in holds)
        for track_name, given in station.tracks.items():
            self._open(track_name, given, main=not named)

    def _open(self, name: str, given: DraftTrack, main: bool) -> None:
        self._station.tracks[name] = given
        usual = _ALL_USES if main or _MAIN_TRACK_NAME.fullmatch(name) else ("stop", "hold")
        direction = given.direction or ("both" if self._two_way else None)
        self._tracks[name] = _Track(direction, set(usual if given.uses is None else given.uses))

    def _add(self, direction: Directions, passing: bool) -> str:
        if len(self._tracks) >= MAX_TRACKS_PER_STATION:
            raise BadInputError(f"station {self._name} needs more than the limit of {MAX_TRACKS_PER_STATION} tracks")
        direction = "both" if self._two_way else direction
        numbers = count(1) if direction == "both" else count(1 if direction == "down" else 2, 2)
        name = next(str(number) for number in numbers if str(number) not in self._tracks)
        first = not any(track.direction == direction for track in self._tracks.values())
        self._open(name, DraftTrack(direction), main=passing or (first and any(hold.through for hold in self._holds)))
        if passing and not self._open_stops:
            self._tracks[name].uses.remove("stop")  # Every stop has its own track, so this one needs no platform.
        self._added.append(name)
        return name

    def _take(self, hold: Hold, name: str) -> None:
        track = self._tracks[name]
        insort(track.busy, (hold.start, hold.end))
        track.uses.add("stop" if hold.stands else "pass")
        if self._station.tracks[name].direction is None:
            track.direction = hold.direction if track.direction in (None, hold.direction) else "both"
        for call in hold.calls:
            if call.track not in (None, name):
                cause = "is taken" if call.track == hold.track else "is not where its unit stands"
                text = f"track {call.track} at {self._name} {cause} at {short_clock(call.arrival)}"
                place = call.place or hold.train.place
                self._notes.repaired("track", f"{text}, so train {hold.train.id} uses track {name}", place)
            call.track = name

    def place_trains(self) -> None:
        waiting = []
        for hold in self._holds:
            if hold.track and hold.track not in self._tracks:
                self._open(hold.track, DraftTrack(), main=False)
                if self._station.all_tracks_known:
                    text = f"track {hold.track} is not among the tracks listed for {self._name}, and is added"
                    self._notes.repaired("track", text, hold.calls[0].place or hold.train.place)
            if hold.track and self._tracks[hold.track].gap_s(hold) >= self._least_gap_s:
                self._take(hold, hold.track)
            else:
                waiting.append(hold)
        # Trains that run through have first call on the main tracks.
        for hold in sorted(waiting, key=lambda hold: hold.stands):
            self._take(hold, self._free_track(hold) or self._add(hold.direction, not hold.stands))

    def _free_track(self, hold: Hold) -> str | None:
        use = "stop" if hold.stands else "pass"
        best, best_rank = None, (False, -math.inf)
        for name, track in self._tracks.items():
            suits = use in track.uses and track.direction in (None, "both", hold.direction)
            if (suits or self._station.all_tracks_known) and (gap_s := track.gap_s(hold)) >= self._least_gap_s:
                if suits and gap_s >= self._clearance_s:
                    return name
                if (suits, gap_s) > best_rank:
                    best, best_rank = name, (suits, gap_s)
        return best

    def add_room_to_wait(self, kind: ServiceKind) -> None:
        """A loop beside the main track wherever trains stop, so that one can be held while another goes by."""
        if self._station.all_tracks_known and self._tracks:
            return
        loop = any(hold.stands for hold in self._holds) and kind.has_loops
        needed = 2 if loop or (self._two_way and self._holds) else 1
        sides: list[Directions] = [side for side in ("down", "up") if any(h.direction == side for h in self._holds)]
        for side in sides or ["both"]:
            while sum(track.direction in (None, "both", side) for track in self._tracks.values()) < needed:
                self._add(side, passing=False)

    def describe_tracks(self) -> None:
        station = self._station
        for name, track in self._tracks.items():
            given = station.tracks[name]
            given.direction = track.direction or "both"
            if given.uses is None:
                given.uses = [use for use in _ALL_USES if use in track.uses]
        if not station.all_tracks_known:
            station.tracks = dict(sorted(station.tracks.items(), key=lambda item: (len(item[0]), item[0])))
        if self._added:
            added = ", ".join(
                f"{name} ({track.direction})" for name, track in station.tracks.items() if name in self._added
            )
            if station.all_tracks_known:
                self._notes.repaired("tracks", f"{self._name} has too few tracks for its trains; added: {added}")
            else:
                self._notes.assumed("tracks", f"tracks at {self._name}: {added}")
