"""When no plan exists: a few things that cannot all hold, so that the dispatcher knows what to give up."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.clock import short_clock
from app.railway.errors import NoPlanError
from app.railway.incident import Disruption
from app.railway.past import Past
from app.railway.pins import Pin, pinned_trains
from app.reschedule.cpsat.model import cut_to_size, solve_scope
from app.reschedule.cpsat.scope import real_events, whole_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.problem import Problem
from app.reschedule.tables import CANCELLED, FOREVER, Solution

Item = TypeVar("Item")
_NEIGHBOURS = 16


def lone_clashes(problem: Problem) -> list[tuple[int, str]]:
    """The trains that must run and could not, even with the line to themselves, each with the reason."""
    events, calls, trains = problem.tables.events, problem.tables.calls, problem.tables.trains
    found = [(train, "it cannot have the unit that it is bound to") for train in problem.unit_contradictions]
    for event in np.flatnonzero((events.earliest > events.latest) & real_events(problem.tables)).tolist():
        train, what = int(calls.train[event >> 1]), "departure from" if event & 1 else "arrival at"
        station = problem.trains[train].calls[(event >> 1) - trains.first[train]].station
        earliest, latest = (short_clock(int(time)) for time in (events.earliest[event], events.latest[event]))
        found.append((train, f"its {what} {station} cannot be before {earliest}, and must be by {latest}"))
    for call in np.flatnonzero(calls.first_option == calls.end_option).tolist():
        train = int(calls.train[call])
        found.append((train, f"no track at {problem.trains[train].calls[call - trains.first[train]].station} suits it"))
    found = [(train, text) for train, text in found if not trains.may_cancel[train]]
    for train in np.flatnonzero(trains.must_cancel & ~trains.may_cancel).tolist():
        why = "has already left" if calls.left[trains.first[train]] else "must run"
        found.append((train, f"it is to be cancelled, but {why}"))
    return found


def explain_lone_clash(problem: Problem, budget: Budget) -> NoPlanError:
    train = lone_clashes(problem)[0][0]
    least = _fewest_causes(problem, lambda smaller: train in dict(lone_clashes(smaller)), budget)
    reason = next(text for index, text in lone_clashes(least) if index == train)
    name, onward = least.trains[train].id, least.trains[train].next
    lines = [*_causes(least.case), f"the rules for {name}: {reason}"]
    if onward and least.past.trains[onward].left and not least.past.observed:
        lines.append(
            f"{onward}, which takes its unit, is timetabled to have left; if it has not, report it delayed too"
        )
    return _no_plan(lines, budget)


def explain_dead_end(problem: Problem, stuck: int, budget: Budget) -> NoPlanError | None:
    """Try to prove that the pinned trains and those around the one that got stuck have no plan among them."""
    pinned = {problem.index[name] for pin in problem.case.pins for name in pinned_trains(pin)}
    groups = sorted(pinned), sorted(pinned | set(_neighbours(problem, stuck)))
    trying = budget.part(budget.remaining / 4)
    group = next((group for group in groups if group and _have_no_plan(problem, group, trying)), None)
    if group is None:
        return None
    group = _shrink(group, lambda fewer: _have_no_plan(problem, fewer, budget), budget)
    least = _fewest_causes(problem, lambda smaller: _have_no_plan(smaller, group, budget), budget)
    names = [least.trains[train].id for train in group]
    lines = [*_causes(least.case), f"the rules for {' and '.join(names)}"]
    if budget.remaining:
        lines += _conflicts_at_earliest(least, names)
    presumed = [name for name in names if least.past.trains[name].left and not least.past.trains[name].delays]
    if presumed and not least.past.observed:
        lines.append(
            f"that {' and '.join(presumed)} ran as timetabled until now; if not, report a delay or actual times"
        )
    return _no_plan(lines, budget)


def _no_plan(lines: list[str], budget: Budget) -> NoPlanError:
    unfinished = "" if budget.remaining else " (with more time the list might be shorter)"
    return NoPlanError(f"No valid plan exists. These cannot all hold{unfinished}:", lines, proved=True)


def explain_whole(problem: Problem, stuck: int, budget: Budget) -> NoPlanError:
    """For a case that the whole model has shown to have no plan."""
    least = _fewest_causes(problem, lambda smaller: _have_no_plan(smaller, None, budget), budget)
    rules = f"the rules for units and tracks, under which {problem.trains[stuck].id} cannot be placed"
    return _no_plan([*_causes(least.case), rules], budget)


def _neighbours(problem: Problem, train: int) -> list[int]:
    """The train, and those that cannot be cancelled and are due nearest to it in time at its stations."""
    calls, trains, time = problem.tables.calls, problem.tables.trains, problem.tables.events.earliest[1::2]
    distance = np.full(len(trains), FOREVER)
    for call in range(trains.resume[train] >> 1, trains.last[train] + 1):
        there = np.flatnonzero(
            (calls.station == calls.station[call]) & ~calls.hold_over & ~trains.may_cancel[calls.train]
        )
        np.minimum.at(
            distance,
            calls.train[there],
            np.abs(problem.tables.events.planned[2 * there] - problem.tables.events.planned[2 * call]),
        )
        np.minimum.at(distance, calls.train[there], np.abs(time[there] - time[call]))
    return [train, *(other for other in np.argsort(distance)[:_NEIGHBOURS].tolist() if distance[other] < FOREVER)]


def _have_no_plan(problem: Problem, group: Sequence[int] | None, budget: Budget) -> bool:
    """True only on a proof. A group is judged without units, since its trains could borrow from the others."""
    scope = whole_scope(problem.tables)
    if group is not None:
        scope = replace(scope, present=np.isin(np.arange(len(problem.trains)), group), with_units=False)
    if not cut_to_size(problem.tables, scope).exact:
        return False
    outcome = solve_scope(Rows(problem.tables), scope, budget.part(3), any_solution=True)
    return outcome.finished and outcome.solution is None


def _shrink(items: list[Item], still_clash: Callable[[list[Item]], bool], budget: Budget) -> list[Item]:
    """Drop ever smaller runs of items for as long as the rest still clash."""
    size = len(items)
    while size and budget.remaining:
        start = 0
        while start < len(items) and budget.remaining:
            fewer = items[:start] + items[start + size :]
            items, start = (fewer, start) if still_clash(fewer) else (items, start + size)
        size = min(len(items), (size + 1) // 2) if size > 1 else 0
    return items


def _fewest_causes(problem: Problem, has_no_plan: Callable[[Problem], bool], budget: Budget) -> Problem:
    case = problem.case
    causes: list[tuple[Disruption | None, Pin | None]] = [(found, None) for found in case.incident.disruptions]
    causes += [(None, pin) for pin in case.pins]

    def with_only(kept: list[tuple[Disruption | None, Pin | None]]) -> Problem:
        incident = case.incident.model_copy(update={"disruptions": [found for found, _ in kept if found]})
        smaller = case.model_copy(update={"incident": incident, "pins": [pin for _, pin in kept if pin]})
        return Problem(smaller, Past(smaller))

    return with_only(_shrink(causes, lambda kept: has_no_plan(with_only(kept)), budget))


def _causes(case: Case) -> list[str]:
    return [pin.describe() for pin in case.pins] + [found.describe() for found in case.incident.disruptions]


def _conflicts_at_earliest(problem: Problem, names: list[str]) -> list[str]:
    """Which rule it is shows when each train runs as early as it can on its first choice of track."""
    tables = problem.tables
    unit = np.where([train.id in names for train in problem.trains], tables.trains.feeder, CANCELLED)
    plan = problem.to_plan(Solution(tables.events.earliest, tables.calls.first_option, unit))
    conflicts = Checker(problem.case).check(plan).conflicts
    among = [
        found for found in conflicts if found.rule not in ("R1", "R10") and len(found.trains) >= min(2, len(names))
    ]
    return [f"for instance, with each as early as it can be: {found}" for found in among[:1]]
