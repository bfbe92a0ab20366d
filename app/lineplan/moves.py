"""Small changes to a service."""

import random
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate

import numpy as np

from app.lineplan.problem import Pattern, Problem, Route, Service, one_way, pattern_of
from app.lineplan.seating import Seated


class Draft:
    """A service being changed."""

    def __init__(self, service: Service, parents: dict[Pattern, Pattern]) -> None:
        self.service, self.parents = dict(service), dict(parents)
        self.changes: Service = {}

    def add(self, pattern: Pattern, trains: int) -> None:
        self.changes[pattern] = self.changes.get(pattern, 0) + trains
        self.service[pattern] = self.service.get(pattern, 0) + trains
        if not self.service[pattern]:
            del self.service[pattern]

    def turn(self, old: Pattern, new: Pattern, trains: int) -> None:
        self.add(old, -trains)
        self.add(new, trains)
        self.parents[new] = self.parents.get(old, old)


class Moves:
    def __init__(self, problem: Problem, routes: list[Route], chance: random.Random) -> None:
        self._problem, self._routes, self._allowed, self._chance = problem, routes, set(routes), chance
        self._through: dict[int, set[int]] = defaultdict(set)
        self._ending: dict[int, list[Route]] = defaultdict(list)
        for number, route in enumerate(routes):
            for station in route:
                self._through[station].add(number)
            self._ending[route[0]].append(route)
            self._ending[route[-1]].append(route)
        self.kinds: list[Callable[[Draft], None]] = [
            self._add_train,
            self._drop_train,
            self._shift_trains,
            self._toggle_stop,
            self._restop,
            self._even_out,
            self._hand_over_stop,
            self._reroute,
            self._swap_tails,
            self._split,
            self._join,
            self._new_line,
        ]

    def follow(self, seated: Seated) -> None:
        """The service that the next drafts start from."""
        problem, self._seated = self._problem, seated
        lost = seated.cheapest.costs - problem.per_second * problem.fastest[problem.origins, problem.destinations]
        self._grievances = list(accumulate((np.maximum(lost, 1e-9) * problem.demand).tolist()))
        loads = seated.tally.stopping / problem.tracks
        self._above_mean = loads - loads.mean()
        self._unevenness = list(accumulate((np.abs(self._above_mean) + 1e-9).tolist()))

    def draft(self, start: Draft, kind: int) -> Draft:
        draft = Draft(start.service, start.parents)
        for move in [self.kinds[kind], *self._chance.choices(self.kinds, k=self._chance.random() < 0.25)]:
            (move if draft.service else self._new_line)(draft)
        return draft

    def _line(self, draft: Draft) -> Pattern:
        if (short := [p for p in self._seated.shortfalls if p in draft.service]) and self._chance.random() < 0.7:
            return self._chance.choice(short)
        return self._chance.choice(list(draft.service))

    def _meeting(self, draft: Draft, line: Pattern) -> Pattern:
        """Mostly another line, and the more of the way they share the likelier."""
        shared = [self._shared(line.route, other.route) if other is not line else 0.01 for other in draft.service]
        return self._chance.choices(list(draft.service), shared)[0]

    @staticmethod
    @lru_cache(maxsize=100_000)
    def _shared(route: Route, other: Route) -> int:
        return len({*route} & {*other}) ** 2

    def _some(self, draft: Draft, *lines: Pattern) -> int:
        most = min(draft.service[line] for line in lines)
        return self._chance.choice((1, 1, most, self._chance.randint(1, most)))

    def _add_train(self, draft: Draft) -> None:
        tariff = self._seated.tariff
        worth = [max(1e-9, tariff.train_worth(line)) if line in tariff.tolls else 1e-9 for line in draft.service]
        line = self._chance.choices(list(draft.service), worth if self._chance.random() < 0.7 else None)[0]
        draft.add(line, 1 if self._chance.random() < 0.8 else 1 + draft.service[line] // 4)

    def _drop_train(self, draft: Draft) -> None:
        line = self._line(draft)
        draft.add(line, -1 if self._chance.random() < 0.7 else -self._some(draft, line))

    def _shift_trains(self, draft: Draft) -> None:
        line = self._line(draft)
        draft.turn(line, self._meeting(draft, line), self._some(draft, line))

    def _toggle_stop(self, draft: Draft) -> None:
        line = self._line(draft)
        stops = {*line.stops} ^ {self._chance.choice(line.route[1:-1] or line.route)}
        draft.turn(line, pattern_of(line.route, stops), self._some(draft, line))

    def _restop(self, draft: Draft) -> None:
        """Over a stretch: no stops, every stop, or only the less loaded stations."""
        line = self._line(draft)
        first, last = sorted(self._chance.sample(range(len(line.route) + 1), 2))
        stretch = set(line.route if self._chance.random() < 0.3 else line.route[first:last])
        loads = self._seated.tally.stopping / self._problem.tracks
        level = self._chance.choice((-1, np.inf, loads[self._chance.choice(line.route)]))
        stops = {*line.stops} - stretch | {station for station in stretch if loads[station] <= level}
        draft.turn(line, pattern_of(line.route, stops), self._some(draft, line))

    def _even_out(self, draft: Draft) -> None:
        """Takes a stop from a station above the mean load, or gives one to a station below it."""
        station = self._chance.choices(range(self._problem.size), cum_weights=self._unevenness)[0]
        heavy = self._above_mean[station] > 0
        if lines := [
            line for line in draft.service if station in line.route[1:-1] and (station in line.stops) == heavy
        ]:
            line = self._chance.choice(lines)
            draft.turn(line, pattern_of(line.route, {*line.stops} ^ {station}), self._some(draft, line))

    def _hand_over_stop(self, draft: Draft) -> None:
        """Leaves every station's load as it is."""
        line = self._line(draft)
        other = self._meeting(draft, line)
        if differing := sorted({*line.route[1:-1]} & {*other.route[1:-1]} & ({*line.stops} ^ {*other.stops})):
            swapped = set(self._chance.sample(differing, self._chance.choice((1, 1 + len(differing) // 2))))
            trains = self._some(draft, line, other)
            for each in (line, other):
                draft.turn(each, pattern_of(each.route, {*each.stops} ^ swapped), trains)

    def _reroute(self, draft: Draft) -> None:
        """Keeps one end, and the stops on the shared part."""
        line = self._line(draft)
        near = self._ending[self._chance.choice((line.route[0], line.route[-1]))] or self._routes
        tried = self._chance.choices(near, k=1 + len(near) // 4)
        route = min(tried, key=lambda route: len({*route} ^ {*line.route}) or np.inf)
        added = {*route} - {*line.route} if self._chance.random() < 0.7 else set()
        draft.turn(line, pattern_of(route, {*line.stops} | added), self._some(draft, line))

    def _is_allowed(self, *routes: Route) -> bool:
        return all(one_way(route) in self._allowed for route in routes)

    def _swap_tails(self, draft: Draft) -> None:
        """Leaves every section's trains as they are."""
        line = self._line(draft)
        other = self._meeting(draft, line)
        if other == line:
            return
        at = self._chance.choice(sorted({*line.route} & {*other.route}))
        first, second = line.route, other.route[:: self._chance.choice((1, -1))]
        cut, other_cut = first.index(at), second.index(at)
        one, two = first[:cut] + second[other_cut:], second[:other_cut] + first[cut:]
        if self._is_allowed(one, two):
            trains, stops, other_stops = self._some(draft, line, other), {*line.stops}, {*other.stops}
            draft.turn(line, pattern_of(one, stops & {*first[:cut]} | other_stops & {*second[other_cut:]}), trains)
            draft.turn(other, pattern_of(two, other_stops & {*second[:other_cut]} | stops & {*first[cut:]}), trains)

    def _split(self, draft: Draft) -> None:
        line = self._line(draft)
        halves = [(line.route[: cut + 1], line.route[cut:]) for cut in range(1, len(line.route) - 1)]
        if possible := [parts for parts in halves if self._is_allowed(*parts)]:
            trains = self._some(draft, line)
            draft.add(line, trains)
            for part in self._chance.choice(possible):
                draft.turn(line, pattern_of(part, {*line.stops}), trains)

    def _join(self, draft: Draft) -> None:
        """Two lines become one that runs from an end of the first to an end of the second."""
        line = self._line(draft)
        other = self._meeting(draft, line)
        ends, both = (other.route[0], other.route[-1]), {*line.route, *other.route}
        starting = self._ending[line.route[0]] + self._ending[line.route[-1]]
        joining = [route for route in starting if (route[0] in ends or route[-1] in ends) and both.issuperset(route)]
        if other != line and joining:
            trains = self._some(draft, line, other)
            draft.add(other, -trains)
            draft.turn(line, pattern_of(max(joining, key=len), {*line.stops, *other.stops}), trains)

    def _new_line(self, draft: Draft) -> None:
        """For a pair that is badly served, as an extra train or in place of another."""
        problem = self._problem
        pair = self._chance.choices(range(len(problem.pairs)), cum_weights=self._grievances)[0]
        ends = {int(problem.origins[pair]), int(problem.destinations[pair])}
        serving = sorted(set.intersection(*(self._through[end] for end in ends)))
        route = self._routes[self._chance.choice(serving or sorted(self._through[min(ends)]) or [0])]
        share = self._chance.choice((0, 1, 1, self._chance.random()))
        new = pattern_of(route, ends | {station for station in route if self._chance.random() < share})
        if draft.service and self._chance.random() < 0.5:
            shared = [0.01 + self._shared(route, other.route) for other in draft.service]
            draft.turn(self._chance.choices(list(draft.service), shared)[0], new, 1)
        else:
            draft.add(new, 1)
