"""What breaks no rule and still needs the dispatcher's attention."""

import math
from collections.abc import Iterator
from itertools import pairwise

from app.railway.checker import PlanView, Run, Visit
from app.railway.clock import format_duration, short_clock
from app.railway.explanation import Caution
from app.railway.incident import Blockage
from app.reschedule.waiting import WAIT_TOLERANCE_S


def cautions(view: PlanView) -> list[Caution]:
    near_disruptions = view.setting.trains_at({station for ends in view.setting.on_sections for station in ends})
    runs = [run for name, run in view.runs.items() if name in near_disruptions or not run.as_timetabled]
    found = [
        caution
        for run in runs
        for start, end in pairwise(run.visits)
        if end.past.arrival is None
        for caution in _on_run(view, run, start, end)
    ]
    found += _presumed_through_blockages(view, runs)
    now = view.setting.now
    until = now + view.setting.policy.lead_time_s
    for name in view.plan.lead_time_exceptions:
        visits = view.runs[name].visits if name in view.runs else []
        place = next((visit.station for visit in visits if visit.departure >= now), "")
        text = f"{name} cannot keep to the plan in force until {short_clock(until)}; give its order at once"
        found.append(Caution(kind="lead_time", train=name, place=place, start=now, end=until, text=text))
    return sorted(found, key=lambda caution: caution.start)


def _presumed_through_blockages(view: PlanView, runs: list[Run]) -> Iterator[Caution]:
    """Without reports the past is taken as planned, which is unlikely where a blockage had already begun."""
    setting, reported = view.setting, {actual.train for actual in view.setting.case.incident.actuals}
    for run in runs:
        name = run.train.id
        for start, end in pairwise(run.visits) if run.past.left and name not in reported else ():
            ends = start.station, end.station
            for found in setting.on_sections.get(frozenset(ends), ()) if start.past.departure is not None else ():
                blocked = isinstance(found, Blockage) and found.affects(*setting.sections[ends])
                if blocked and found.start <= start.departure < found.end:
                    when = short_clock(start.departure)
                    text = f"{name} is taken to have entered {found.describe()} at {when}; if not, report it delayed"
                    yield Caution(
                        kind="presumed_through_blockage",
                        train=name,
                        place="–".join(ends),
                        start=start.departure,
                        end=end.arrival,
                        text=text,
                    )


def _on_run(view: PlanView, run: Run, start: Visit, end: Visit) -> Iterator[Caution]:
    setting, rules, place = view.setting, view.setting.rules, f"{start.station}–{end.station}"
    section, direction = setting.sections[start.station, end.station]
    expected = end.planned.arrival - start.planned.departure
    expected += rules.start_extra_s * (start.stands > start.planned.stands)
    expected += rules.stop_extra_s * (end.stands > end.planned.stands)
    for found in setting.on_sections.get(frozenset((start.station, end.station)), ()):
        if not (found.affects(section, direction) and start.departure < found.end and end.arrival > found.start):
            continue
        if isinstance(found, Blockage):
            text = f"{run.train.id} is inside {place} during {found.describe()}, until {short_clock(end.arrival)}"
            since = max(found.start, start.departure)
            yield Caution(
                kind="inside_blockage", train=run.train.id, place=place, start=since, end=end.arrival, text=text
            )
        else:
            extras = rules.start_extra_s * start.stands + rules.stop_extra_s * end.stands
            expected = max(expected, math.ceil(section.length_km * 3600 / found.speed_kmh) + extras)
    braking = rules.stop_extra_s * (not end.planned.stands)
    not_before = max(setting.now, end.planned.arrival + run.past.delay_s(end.index, "arrival"))
    due = max(start.departure + expected, not_before)
    if end.arrival > max(due, not_before + braking) + WAIT_TOLERANCE_S:
        wait, until = format_duration(end.arrival - due), short_clock(end.arrival)
        text = f"{run.train.id} waits {wait} between {start.station} and {end.station}, which it reaches at {until}"
        yield Caution(
            kind="waits_between_stations", train=run.train.id, place=place, start=due, end=end.arrival, text=text
        )
