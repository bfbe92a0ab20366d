"""The earliest that each event could happen if its train had the line to itself."""

import numpy as np

from app.reschedule.tables import FOREVER, NONE, OWN, UNDECIDED, Tables


def propagate(tables: Tables) -> None:
    """Raise `earliest` along each run and each fixed unit link, and fill in what is derived from it."""
    runner = _Runner(tables)
    trains = tables.trains
    firsts, lasts, resumes = trains.first.tolist(), trains.last.tolist(), trains.resume.tolist()
    fixed, feeders, turns = trains.fixed_unit.tolist(), trains.feeder.tolist(), trains.planned_turnaround.tolist()
    for train in np.argsort(tables.events.planned[2 * trains.first + 1], kind="stable").tolist():
        origin = 2 * firsts[train] + 1
        if fixed[train] >= 0 and resumes[train] == origin:
            turn = turns[train] if fixed[train] == feeders[train] else int(tables.rules[0].turnaround)
            runner.earliest[origin] = max(runner.earliest[origin], runner.earliest[2 * lasts[fixed[train]]] + turn)
        runner.run(origin, resumes[train], 2 * lasts[train])
    tables.events.earliest = np.minimum(runner.earliest, FOREVER)
    tables.events.least_elapsed = runner.elapsed
    _sum_ahead(tables)


class _Runner:
    def __init__(self, tables: Tables) -> None:
        rules, calls = tables.rules[0], tables.calls
        self.earliest: list[int] = tables.events.earliest.tolist()
        self.elapsed = [0] * len(self.earliest)
        must_stand = ~calls.may_pass
        extras = rules.start_extra * must_stand + rules.stop_extra * np.roll(must_stand, -1)
        self.extras, self.runs = extras.tolist(), np.maximum(0, calls.run_min + extras).tolist()
        self.dwells, self.lines = (calls.dwell * must_stand).tolist(), calls.line.tolist()
        self.restrictions: list[list[tuple[int, int, int]]] = [
            tables.restrictions[first:end].tolist() if first < end else [] for first, end, _ in tables.lines.tolist()
        ]

    def run(self, origin: int, resume: int, end: int) -> None:
        earliest, elapsed = self.earliest, self.elapsed
        for event in range(max(resume, origin + 1), end + 1):
            call = (event - 1) // 2
            least = self.dwells[call] if event % 2 else self.runs[call]
            elapsed[event] = elapsed[event - 1] + least
            earliest[event] = max(earliest[event], earliest[event - 1] + least)
            if event % 2 == 0 and event > resume and self.restrictions[self.lines[call]]:
                self._meet_restrictions(call)

    def _meet_restrictions(self, call: int) -> None:
        departure, arrival = self.earliest[2 * call + 1 : 2 * call + 3]
        for start, end, slow_run in self.restrictions[self.lines[call]]:
            if departure < end and arrival > start:
                if slow_run == FOREVER:
                    departure = end
                arrival = max(arrival, min(departure + slow_run + self.extras[call], end + self.runs[call]))
        self.earliest[2 * call + 1 : 2 * call + 3] = departure, arrival


def _sum_ahead(tables: Tables) -> None:
    """Sums from each event to the end of its train, from which `remaining_delay` works in logarithmic time.

    An event's *start* is its earliest time less the least time elapsed since the origin. Starts never fall along a
    run, so a train that is running with start `x` makes each later event at `max(x, start) + least_elapsed`.
    """
    events, calls, trains = tables.events, tables.calls, tables.trains
    index, train = np.arange(len(events)), np.repeat(calls.train, 2)
    real = (index > 2 * trains.first[train]) & (index <= 2 * trains.last[train])
    for column, values in (
        ("start_sum", events.earliest - events.least_elapsed),
        ("base_sum", events.least_elapsed - events.planned),
    ):
        to_end = np.cumsum((values * real)[::-1])[::-1]
        events[column] = to_end - to_end[2 * trains.last[train] + 1]
    delay = np.bincount(train, np.maximum(0, events.earliest - events.planned) * real, len(trains))
    cheapest = np.append(tables.options.cost, 0)[
        np.where(calls.first_option < calls.end_option, calls.first_option, -1)
    ]
    # Options are sorted with their tie-breaks, so the first is the cheapest to within one of those.
    running = trains.rate * delay + np.bincount(calls.train, cheapest, len(trains))
    relinked = (trains.fixed_unit != UNDECIDED) & (trains.fixed_unit != trains.feeder)
    running += tables.rules[0].link_cost * relinked * ((trains.feeder != NONE) * 1 + (trains.fixed_unit != OWN))
    cancelled = np.where(trains.may_cancel, trains.cancel_cost, np.inf)
    trains.least_cost = np.where(trains.must_cancel, trains.cancel_cost, np.minimum(running, cancelled))
