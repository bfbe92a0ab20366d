"""Numbers the stations, tracks and lines, and works out which tracks a call may have."""

import math
from typing import Any, NamedTuple

from app.railway.case import Case
from app.railway.incident import Blockage
from app.reschedule import tables as tb

SIDES = {"both": tb.BOTH, "down": tb.DOWN, "up": tb.UP}
_USES = {"pass": tb.PASS, "stop": tb.STOP, "hold": tb.HOLD}


class TrackNeed(NamedTuple):
    """All that decides a call's choice of tracks. Calls with the same need share their options."""

    station: str
    side: int
    planned_track: str
    timetabled_stop: bool
    can_pass: bool
    can_stand: bool
    opposite_open: bool
    fact: bool
    required: frozenset[str]
    in_force_track: str | None


class Choice(NamedTuple):
    first_option: int
    end_option: int
    may_pass: bool
    may_stand: bool


class Infrastructure:
    def __init__(self, case: Case) -> None:
        self._weights = case.policy.weights
        self.stations = case.network.stations_by_id()
        self.station_index = {name: index for index, name in enumerate(self.stations)}
        self.track_index: dict[tuple[str, str], int] = {}
        self.track_names: list[str] = []
        self.station_rows: list[dict[str, Any]] = []
        self.track_rows: list[dict[str, Any]] = []
        self.closure_rows: list[dict[str, Any]] = []
        self.line_index: dict[tuple[str, str], int] = {}
        self.line_rows: list[dict[str, Any]] = []
        self.restriction_rows: list[dict[str, Any]] = []
        self.option_rows: list[dict[str, Any]] = []
        self._choices: dict[TrackNeed, Choice] = {}
        self._add_stations(case)
        self._add_lines(case)

    def _add_stations(self, case: Case) -> None:
        closures = case.incident.closures()
        for station in case.network.stations:
            first = len(self.track_rows)
            self.station_rows.append({"first_track": first, "end_track": first + len(station.tracks)})
            for track in station.tracks:
                self.track_index[station.id, track.id] = len(self.track_rows)
                self.track_names.append(track.id)
                row = {"side": SIDES[track.direction], "uses": sum(_USES[use] for use in set(track.uses))}
                row["first_closure"] = len(self.closure_rows)
                for closure in sorted(closures.get((station.id, track.id), ()), key=lambda found: found.start):
                    self.closure_rows.append({"start": closure.start, "end": closure.end})
                self.track_rows.append(row | {"end_closure": len(self.closure_rows)})

    def _add_lines(self, case: Case) -> None:
        on_sections = case.incident.on_sections()
        for ends, (section, direction) in case.network.sections_by_ends().items():
            if section.tracks == 1 and direction == "up":
                self.line_index[ends] = self.line_index[section.from_, section.to]
                continue
            self.line_index[ends] = len(self.line_rows)
            row = {"single": section.tracks == 1, "first_restriction": len(self.restriction_rows)}
            for found in sorted(on_sections.get(frozenset(ends), ()), key=lambda found: found.start):
                if found.affects(section, direction):
                    blocked = isinstance(found, Blockage)
                    run = tb.FOREVER if blocked else math.ceil(section.length_km * 3600 / found.speed_kmh)  # type: ignore[union-attr]
                    self.restriction_rows.append({"start": found.start, "end": found.end, "run": run})
            self.line_rows.append(row | {"end_restriction": len(self.restriction_rows)})

    def choice(self, need: TrackNeed) -> Choice:
        if need not in self._choices:
            tracks = self.stations[need.station].tracks
            rows = [row for track in tracks if (row := self._option(need, track.id))]
            rows.sort(key=lambda row: row["cost"] + row["tie"])
            first = len(self.option_rows)
            self.option_rows += rows
            passes, stands = any(row["passes"] for row in rows), any(row["stands"] for row in rows)
            self._choices[need] = Choice(first, first + len(rows), passes, stands)
        return self._choices[need]

    def _option(self, need: TrackNeed, name: str) -> dict[str, Any] | None:
        track = self.track_index[need.station, name]
        row, weights = self.track_rows[track], self._weights
        moved = name != need.planned_track
        opposite = moved and row["side"] not in (tb.BOTH, need.side)
        if need.required - {name} or (opposite and not (need.opposite_open or need.fact)):
            return None

        def allows(stands: bool) -> bool:
            use = tb.STOP if need.timetabled_stop else tb.HOLD if stands else tb.PASS
            return need.fact or bool(row["uses"] & use) or (not moved and stands == need.timetabled_stop)

        passes, stands = need.can_pass and allows(False), need.can_stand and allows(True)
        if not (passes or stands):
            return None
        replanned = need.in_force_track not in (None, name)
        cost = moved * weights.track_change + opposite * weights.opposite_track + replanned * weights.replanned_track
        return {
            "track": track,
            "cost": cost,
            "tie": tb.TIE * (moved + opposite + replanned),
            "passes": passes,
            "stands": stands,
            "opposite": opposite and not need.fact,
            "replanned": replanned,
        }
