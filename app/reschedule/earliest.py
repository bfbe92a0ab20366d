"""The earliest that each event could happen if its train had the line to itself."""

import numpy as np

from app.reschedule.tables import FOREVER, NONE, OWN, UNDECIDED, Tables


def propagate(tables: Tables) -> None:
    """Raise `earliest` along each run and each fixed unit link, and fill in what is derived from it."""
    runner, calls, trains = _Runner(tables), tables.calls, tables.trains
    origins, earliest = 2 * trains.first + 1, runner.earliest
    restricted = np.isin(calls.line, np.flatnonzero(tables.lines.first_restriction < tables.lines.end_restriction))
    meets = np.bincount(calls.train, restricted & ~calls.left, len(trains)) > 0
    waits = (trains.fixed_unit >= 0) & (trains.resume == origins)
    turns = np.where(trains.fixed_unit == trains.feeder, trains.planned_turnaround, tables.rules[0].turnaround)
    unit_arrivals = 2 * trains.last[np.where(waits, trains.fixed_unit, 0)]
    extents = np.column_stack((origins, trains.resume, 2 * trains.last))
    order = np.argsort(tables.events.planned[origins], kind="stable")
    for train in order[(meets | waits)[order]].tolist():
        origin, ready = origins[train], earliest[unit_arrivals[train]] + turns[train]
        if held := waits[train] and ready > earliest[origin]:
            earliest[origin] = ready
        if held or meets[train]:
            runner.run(*extents[train].tolist())
    tables.events.earliest = np.minimum(earliest, FOREVER)
    tables.events.least_elapsed = runner.elapsed
    _sum_ahead(tables)


class _Runner:
    """Begins with all trains run at once over clear lines, so that only those which are held need running again."""

    def __init__(self, tables: Tables) -> None:
        rules, calls, trains = tables.rules[0], tables.calls, tables.trains
        must_stand = ~calls.may_pass
        self._extras = rules.start_extra * must_stand + rules.stop_extra * np.roll(must_stand, -1)
        self._runs, self._lines = np.maximum(0, calls.run_min + self._extras), np.array(calls.line)
        self._restrictions: list[list[tuple[int, int, int]]] = [
            tables.restrictions[first:end].tolist() if first < end else [] for first, end, _ in tables.lines.tolist()
        ]
        index, train = np.arange(len(tables.events)), np.repeat(calls.train, 2)
        # A run goes on from the last event that has happened, or else from the origin.
        start, end = np.maximum(trains.resume - 1, 2 * trains.first + 1)[train], 2 * trains.last[train]
        follows = (index > start) & (index <= end)
        self._least = np.column_stack((np.roll(self._runs, 1), calls.dwell * must_stand)).ravel() * follows
        total = np.cumsum(self._least)
        self.elapsed = (total - total[start]) * follows
        # Lifting each stretch above the one before lets a single running maximum serve them all.
        lift = np.cumsum(~follows) * 4 * FOREVER - self.elapsed
        self.earliest = np.maximum.accumulate(tables.events.earliest + lift) - lift

    def run(self, origin: int, resume: int, end: int) -> None:
        earliest = self.earliest
        for event in range(max(resume, origin + 1), end + 1):
            earliest[event] = max(earliest[event], earliest[event - 1] + self._least[event])
            if event % 2 == 0 and event > resume:
                self._meet_restrictions(event // 2 - 1)

    def _meet_restrictions(self, call: int) -> None:
        for start, end, slow_run in self._restrictions[self._lines[call]]:
            departure, arrival = self.earliest[2 * call + 1 : 2 * call + 3]
            if departure < end and arrival > start:
                if slow_run == FOREVER:
                    departure = end
                arrival = max(arrival, min(departure + slow_run + self._extras[call], end + self._runs[call]))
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
