"""Each train's cheapest path at given prices, by dynamic programming. Compiled.

A train's *lag* at an event is the event's time less the least running time up to it; it never falls along a run. Lags
are grouped into *bands* one step wide, and a band is charged the least that any time in it could cost. Counting in lags
keeps rounding from adding up over a long run. A path that leaves the last band *escapes*: it pays no further prices.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.reschedule.kernels.jit import entry, inline, kernel
from app.reschedule.pricing.market import Grid
from app.reschedule.tables import FOREVER, Ints, Table, Tables

Floats = NDArray[np.float64]
IMPOSSIBLE = 1e18
_PAYING, _COUNTING = 0, 1


class Pass(NamedTuple):
    """One look at all trains. The arrays by position, hold and band are room for one train at a time."""

    grid: Grid
    uses: Table
    bidders: Ints
    reach_s: int
    sums: Floats
    """Of each row's prices, up to each instant."""
    steps: Floats
    """Filled in: by how much the use of each row changes at each instant."""
    cells: Ints
    holds: Ints
    """Filled in: the cell of each event, or -1 if it pays nothing, and whether the train is held at its call."""
    delays: Floats
    """Filled in: what each train's path costs before prices, above the train's least delay."""
    values: Floats
    sources: NDArray[Any]
    chosen: NDArray[Any]
    merged: Floats
    window: Ints


@inline
def _span(w: Pass, mode: int, row: int, first: int, end: int) -> float:
    first, end = min(max(first, 0), w.grid.size), min(max(end, 0), w.grid.size)
    if mode == _COUNTING:
        w.steps[row, first] += 1
        w.steps[row, end] -= 1
    return float(w.sums[row, end] - w.sums[row, first])


@inline
def _track_row(p: Tables, w: Pass, event: int, held: int) -> int:
    return int(w.uses[event].stand_row if held or not p.calls[event >> 1].may_pass else w.uses[event].pass_row)


@inline
def _charge(p: Tables, w: Pass, mode: int, event: int, held: int, cell: int) -> float:
    """A track is charged from the first instant to the departure, less from the first instant to the arrival."""
    use, call, track = w.uses[event], p.calls[event >> 1], _track_row(p, w, event, held)
    price = _span(w, mode, use.line_row, cell, cell + use.line_cells)
    if call.first:
        price += _span(w, mode, use.unit_row, cell, FOREVER)
        return price + _span(w, mode, track, cell - use.cells_before, cell + use.cells_after)
    if call.last:
        price += _span(w, mode, use.unit_row, FOREVER, cell + use.unit_cells)
        return price + _span(w, mode, track, cell, cell + use.cells_after)
    if event & 1:
        return price + _span(w, mode, track, 0, cell + use.cells_after)
    return price + _span(w, mode, track, cell, 0)


@inline
def _cell(w: Pass, time: int) -> int:
    return int(-((w.grid.start - time) // w.grid.step))


@inline
def _start(p: Tables, event: int) -> int:
    """The least lag."""
    return int(p.events[event].earliest - p.events[event].least_elapsed)


@inline
def _may_hold(p: Tables, event: int) -> bool:
    call = p.calls[event >> 1]
    return bool(call.may_pass and call.may_stand)


@kernel
def _path_price(p: Tables, w: Pass, mode: int, train: int) -> float:
    price = 0.0
    for event in range(p.trains[train].resume, 2 * p.trains[train].last + 1):
        if w.cells[event] >= 0:
            price += _charge(p, w, mode, event, w.holds[event], w.cells[event])
    return price


@inline
def _extras(p: Tables, w: Pass) -> int:
    return int(p.rules[0].start_extra // w.grid.step + p.rules[0].stop_extra // w.grid.step)


@kernel
def _room(p: Tables, w: Pass, departure: int) -> int:
    """The most bands that the run can gain, besides those of its extras."""
    rules, call, step = p.rules[0], p.calls[departure >> 1], w.grid.step
    capped = call.slack != FOREVER and call.run_min >= 0
    for index in range(p.lines[call.line].first_restriction, p.lines[call.line].end_restriction):
        capped = capped and p.restrictions[index].run == FOREVER
    most_s = call.run_planned + call.slack - call.run_min + rules.start_extra % step + rules.stop_extra % step
    return int(-(-most_s // step)) if capped else FOREVER


@kernel
def _run_into(p: Tables, w: Pass, event: int, at: int, low: int, high: int, before_low: int, before_high: int) -> None:
    """The least cost of reaching each band of an arrival, from the bands of the departure before it."""
    rules, call, step = p.rules[0], p.calls[(event >> 1) - 1], w.grid.step
    plain, room = call.run_min >= 0, _room(p, w, event - 1)
    starting, stopping = rules.start_extra * plain // step, rules.stop_extra * plain // step
    head = tail = 0
    for band in range(min(before_low, low - stopping), high + 1):
        passed = w.values[at - 1, 0, band] if before_low <= band <= before_high else IMPOSSIBLE
        stood = w.values[at - 1, 1, band - starting] if before_low <= band - starting <= before_high else IMPOSSIBLE
        if band >= 0:
            w.merged[band] = min(passed, stood)
            while tail > head and w.merged[w.window[tail - 1] >> 1] >= w.merged[band]:
                tail -= 1
            w.window[tail] = 2 * band + (stood < passed)
            tail += 1
            if w.window[head] >> 1 < band - room:
                head += 1
        value, source = IMPOSSIBLE, 0
        if band >= 0:
            value, was_held = w.merged[w.window[head] >> 1], w.window[head] & 1
            source = w.window[head] - 2 * starting * was_held
        if band >= low:
            w.values[at, 0, band], w.sources[at, 0, band] = value, source
        if low <= band + stopping <= high:
            w.values[at, 1, band + stopping], w.sources[at, 1, band + stopping] = value, source


@kernel
def _dwell_into(
    p: Tables, w: Pass, event: int, at: int, low: int, high: int, before_low: int, before_high: int
) -> None:
    call = p.calls[event >> 1]
    for held in range(2):
        waits, least = held or not call.may_pass, held * call.dwell // w.grid.step
        value, source = IMPOSSIBLE, 0
        for band in range(before_low, high + 1):
            if not waits:
                value = IMPOSSIBLE
            if before_low <= band - least <= before_high and w.values[at - 1, held, band - least] < value:
                value, source = w.values[at - 1, held, band - least], 2 * (band - least) + held
            w.values[at, held, band], w.sources[at, held, band] = value, source


@kernel
def _is_blocked(p: Tables, event: int, first: int, last: int) -> bool:
    """Whether a departure at any time from `first` to `last` would be in the section while it is blocked."""
    line = p.lines[p.calls[event >> 1].line]
    run_s = p.events[event + 1].least_elapsed - p.events[event].least_elapsed
    for index in range(line.first_restriction, line.end_restriction):
        found = p.restrictions[index]
        if found.run == FOREVER and found.start - run_s < first and last < found.end:
            return True
    return False


@kernel
def _add_charges(p: Tables, w: Pass, train: int, event: int, at: int, low: int, high: int) -> None:
    known, rate, step = p.events[event], p.trains[train].rate, w.grid.step
    zero = _start(p, p.trains[train].resume) + known.least_elapsed
    line = p.lines[p.calls[event >> 1].line if event & 1 else 0]
    restricted = event & 1 and line.first_restriction < line.end_restriction
    second_cell = _cell(w, zero) + 1
    for held in range(2):
        if held and not _may_hold(p, event):
            w.values[at, 1, low : high + 1] = IMPOSSIBLE
            return
        later = _charge(p, w, _PAYING, event, held, second_cell + low - 1)
        for band in range(low, high + 1):
            first, last = max(zero + band * step, known.earliest), min(zero + band * step + step - 1, known.latest)
            # A band has two cells: one for its times up to an instant, and one for those after.
            instant = w.grid.start + (second_cell + band - 1) * step
            sooner, later = later, _charge(p, w, _PAYING, event, held, second_cell + band)
            early = sooner + rate * (first - known.earliest) if first <= min(instant, last) else IMPOSSIBLE
            late = later + rate * (max(first, instant + 1) - known.earliest) if last > instant else IMPOSSIBLE
            w.chosen[at, held, band] = second_cell + band - (early <= late)
            w.values[at, held, band] += min(early, late)
            if restricted and _is_blocked(p, event, first, last):
                w.values[at, held, band] = IMPOSSIBLE


@kernel
def _least_after(p: Tables, train: int, event: int, lag: int) -> float:
    """The cost of delay, above the least, from this event on."""
    seconds = 0
    for later in range(event, 2 * p.trains[train].last + 1):
        seconds += max(0, lag - _start(p, later))
    return float(p.trains[train].rate * seconds)


@kernel
def _cheapest(p: Tables, w: Pass, train: int, known: float) -> float:
    """Sets the train's path if one costs less than `known`, and gives the lower of the two."""
    row, step = p.trains[train], w.grid.step
    first, end, zero = row.resume, 2 * row.last, _start(p, row.resume)
    bands = min(w.values.shape[2], (_start(p, end) - zero + w.reach_s) // step + 1)
    beyond, unit = zero + bands * step, w.uses[end]
    credit = _span(w, _PAYING, unit.unit_row, _cell(w, p.events[end].earliest) + unit.unit_cells, FOREVER)
    late_cell = _cell(w, max(beyond + p.events[end].least_elapsed, p.events[end].earliest))
    late_credit = _span(w, _PAYING, unit.unit_row, late_cell + unit.unit_cells, FOREVER)
    affordable_s = min(FOREVER, (known + credit) / max(row.rate, 1e-12))
    best = min(known, _least_after(p, train, first, beyond) - late_credit)
    best_at, best_state = -1, 0
    low = high = 0
    for event in range(first, end + 1):
        at, before_low, before_high = event - first, low, high
        low = (_start(p, event) - zero) // step
        latest = min(_start(p, event) + affordable_s, _start(p, end) + affordable_s / (end - event + 1))
        high = min(bands - 1, int(latest - zero) // step)
        if high < low:
            break
        if at == 0:
            w.values[0, :, low : high + 1] = 0
        elif event & 1:
            _dwell_into(p, w, event, at, low, high, before_low, before_high)
        else:
            _run_into(p, w, event, at, low, high, before_low, before_high)
        _add_charges(p, w, train, event, at, low, high)
        rest = 0.0 if event == end else _least_after(p, train, event + 1, beyond) - late_credit
        # A run cannot gain more lag than its cap allows; a train in a station can wait as long as it likes.
        lowest = max(low, bands - _room(p, w, event) - _extras(p, w)) if event & 1 else low
        for held in range(2 if event == end or rest < best else 0):
            # An arrival's charge is a refund, which the departure that has escaped must pay back.
            leaving = _cell(w, beyond + p.events[event].least_elapsed)
            owed = 0.0 if event & 1 or event == end else _span(w, _PAYING, _track_row(p, w, event, held), 0, leaving)
            for band in range(lowest, high + 1):
                if w.values[at, held, band] + owed + rest < best:
                    best = w.values[at, held, band] + owed + rest
                    best_at, best_state = at, 2 * band + held
    if best < known:
        _trace(p, w, train, best_at, best_state, first + best_at != end)
        w.delays[train] = best - _path_price(p, w, _PAYING, train)
    return best


@kernel
def _trace(p: Tables, w: Pass, train: int, last_at: int, state: int, escapes: bool) -> None:
    first = p.trains[train].resume
    w.cells[first : 2 * p.trains[train].last + 1] = -1
    for at in range(last_at, -1, -1):
        band, held = state >> 1, state & 1
        w.cells[first + at], w.holds[first + at] = w.chosen[at, held, band], held
        state = w.sources[at, held, band]
    if escapes and last_at >= 0 and not (first + last_at) & 1:
        w.cells[first + last_at] = -1
    w.holds[2 * p.trains[train].last + 1] = escapes


@entry
def price_paths(p: Tables, w: Pass, savings: Floats) -> float:
    """What the trains pay above their least delay. `savings` is what cancelling each costs above that delay."""
    total = 0.0
    for train in w.bidders:
        # The last path, at today's prices, shows how much delay is still worth looking at.
        known = IMPOSSIBLE
        if w.cells[p.trains[train].resume] >= 0 and not w.holds[2 * p.trains[train].last + 1]:
            known = w.delays[train] + _path_price(p, w, _PAYING, train)
        cost = _cheapest(p, w, train, min(known, savings[train]))
        if cost < savings[train]:
            _path_price(p, w, _COUNTING, train)
        total += cost
    return total
