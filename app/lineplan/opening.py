"""The first service: all-stop lines that connect the pairs, with enough trains for the limits and the passengers."""

import heapq

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model

from app.lineplan.problem import Floats, Pattern, Problem, Route, Service
from app.lineplan.tolls import Tariff
from app.railway.budget import Budget
from app.railway.errors import BadInputError, NoPlanError

MOST_ROUTES_TRIED = 300


def opening(problem: Problem, routes: list[Route], budget: Budget) -> Service:
    """It keeps every limit on numbers of trains, or says why no service can."""
    patterns = [Pattern(route, route) for route in routes]
    required = _required(problem, patterns, budget)
    backbone = _backbone(problem, patterns, budget.part(budget.remaining / 10))
    busiest = sorted(patterns, key=lambda pattern: -_direct_demand(problem, pattern) / len(pattern.route))
    chosen = list(dict.fromkeys([*required, *backbone, *busiest[:MOST_ROUTES_TRIED]]))
    cover = _Cover(problem, chosen)
    cover.model.add(sum(cover.trains.values()) <= problem.settings.fleet)
    seats = problem.settings.seats * problem.settings.max_load_factor
    terms = [problem.shape(pattern).train_cost * trains for pattern, trains in cover.trains.items()]
    # Of two ways to cover a stretch, the one with fewer trains makes fewer people change.
    terms += [problem.change_cost * seats / 4 * trains for trains in cover.trains.values()]
    for running, wanted in zip(cover.running, _wanted(problem) / seats, strict=True):
        short = cover.model.new_int_var(0, int(np.ceil(wanted)), "")
        cover.model.add(running + short >= int(np.ceil(wanted)))
        terms.append(float(problem.left_behind_costs.mean()) * seats / 2 * short)
    for pattern, gain in backbone.items():
        runs = cover.model.new_bool_var("")
        cover.model.add(cover.trains[pattern] >= runs)
        terms.append(-gain * runs)
    cover.model.minimize(sum(terms))
    for pattern, trains in cover.trains.items():
        cover.model.add_hint(trains, required.get(pattern, 0))
    return cover.solve(budget.remaining / 4, 0.2)[1] or required


class _Cover:
    """How many trains run on each route, within the limits of stations and sections."""

    def __init__(self, problem: Problem, patterns: list[Pattern]) -> None:
        self.model = model = cp_model.CpModel()
        most = max(problem.settings.fleet, problem.least_stopping.max(), problem.least_running.max())
        self.trains = {pattern: model.new_int_var(0, int(most), "") for pattern in patterns}
        stopping: list[list[cp_model.IntVar]] = [[] for _ in problem.names]
        running: list[list[cp_model.IntVar]] = [[] for _ in problem.km]
        for pattern, trains in self.trains.items():
            for station in pattern.route:
                stopping[station].append(trains)
            for section in problem.sections_on(pattern.route):
                running[section].append(trains)
        self.running = [cp_model.LinearExpr.sum(over) for over in running]
        for at, least in zip(stopping, problem.least_stopping.tolist(), strict=True):
            model.add(cp_model.LinearExpr.sum(at) >= least)
        for over, least, most in zip(self.running, problem.least_running, problem.most_running, strict=True):
            model.add_linear_constraint(over, int(least), int(most))

    def solve(self, seconds: float, work: float) -> tuple[cp_model.CpSolverStatus, Service]:
        solver = cp_model.CpSolver()
        limits = solver.parameters
        limits.max_time_in_seconds, limits.max_deterministic_time = max(seconds, 2), work
        limits.num_workers, limits.linearization_level, limits.catch_sigint_signal = 1, 2, False
        limits.relative_gap_limit, limits.cp_model_presolve = 0.001, False
        status = solver.solve(self.model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return status, {}
        return status, {pattern: found for pattern, trains in self.trains.items() if (found := solver.value(trains))}


def _required(problem: Problem, patterns: list[Pattern], budget: Budget) -> Service:
    """Few trains that give the least service."""
    case, fleet = problem.case, problem.settings.fleet
    stations = {station for pattern in patterns for station in pattern.route}
    sections = {section for pattern in patterns for section in problem.sections_on(pattern.route)}
    needs = [(f"station {s.id}", s.least_trains, index in stations) for index, s in enumerate(case.stations)]
    needs += [(f"section {s.label}", s.least_trains, index in sections) for index, s in enumerate(case.sections)]
    if not patterns:
        raise BadInputError("no route joins two stations that can turn trains")
    if off := [(name, least) for name, least, reached in needs if least and not reached]:
        raise BadInputError(f"{name} needs {least} trains, but no route between ends reaches it" for name, least in off)
    if not any(least for _, least, _ in needs):
        return {}
    cover = _Cover(problem, patterns)
    cover.model.minimize(sum(cover.trains.values()))
    for work in (0.3, 30):
        status, service = cover.solve(budget.remaining / 2, work)
        if service and sum(service.values()) <= fleet:
            return service
        if status == cp_model.INFEASIBLE:
            capped = ", ".join(section.label for section in case.sections if section.most_trains is not None)
            raise BadInputError(f"the least service does not fit the most_trains of the sections ({capped[:400]})")
        if status == cp_model.OPTIMAL:
            asking = ", ".join(
                f"{least} at {name}" for name, least, _ in sorted(needs, key=lambda n: -n[1])[:5] if least
            )
            needed = sum(service.values())
            raise BadInputError(
                f"the fleet of {fleet} is too small: the least service ({asking}) takes {needed} trains"
            )
    raise NoPlanError(f"no way to give the least service with a fleet of {fleet} was found in time", proved=False)


def _direct_demand(problem: Problem, pattern: Pattern) -> float:
    on_route = np.zeros(problem.size, dtype=bool)
    on_route[list(pattern.route)] = True
    return float(problem.demand @ (on_route[problem.origins] & on_route[problem.destinations]))


def _backbone(problem: Problem, patterns: list[Pattern], budget: Budget) -> dict[Pattern, float]:
    """Adds the line that saves passengers most, seats aside, while that pays for a train. Gives each one's saving."""
    tariff, lines = Tariff(problem, {}), dict[Pattern, float]()
    busiest = sorted(patterns, key=lambda pattern: -_direct_demand(problem, pattern))
    reached: set[int] = set()
    queue = []
    for rank, pattern in enumerate(busiest):
        if rank < MOST_ROUTES_TRIED or not reached.issuperset(pattern.route):
            queue.append((-np.inf, rank, pattern))
            reached.update(pattern.route)
    cost = tariff.estimate({}, {})[0]
    while queue and len(lines) < problem.settings.fleet and budget.remaining:
        _, rank, pattern = heapq.heappop(queue)
        saving = cost - tariff.estimate(dict.fromkeys([*lines, pattern], 1), {})[0]
        net = saving - problem.shape(pattern).train_cost
        # Savings mostly shrink as lines are added, so one that still leads the old figures is taken as the best.
        if queue and -net > queue[0][0]:
            heapq.heappush(queue, (-net, rank, pattern))
        elif net > 0:
            lines[pattern], cost = saving, cost - saving
        else:
            break
    return lines


def _wanted(problem: Problem) -> Floats:
    """The passengers on each section if all took the fastest path."""
    wanted = np.zeros(len(problem.km))
    for origin in np.unique(problem.origins).tolist():
        mine = problem.origins == origin
        beyond = np.bincount(problem.destinations[mine], problem.demand[mine], problem.size)
        before, seconds = nx.dijkstra_predecessor_and_distance(problem.network, origin, weight="s")
        for station in sorted(seconds, key=seconds.__getitem__, reverse=True)[:-1]:
            wanted[problem.network[station][before[station][0]]["index"]] += beyond[station]
            beyond[before[station][0]] += beyond[station]
    return wanted
