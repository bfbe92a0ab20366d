"""Numbers the stations, tracks and lines, and works out which tracks a call may have."""

import math
from typing import Any, NamedTuple

from app.railway.case import Case
from app.railway.incident import Blockage
from app.reschedule import tables as tb

ANY_TRACK, NO_TRACK = -1, -2

_SIDES = {"both": tb.BOTH, "down": tb.DOWN, "up": tb.UP}
_USES = {"pass": tb.PASS, "stop": tb.STOP, "hold": tb.HOLD}


class TrackNeed(NamedTuple):
    """All that decides a call's choice of tracks. Calls with the same need share their options."""

    planned_track: int
    side: int
    timetabled_stop: bool
    can_pass: bool
    can_stand: bool
    opposite_open: bool
    fact: bool
    required_track: int
    in_force_track: int


class Infrastructure:
    def __init__(self, case: Case) -> None:
        self._weights = case.policy.weights
        self.track_index: dict[tuple[str, str], int] = {}
        self.track_names: list[str] = []
        self.track_stations: list[int] = []
        self.station_rows: list[dict[str, Any]] = []
        self.track_rows: list[dict[str, Any]] = []
        self.closure_rows: list[dict[str, Any]] = []
        self.ways: dict[tuple[str, str], tuple[int, int, int]] = {}
        """From one station to the next: the line, the heading and the least running time."""
        self.line_rows: list[dict[str, Any]] = []
        self.restriction_rows: list[dict[str, Any]] = []
        self.option_rows: list[dict[str, Any]] = []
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
                self.track_stations.append(len(self.station_rows) - 1)
                row = {"side": _SIDES[track.direction], "uses": sum(_USES[use] for use in set(track.uses))}
                row["first_closure"] = len(self.closure_rows)
                for closure in sorted(closures.get((station.id, track.id), ()), key=lambda found: found.start):
                    self.closure_rows.append({"start": closure.start, "end": closure.end})
                self.track_rows.append(row | {"end_closure": len(self.closure_rows)})

    def _add_lines(self, case: Case) -> None:
        on_sections = case.incident.on_sections()
        for ends, (section, direction) in case.network.sections_by_ends().items():
            shares_line = section.tracks == 1 and direction == "up"
            line = self.ways[section.from_, section.to][0] if shares_line else len(self.line_rows)
            self.ways[ends] = line, _SIDES[direction], getattr(section.min_run_s, direction)
            if shares_line:
                continue
            row = {"single": section.tracks == 1, "first_restriction": len(self.restriction_rows)}
            for found in sorted(on_sections.get(frozenset(ends), ()), key=lambda found: found.start):
                if found.affects(section, direction):
                    run = (
                        tb.FOREVER
                        if isinstance(found, Blockage)
                        else math.ceil(section.length_km * 3600 / found.speed_kmh)
                    )
                    self.restriction_rows.append({"start": found.start, "end": found.end, "run": run})
            self.line_rows.append(row | {"end_restriction": len(self.restriction_rows)})

    def add_options(self, need: TrackNeed) -> tuple[int, int, bool, bool]:
        """The range of the options, cheapest first, and whether any lets the train pass and any lets it stand."""
        station = self.station_rows[self.track_stations[need.planned_track]]
        rows = [
            row for track in range(station["first_track"], station["end_track"]) if (row := self._option(need, track))
        ]
        rows.sort(key=lambda row: row["cost"] + row["tie"])
        first = len(self.option_rows)
        self.option_rows += rows
        return first, first + len(rows), any(row["passes"] for row in rows), any(row["stands"] for row in rows)

    def _option(self, need: TrackNeed, track: int) -> dict[str, Any] | None:
        row, weights = self.track_rows[track], self._weights
        moved = track != need.planned_track
        opposite = moved and row["side"] not in (tb.BOTH, need.side)
        if need.required_track not in (ANY_TRACK, track) or (opposite and not (need.opposite_open or need.fact)):
            return None

        def allows(stands: bool) -> bool:
            use = tb.STOP if need.timetabled_stop else tb.HOLD if stands else tb.PASS
            return need.fact or bool(row["uses"] & use) or (not moved and stands == need.timetabled_stop)

        passes, stands = need.can_pass and allows(False), need.can_stand and allows(True)
        if not (passes or stands):
            return None
        replanned = need.in_force_track not in (ANY_TRACK, track)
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
