"""Everything that could have kept each late arrival or departure from being earlier."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from app.railway.checker import PlanView, Run, Visit
from app.railway.explanation import ReasonKind
from app.railway.fields import Event
from app.railway.incident import Blockage
from app.railway.pins import OrderPin, TimePin

_HELD_BACK_S = 20
_WEAK_S = 120
_NEAR_S = 1800


@dataclass(slots=True, eq=False)
class Moment:
    """One arrival or departure of the plan."""

    visit: Visit
    event: Event
    time: int
    late_s: int
    lost_s: int = 0
    """How much later than at the train's event before."""
    pressures: list["Pressure"] = field(default_factory=list)


@dataclass(slots=True)
class Pressure:
    slack_s: int
    """How much of the lateness this leaves unexplained."""
    source: Moment | None
    """None for a root cause."""
    kind: ReasonKind | None = None
    """None where the lateness only travels along the train's own run."""
    text: str = ""


def _is_late(visit: Visit) -> bool:
    return visit.arrival > visit.planned.arrival or visit.departure > visit.planned.departure


def _around(view: PlanView, late: list[str]) -> dict[str, Run]:
    """The late trains, their feeders, and those that share a station with one while trains are late there."""
    spans: dict[str, tuple[int, int]] = {}
    for visit in (visit for name in late for visit in view.runs[name].visits if _is_late(visit)):
        start, end = spans.get(visit.station, (visit.planned.arrival, visit.departure))
        spans[visit.station] = min(start, visit.planned.arrival), max(end, visit.departure)
    wanted = {*late, *(view.runs[name].unit.train for name in late), *(view.setting.feeders.get(name) for name in late)}
    wanted |= {
        visit.train
        for run in view.runs_at(spans)
        for visit in run.visits
        if (span := spans.get(visit.station)) and span[0] - _NEAR_S <= visit.holds_until and visit.holds_from <= span[1]
    }
    return {name: run for name, run in view.runs.items() if name in wanted}


class Pressures:
    def __init__(self, view: PlanView) -> None:
        self._view, self._setting, self._rules = view, view.setting, view.setting.rules
        late = [run.train.id for run in view.off_timetable() if any(_is_late(visit) for visit in run.visits)]
        self.by_train = {
            name: [
                Moment(visit, event, time, time - due) for visit in run.visits for event, time, due in visit.events()
            ]
            for name, run in _around(view, late).items()
        }
        for name in late:
            self._along_run(name, self.by_train[name])
            self._from_unit(name, self.by_train[name][0])
        self._on_lines()
        self._on_tracks()
        self._from_decisions()
        self._making_room([self.by_train[name] for name in late])

    def _moment(self, visit: Visit, event: Event) -> Moment:
        """At an end of the run, the one event that there is."""
        moments = self.by_train[visit.train]
        return moments[min(len(moments) - 1, max(0, 2 * visit.index - (event == "arrival")))]

    @staticmethod
    def _press(moment: Moment, slack_s: int, source: Moment | None, kind: ReasonKind, text: str) -> None:
        """Something that would have let the event be on time is no reason for its being late."""
        if 0 < moment.late_s > slack_s:
            moment.pressures.append(Pressure(max(0, slack_s), source, kind, text))

    def _along_run(self, name: str, moments: list[Moment]) -> None:
        past = self._view.runs[name].past
        moments[0].lost_s = moments[0].late_s
        for earlier, later in pairwise(moments):
            later.lost_s = later.late_s - max(0, earlier.late_s)
            if earlier.late_s > 0 < later.late_s:
                later.pressures.append(Pressure(max(0, later.lost_s), earlier))
                # With no room ahead, a train is kept back where it can wait, though seldom before a timetabled stop.
                across_a_stop = earlier.event == "arrival" and earlier.visit.planned.stands
                slack_s = (_NEAR_S if across_a_stop else _HELD_BACK_S) + max(0, earlier.late_s - later.late_s)
                earlier.pressures.append(Pressure(slack_s, later))
        for position, moment in enumerate(moments):
            if moment.late_s <= 0:
                continue
            if moment.visit.past.time(moment.event) is not None and moment.lost_s > 0:
                moment.pressures.append(Pressure(min(moment.lost_s, 2 * _WEAK_S), None, "actual", "is already late"))
            if delay := past.delays.get((moment.visit.index, moment.event)):
                self._press(moment, moment.late_s - delay.delay_s, None, "delay", f"is held by {delay.describe()}")
            entry, exit_ = moments[position & ~1 : (position & ~1) + 2]
            for slack_s, kind, text in self._section_disruptions(moment, entry, exit_):
                self._press(moment, slack_s, None, kind, text)

    def _section_disruptions(
        self, moment: Moment, entry: Moment, exit_: Moment
    ) -> Iterator[tuple[int, ReasonKind, str]]:
        ends = entry.visit.station, exit_.visit.station
        for found in self._setting.on_sections.get(frozenset(ends), ()):
            if not found.affects(*self._setting.sections[ends]):
                continue
            if moment is entry and found.end <= entry.time:
                yield entry.time - found.end, found.kind, f"waits for the end of {found.describe()}"
            elif (
                moment is exit_
                and not isinstance(found, Blockage)
                and entry.time < found.end
                and exit_.time > found.start
            ):
                yield max(0, entry.late_s), found.kind, f"is slowed by {found.describe()}"

    def _from_unit(self, name: str, start: Moment) -> None:
        feeder, planned = self._view.runs[name].unit.train, self._setting.feeders.get(name)
        if feeder is not None:
            end = self.by_train[feeder][-1]
            self._press(
                start,
                start.time - end.time - self._rules.turnaround_s,
                end,
                "unit",
                f"waits for the unit from {feeder}",
            )
        if planned is not None and planned != feeder:
            end_of_planned = self.by_train[planned][-1] if planned in self.by_train else None
            fate = "late" if end_of_planned else "cancelled"
            if end_of_planned is None or end_of_planned.late_s > 0:
                text = f"has lost its unit, as {planned} is {fate}"
                self._press(start, min(_WEAK_S, start.late_s - 1), end_of_planned, "unit", text)

    def _on_lines(self) -> None:
        lines: dict[object, list[tuple[Moment, Moment]]] = defaultdict(list)
        for moments in self.by_train.values():
            for entry, exit_ in zip(moments[0::2], moments[1::2], strict=True):
                lines[exit_.visit.planned.line].append((entry, exit_))
        for legs in lines.values():
            legs.sort(key=lambda leg: leg[0].time)
            for ahead, leg in pairwise(legs):
                if leg[0].late_s <= 0 >= leg[1].late_s:
                    continue
                other = ahead[0].visit.train
                if ahead[0].visit.station != leg[0].visit.station:
                    slack_s = leg[0].time - ahead[1].time - (self._rules.opposing_headway_s or 0)
                    self._press(
                        leg[0], slack_s, ahead[1], "single_track", f"waits for {other} to clear the single track"
                    )
                    continue
                for mine, theirs, rule in zip(
                    leg, ahead, (self._rules.departure_headway_s, self._rules.arrival_headway_s), strict=True
                ):
                    if theirs.time <= mine.time:
                        self._press(
                            mine, mine.time - theirs.time - rule, theirs, "headway", f"keeps the headway behind {other}"
                        )

    def _on_tracks(self) -> None:
        tracks: dict[tuple[str, str], list[Visit]] = defaultdict(list)
        for visit in (visit for name in self.by_train for visit in self._view.runs[name].visits):
            tracks[visit.station, visit.track].append(visit)
            for track in self._setting.tracks[visit.station] if self._setting.closures else ():
                self._from_closures(visit, track)
        for visits in tracks.values():
            visits.sort(key=lambda visit: visit.holds_from)
            for before, visit in pairwise(visits):
                moment = self._moment(visit, "arrival")
                if moment.late_s > 0 and not (
                    visit.index == 0 and self._view.runs[visit.train].unit.train == before.train
                ):
                    slack_s = visit.holds_from - before.holds_until - self._rules.track_clearance_s
                    text = f"waits for {before.train} to clear track {visit.track}"
                    self._press(moment, slack_s, self._moment(before, "departure"), "track", text)

    def _from_closures(self, visit: Visit, track: str) -> None:
        moment = self._moment(visit, "arrival")
        for closure in self._setting.closures.get((visit.station, track), ()):
            if closure.end <= visit.holds_from:
                self._press(
                    moment,
                    visit.holds_from - closure.end,
                    None,
                    "track_closure",
                    f"waits for the end of {closure.describe()}",
                )
            elif track != visit.track and closure.start <= visit.holds_until:
                self._press(
                    moment,
                    min(_WEAK_S, moment.late_s - 1),
                    None,
                    "track_closure",
                    f"is displaced by {closure.describe()}",
                )

    @staticmethod
    def _making_room(late: list[list[Moment]]) -> None:
        """A train may start to lose time only because its path or track has gone to late trains around it."""
        by_station: dict[str, list[Moment]] = defaultdict(list)
        for moment in (moment for moments in late for moment in moments if moment.late_s > 0):
            by_station[moment.visit.station].append(moment)
        for moments in by_station.values():
            moments.sort(key=attrgetter("time"))
        for moments in late:
            for position, start in enumerate(moments):
                for moment in moments[position:] if 0 < start.late_s == start.lost_s else ():
                    there, due = by_station[moment.visit.station], moment.time - moment.late_s
                    nearest = bisect_left(there, due, key=attrgetter("time"))
                    for other in there[max(0, nearest - 2) : nearest + 2]:
                        if other.visit.train != start.visit.train and abs(other.time - due) < _NEAR_S:
                            same_way = other.visit.planned.direction == moment.visit.planned.direction
                            slack_s = _NEAR_S * (2 - same_way) + abs(other.time - due)
                            text = f"gives way to {other.visit.train}, which is near its path at {other.visit.station}"
                            start.pressures.append(Pressure(slack_s, other, "regulation", text))

    def _from_decisions(self) -> None:
        for pin in self._setting.case.pins:
            if isinstance(pin, TimePin | OrderPin):
                name, number = (pin.before, pin.before_visit) if isinstance(pin, OrderPin) else (pin.train, pin.visit)
                if name not in self.by_train:
                    continue
                run = self._view.runs[name]
                moment = self._moment(run.visits[run.train.call_index(pin.station, number) or 0], pin.event)
                slack_s = min(_WEAK_S, moment.late_s - 1) if isinstance(pin, OrderPin) else 0
                self._press(moment, slack_s, None, "pin", f"follows {pin.describe()}")
        in_force = self._setting.case.plan_in_force
        for planned in in_force.trains if in_force else ():
            due = (time for call in planned.calls for _, time in call.events())
            for moment, time in zip(self.by_train.get(planned.id, ()), due, strict=False):
                if moment.time == time and moment.late_s > 0:
                    moment.pressures.append(Pressure(5 * _WEAK_S, None, "plan_in_force", "keeps to the plan in force"))
