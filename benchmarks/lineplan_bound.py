"""A lower bound for a small line-planning case: every stopping pattern of every route in one integer programme."""

from collections import defaultdict
from itertools import combinations
from typing import Any

from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from app.lineplan.case import LinePlanCase
from app.lineplan.problem import Problem, pattern_of
from app.lineplan.routes import candidate_routes


def bound_without_balance(case: LinePlanCase, seconds: float) -> float:
    """With no weight on balance the model is linear. The limits of sections are left out, which keeps it a bound."""
    problem = Problem(case.model_copy(update={"weights": case.weights.model_copy(update={"balance": 0})}))
    solver, settings = pywraplp.Solver.CreateSolver("SCIP"), case.settings
    legs: dict[int, list[Any]] = defaultdict(list)
    stopping: dict[int, list[Any]] = defaultdict(list)
    fleet, costs = [], []
    for route in candidate_routes(problem):
        for stops in (chosen for count in range(len(route) - 1) for chosen in combinations(route[1:-1], count)):
            shape = problem.shape(pattern_of(route, set(stops)))
            fleet.append(trains := solver.IntVar(0, settings.fleet, ""))
            rides = [solver.NumVar(0, solver.infinity(), "") for _ in shape.legs]
            costs += [shape.train_cost * trains, *(r * cost for r, cost in zip(rides, shape.ride_costs, strict=True))]
            for leg, ride in zip(shape.legs, rides, strict=True):
                legs[leg].append(ride)
            for station in shape.stops:
                stopping[station].append(trains)
            mean_load = 0
            for hop, share in enumerate(shape.hop_shares):
                on_board = solver.Sum(r for at, r in enumerate(rides) if shape.boards[at] <= hop < shape.alights[at])
                solver.Add(on_board <= settings.seats * trains)
                mean_load += on_board * share
            solver.Add(mean_load >= settings.min_load_factor * settings.seats * trains)
    solver.Add(solver.Sum(fleet) <= settings.fleet)
    for station, least in enumerate(problem.least_stopping.tolist()):
        solver.Add(solver.Sum(stopping[station]) >= least)
    for pair, wanted in enumerate(problem.demand.tolist()):
        ways = [[problem.pair_legs[pair]]]
        ways += [
            [problem.first_legs[at], problem.second_legs[at]] for at in (problem.change_pairs == pair).nonzero()[0]
        ]
        going = [solver.NumVar(0, wanted, "") for _ in ways]
        for way, people in zip(ways, going, strict=True):
            costs.append(people * (problem.change_cost * (len(way) - 1) - problem.left_behind_costs[pair]))
            for leg in way:
                legs[leg].append(-people)
        solver.Add(solver.Sum(going) <= wanted)
    for terms in legs.values():
        solver.Add(solver.Sum(terms) == 0)
    solver.Minimize(solver.Sum(costs))
    solver.SetTimeLimit(int(1000 * seconds))
    solver.Solve()
    constant = problem.left_behind_costs @ problem.demand - problem.fastest_cost
    return float((solver.Objective().BestBound() + constant) / problem.per_objective)
