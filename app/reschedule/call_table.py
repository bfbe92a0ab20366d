"""The tables of calls and events, column by column, since a large case has hundreds of thousands of them."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

import numpy as np

from app.railway.case import Case
from app.railway.past import Past
from app.reschedule import tables as tb
from app.reschedule.demands import Demands
from app.reschedule.infrastructure import ANY_TRACK, NO_TRACK, Infrastructure, TrackNeed


def _ints(values: Iterable[int | None]) -> tb.Ints:
    return np.array([tb.NONE if value is None else value for value in values], np.int64)


def _column(records: Sequence[object], field: str) -> tb.Ints:
    return _ints(map(attrgetter(field), records))


def _distinct_rows(columns: Sequence[tb.Table]) -> tuple[tb.Ints, tb.Ints]:
    """The first row of each kind, in order, and each row's kind."""
    kinds = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        values = column.astype(np.int64) - column.min(initial=0)
        kinds = kinds * (values.max(initial=0) + 1) + values
        if kinds.max(initial=0) >= 2**31:  # Renumbered, so that the next column cannot overflow.
            kinds = np.unique(kinds, return_inverse=True)[1]
    _, examples, kinds = np.unique(kinds, return_index=True, return_inverse=True)
    return np.sort(examples), np.argsort(np.argsort(examples))[kinds]


class CallTable:
    def __init__(self, case: Case, past: Past, demands: Demands, infrastructure: Infrastructure) -> None:
        self._case, self._past, self._demands, self._infrastructure = case, past, demands, infrastructure
        trains = case.timetable.trains
        self._timetabled = [call for train in trains for call in train.calls]
        sizes = _ints(len(train.calls) for train in trains)
        self.first_call: dict[str, int] = dict(
            zip((train.id for train in trains), (np.cumsum(sizes) - sizes).tolist(), strict=True)
        )
        self.calls, self.events = (
            tb.blank(tb.CALL, len(self._timetabled)),
            tb.blank(tb.EVENT, 2 * len(self._timetabled)),
        )
        self.calls.train = np.repeat(np.arange(len(trains)), sizes)
        self._in_force_track = np.full(len(self.calls), ANY_TRACK)
        known = {name: found.calls for name, found in past.trains.items() if not found.is_blank}
        self._happened = [call for calls in known.values() for call in calls]
        self._with_past = np.flatnonzero(np.repeat([train.id in known for train in trains], sizes))
        """The calls that `_happened` is about."""
        self._add_events()
        self._add_stands()
        self._add_runs()
        self._add_plan_in_force()
        self._add_options()

    def _add_events(self) -> None:
        calls, events, now = self.calls, self.events, self._case.incident.now
        arrival, departure = _column(self._timetabled, "arrival"), _column(self._timetabled, "departure")
        calls.first, calls.last = arrival == tb.NONE, departure == tb.NONE
        events.planned[0::2], events.planned[1::2] = (
            np.where(calls.first, departure, arrival),
            np.maximum(arrival, departure),
        )
        self._reported_late = np.zeros(len(events), np.int64)
        calls.standing_since = tb.FOREVER
        for name, past in self._past.trains.items():
            for (position, event), delay in past.delays.items():
                self._reported_late[2 * (self.first_call[name] + position) + (event == "departure")] = delay.delay_s
            if past.standing_since is not None:
                calls.standing_since[self.first_call[name]] = past.standing_since
        happened = np.full(len(events), tb.NONE)
        happened[2 * self._with_past] = _column(self._happened, "arrival")
        happened[2 * self._with_past + 1] = _column(self._happened, "departure")
        self.is_past = happened != tb.NONE
        calls.left, calls.begun[self._with_past] = self.is_past[1::2], [call.begun for call in self._happened]
        events.earliest = np.where(self.is_past, happened, np.maximum(now, events.planned + self._reported_late))
        events.latest, events.in_force = np.where(self.is_past, happened, tb.FOREVER), tb.NONE
        self._stood = happened[1::2] != happened[0::2]
        earliest, latest = events.earliest, events.latest
        for name, demands in self._demands.trains.items():
            for position, event, low, high in demands.windows:
                index = 2 * (self.first_call[name] + position) + (event == "departure")
                earliest[index], latest[index] = max(earliest[index], low), min(latest[index], high)

    def _add_stands(self) -> None:
        calls, rules, infrastructure = self.calls, self._case.network.rules, self._infrastructure
        calls.planned_track = [infrastructure.track_index[call.station, call.track] for call in self._timetabled]
        calls.station = _ints(infrastructure.track_stations)[calls.planned_track]
        calls.border = [call.border for call in self._timetabled]
        calls.stabling = calls.border | np.array([s.stabling for s in self._case.network.stations], bool)[calls.station]
        timetabled_dwell = self.events.planned[1::2] - self.events.planned[0::2]
        marked = np.array([call.stop for call in self._timetabled], bool)
        calls.always_stands = ~calls.border & (calls.first | calls.last | marked)
        calls.timetabled_stop = calls.always_stands | (timetabled_dwell > 0)
        dwell = _column(self._timetabled, "min_dwell_s")
        dwell = np.where(dwell == tb.NONE, rules.min_dwell_s, dwell)
        dwell = np.where(calls.timetabled_stop, np.minimum(dwell, timetabled_dwell), dwell)
        self._can_pass = ~calls.timetabled_stop | ((dwell == 0) & ~calls.always_stands)
        calls.dwell = np.maximum(dwell, ~calls.always_stands)
        calls.before = rules.origin_occupation_s * (calls.first & calls.always_stands)
        calls.after = rules.terminus_occupation_s * (calls.last & calls.always_stands)

    def _add_runs(self) -> None:
        calls, planned, rules = self.calls, self.events.planned, self._case.network.rules
        legs, slack = np.flatnonzero(~calls.last), self._case.policy.max_extra_run_s
        names, ends = [s.id for s in self._case.network.stations], (calls.station[legs], calls.station[legs + 1])
        examples, kinds = _distinct_rows(ends)
        ways = [self._infrastructure.ways[names[ends[0][leg]], names[ends[1][leg]]] for leg in examples.tolist()]
        calls.line = tb.NONE
        calls.line[legs], calls.heading[legs], section_run = np.array(ways, np.int64).reshape(-1, 3)[kinds].T
        calls.side = np.where(calls.first, calls.heading, np.roll(calls.heading, 1))
        extras = (
            rules.start_extra_s * calls.timetabled_stop[legs] + rules.stop_extra_s * calls.timetabled_stop[legs + 1]
        )
        calls.run_planned[legs] = planned[2 * legs + 2] - planned[2 * legs + 1] - extras
        own_run = _column(self._timetabled, "min_run_s")[legs + 1]
        calls.run_min[legs] = np.minimum(np.where(own_run > 0, own_run, section_run), calls.run_planned[legs])
        calls.reported_late[legs] = self._reported_late[2 * legs + 2] > 0
        uncapped = calls.left[legs] | calls.reported_late[legs]
        calls.slack[legs] = tb.FOREVER if slack is None else np.where(uncapped, tb.FOREVER, slack)

    def _add_plan_in_force(self) -> None:
        plan, track_index = self._case.plan_in_force, self._infrastructure.track_index
        by_id, trains = plan.trains_by_id() if plan else {}, self._case.timetable.trains
        running = {name: run.calls for name, run in by_id.items() if not run.cancelled}
        in_force = [call for train in trains for call in running.get(train.id, ())]
        numbers = np.flatnonzero(np.array([train.id in running for train in trains], bool)[self.calls.train])
        self.events.in_force[2 * numbers] = _column(in_force, "arrival")
        self.events.in_force[2 * numbers + 1] = _column(in_force, "departure")
        self._in_force_track[numbers] = [track_index[call.station, call.track] for call in in_force]
        self.events.in_force[self.is_past] = tb.NONE

    def _required_tracks(self, taken: tb.Ints) -> tb.Ints:
        required = taken.copy()
        for name, demands in self._demands.trains.items():
            for position, names in demands.tracks.items():
                call = self.first_call[name] + position
                tracks = {self._infrastructure.track_index[self._timetabled[call].station, track] for track in names}
                tracks |= {int(taken[call])} - {ANY_TRACK}
                required[call] = tracks.pop() if len(tracks) == 1 else NO_TRACK
        return required

    def _add_options(self) -> None:
        calls, window, track_index = self.calls, self._case.policy.opposite_tracks, self._infrastructure.track_index
        taken = np.full(len(calls), ANY_TRACK)
        taken[self._with_past] = [
            track_index[self._timetabled[call].station, past.track] if past.track else ANY_TRACK
            for call, past in zip(self._with_past.tolist(), self._happened, strict=True)
        ]
        calls.fact = self._past.observed & (taken != ANY_TRACK)
        columns = (
            calls.planned_track,
            calls.side,
            calls.timetabled_stop,
            self._can_pass,
            ~calls.border,
            (self.events.planned[0::2] - calls.before < window.until) if window else np.zeros(len(calls), bool),
            calls.fact,
            self._required_tracks(taken),
            np.where(taken == ANY_TRACK, self._in_force_track, ANY_TRACK),
        )
        examples, kinds = _distinct_rows(columns)
        needs = zip(*(column[examples].tolist() for column in columns), strict=True)
        choices = [self._infrastructure.add_options(TrackNeed(*need)) for need in needs]
        chosen = np.array(choices, np.int64).reshape(-1, 4)[kinds]
        calls.first_option, calls.end_option, calls.may_pass, calls.may_stand = chosen.T
        done = calls.left & ~calls.first
        calls.may_stand[done] = (calls.always_stands | self._stood)[done]
        calls.may_pass[done] = ~calls.may_stand[done]
