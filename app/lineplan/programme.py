"""The linear programme that seats passengers. It is kept between solves, so that each starts from the last basis.

Pairs ask for legs, singly or two at a time with a change, and the lines' rides supply them. That keeps the choice of
where to change apart from the choice of line, and the programme small.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from app.lineplan.problem import Floats, Ints, Pattern, Problem, Service
from app.lineplan.tolls import Toll

SHORTFALL_COST = 50.0
"""For each passenger that a line lacks for its least load factor: five times all the weights."""
FEW_CHANGES = 300
NOBODY = 1e-7


class OutOfTimeError(Exception):
    """The programme always has a solution, so nothing else but numerical trouble can keep it from one."""


class Journey(NamedTuple):
    pair: int
    change: int | None
    """An index into the problem's list."""
    patterns: list[Pattern]
    people: float


@dataclass(slots=True)
class _Block:
    """One pattern's part of the programme."""

    rides: list[tuple[int, pywraplp.Variable]]
    """Each with its leg."""
    on_board: list[pywraplp.Variable]
    mean_load: pywraplp.Constraint
    shortfall: pywraplp.Variable
    trains: int = 0


class Programme:
    def __init__(self, problem: Problem, service: Service) -> None:
        self._problem = problem
        # CLP re-solves this several times faster than GLOP, which mostly starts afresh.
        self._solver = pywraplp.Solver.CreateSolver("CLP")
        self._options = pywraplp.MPSolverParameters()
        self._objective = self._solver.Objective()
        self._objective.SetOffset(float(problem.left_behind_costs @ problem.demand))
        self._legs: dict[int, pywraplp.Constraint] = defaultdict(lambda: self._solver.Constraint(0, 0))
        self._pairs = [self._solver.Constraint(0, wanted) for wanted in problem.demand.tolist()]
        self._direct = [
            self._column(-saved, (pair, 1), (self._legs[leg], -1))
            for saved, pair, leg in zip(
                problem.left_behind_costs.tolist(), self._pairs, problem.pair_legs.tolist(), strict=True
            )
        ]
        self._changes: dict[int, pywraplp.Variable] = {}
        self._blocks: dict[Pattern, _Block] = {}
        self._room = 100 + 2 * sum(len(pattern.stops) for pattern in service)
        possible = np.flatnonzero(problem.change_stations != problem.origins[problem.change_pairs])
        if len(possible) < FEW_CHANGES:
            self._allow(possible)

    def _column(self, cost: float, *entries: tuple[pywraplp.Constraint, float]) -> pywraplp.Variable:
        variable = self._solver.NumVar(0, np.inf, "")
        self._objective.SetCoefficient(variable, cost)
        for row, coefficient in entries:
            row.SetCoefficient(variable, coefficient)
        return variable

    def has_room_for(self, service: Service) -> bool:
        """Patterns that were tried and dropped stay, until they slow it down."""
        return sum(len(pattern.stops) for pattern in service if pattern not in self._blocks) <= self._room

    def _allow(self, changes: Ints) -> None:
        problem = self._problem
        for change in changes.tolist():
            if change not in self._changes:
                pair = problem.change_pairs[change]
                self._changes[change] = self._column(
                    problem.change_cost - problem.left_behind_costs[pair],
                    (self._pairs[pair], 1),
                    (self._legs[problem.first_legs[change]], -1),
                    (self._legs[problem.second_legs[change]], -1),
                )

    def _block(self, pattern: Pattern) -> _Block:
        shape = self._problem.shape(pattern)
        self._room -= len(pattern.stops)
        # At each stop but the last, those on board afterwards are those before, plus boarders, less alighters.
        *stops, mean_load = (self._solver.Constraint(0, 0) for _ in pattern.stops)
        on_board = [
            self._column(0, (stops[hop], -1), (mean_load, share), *((row, 1) for row in stops[hop + 1 : hop + 2]))
            for hop, share in enumerate(shape.hop_shares.tolist())
        ]
        rides = []
        for board, alight, leg, cost in zip(
            shape.boards.tolist(), shape.alights.tolist(), shape.legs.tolist(), shape.ride_costs.tolist(), strict=True
        ):
            rides.append((leg, ride := self._column(cost, (stops[board], 1), (self._legs[leg], 1))))
            if alight < len(stops):
                stops[alight].SetCoefficient(ride, -1)
        return _Block(rides, on_board, mean_load, self._column(SHORTFALL_COST, (mean_load, 1)))

    def solve(self, service: Service, changes: Ints, seconds: float) -> float:
        """The passengers' cost, with these places to change and those given before."""
        settings = self._problem.settings
        self._allow(changes)
        self._blocks |= {pattern: self._block(pattern) for pattern in service if pattern not in self._blocks}
        for pattern, block in self._blocks.items():
            if block.trains != (trains := service.get(pattern, 0)):
                block.trains, seats = trains, trains * settings.seats
                block.mean_load.SetBounds(settings.min_load_factor * seats, settings.max_load_factor * seats)
                for hop in block.on_board:
                    hop.SetUb(seats)
        self._solver.SetTimeLimit(max(1, int(1000 * min(seconds, 1e6))))
        if self._solver.Solve(self._options) != pywraplp.Solver.OPTIMAL:
            raise OutOfTimeError
        # Presolving helps the first solve, but would throw the basis away.
        self._options.SetIntegerParam(self._options.PRESOLVE, self._options.PRESOLVE_OFF)
        return float(self._objective.Value())

    def toll(self, pattern: Pattern) -> Toll | None:
        problem, block, settings = self._problem, self._blocks[pattern], self._problem.settings
        scarcities, crowding = [max(0, -hop.reduced_cost()) for hop in block.on_board], -block.mean_load.dual_value()
        if not crowding and not any(scarcities):
            return None
        shape, limit = problem.shape(pattern), settings.max_load_factor if crowding > 0 else settings.min_load_factor
        # A hop's toll is shared among its sections by their length.
        scarcity = (np.array(scarcities) / shape.hop_shares)[shape.hop_of] * shape.section_shares
        per_passenger, per_train = np.zeros((2, len(problem.km)))
        per_passenger[shape.sections] = scarcity + crowding * shape.section_shares
        per_train[shape.sections] = settings.seats * (scarcity + limit * crowding * shape.section_shares)
        return Toll(per_passenger, per_train)

    def riding(self) -> Floats:
        riding = np.zeros(len(self._problem.km))
        for pattern, block in self._blocks.items():
            if block.trains:
                shape = self._problem.shape(pattern)
                riding[shape.sections] += np.array([hop.solution_value() for hop in block.on_board])[shape.hop_of]
        return riding

    def shortfall(self, pattern: Pattern) -> float:
        return float(self._blocks[pattern].shortfall.solution_value())

    def journeys(self) -> Iterator[Journey]:
        """Deals the rides of each leg out to those who asked for it."""
        problem = self._problem
        offered: dict[int, list[tuple[Pattern, float]]] = defaultdict(list)
        for pattern, block in self._blocks.items():
            for leg, ride in block.rides if block.trains else ():
                if (people := ride.solution_value()) > NOBODY:
                    offered[leg].append((pattern, people))

        def dealt(pair: int, change: int | None, left: float, *legs: int) -> Iterator[Journey]:
            while left > NOBODY and all(offered[leg] for leg in legs):
                patterns, seats = zip(*(offered[leg].pop() for leg in legs), strict=True)
                left -= (people := min(left, *seats))
                yield Journey(pair, change, list(patterns), people)
                for leg, pattern, free in zip(legs, patterns, seats, strict=True):
                    if free - people > NOBODY:
                        offered[leg].append((pattern, free - people))

        for pair, (leg, direct) in enumerate(zip(problem.pair_legs.tolist(), self._direct, strict=True)):
            yield from dealt(pair, None, direct.solution_value(), leg)
        for at, changing in self._changes.items():
            if people := changing.solution_value():
                yield from dealt(problem.change_pairs[at], at, people, problem.first_legs[at], problem.second_legs[at])
