"""Choosing which trains to lift, how much of each, and in what order they go back."""

import numpy as np

from app.reschedule.kernels.board import FIRM, PLACED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.lines import line_position, place_on_line
from app.reschedule.kernels.placing import is_movable
from app.reschedule.kernels.tracks import place_on_track
from app.reschedule.tables import FOREVER, NONE, UNDECIDED, Tables


@inline
def chance(probability: float) -> bool:
    return np.random.random() < probability


@inline
def between(low: int, high: int) -> int:
    """Both ends included."""
    return low + int(np.random.random() * (high - low + 1))


@inline
def _pick(p: Tables, b: Board, train: int, count: int, time: int) -> int:
    """Add a train to `picked`, ranked by the time at which it is at the place that the move is about."""
    if not is_movable(p, train):
        return count
    for index in range(count):
        if b.picked[index] == train:
            return count
    b.picked[count], b.notes[train].rank = train, time
    return count + 1


@inline
def future_call(p: Tables, train: int) -> int:
    """A call whose run over the next section is still to be finished."""
    return between((p.trains[train].resume - 1) >> 1, p.trains[train].last - 1)


@kernel
def losing_call(p: Tables, b: Board, train: int) -> int:
    """A call, drawn in proportion to the time that the train loses there or on the run that leaves it."""
    row, call, total, late_before = p.trains[train], future_call(p, train), 0, 0
    for event in range(row.resume, 2 * row.last + 1 if b.runs[train].status == PLACED else 0):
        late = b.time[event] - p.events[event].planned
        if late > late_before:
            total += late - late_before
            if chance((late - late_before) / total):
                call = (event - 1) >> 1
        late_before = late
    return call


@kernel
def pick_on_line(p: Tables, b: Board, train: int, call: int, time: int, wanted: int) -> int:
    """The train and those that enter the same line next to each other around the time."""
    shelf = b.line_shelves[p.calls[call].line]
    count = _pick(p, b, train, 0, time)
    place = line_position(b, p.calls[call].line, time) - between(0, wanted - 1)
    for index in range(max(place, shelf.first), min(place + wanted, shelf.first + shelf.size)):
        other = b.listed[index]
        if not p.calls[other + 1].begun or chance(0.5):
            count = _pick(p, b, p.calls[other].train, count, b.time[2 * other + 1])
    return count


@kernel
def pick_related(p: Tables, b: Board, train: int, call: int, wanted: int) -> int:
    """The train, and a web of trains that are next to it, or to one another, on some line or track."""
    count = _pick(p, b, train, 0, 0)
    for _ in range(6 * wanted):
        step, other = 1 if chance(0.5) else -1, NONE
        if chance(0.75) and b.slots[call].on_line == FIRM:
            shelf, place = b.line_shelves[p.calls[call].line], place_on_line(p, b, call) + step
            other = b.listed[place] if shelf.first <= place < shelf.first + shelf.size else NONE
        else:
            call += chance(0.5)
            if b.slots[call].on_track == FIRM:
                shelf, place = b.track_shelves[b.slots[call].track], place_on_track(b, call) + step
                other = b.listed[place] if shelf.first <= place < shelf.first + shelf.size else NONE
        if other != NONE:
            rank = b.notes[p.calls[call].train].rank + b.time[2 * other + 1] - b.time[2 * call + 1]
            count = _pick(p, b, p.calls[other].train, count, int(rank))
        if count >= wanted:
            break
        train = b.picked[between(0, count - 1)]
        call = losing_call(p, b, train) if chance(0.5) else future_call(p, train)
    return count


@kernel
def pick_rivals_for_units(p: Tables, b: Board, train: int, wanted: int) -> int:
    """The train and others that start near its time with the same type of unit, some with their feeders."""
    row = p.trains[train]
    origin = 2 * row.first + 1
    time = between(p.events[origin].planned, max(p.events[origin].planned, b.time[origin]))
    count, pool = _pick(p, b, train, 0, b.time[origin]), p.pools[row.origin_pool]
    reach = -1
    for _ in range(wanted - 1):
        nearest, distance = NONE, 0
        for index in range(pool.first_departure, pool.end):
            other = p.pool_trains[index]
            away = abs(b.time[2 * p.trains[other].first + 1] - time)
            if p.trains[other].fixed_unit == UNDECIDED and away > reach and (nearest == NONE or away < distance):
                nearest, distance = other, away
        if nearest == NONE:
            break
        count, reach = _pick(p, b, nearest, count, b.time[2 * p.trains[nearest].first + 1]), distance
    feeder = b.runs[train].unit
    return _pick(p, b, feeder, count, 0) if feeder >= 0 and chance(0.3) else count


@kernel
def pick_waiting_for_units(p: Tables, b: Board, count: int) -> int:
    """Add the trains that wait for a picked one's unit, to go back last: a new order may pay only through them."""
    for index in range(count):
        train, onward = b.picked[index], b.runs[b.picked[index]].onward
        if b.runs[train].status == PLACED and onward >= 0:
            origin, ready = 2 * p.trains[onward].first + 1, b.time[2 * p.trains[train].last] + p.rules[0].turnaround
            if p.events[origin].planned < b.time[origin] <= ready + p.rules[0].departure_headway:
                count = _pick(p, b, onward, count, FOREVER + b.time[origin])
    return count


@kernel
def shuffle_ranks(p: Tables, b: Board, count: int) -> None:
    """The picked trains are ranked as they run now; disturb that order in one of several ways."""
    low = high = b.notes[b.picked[0]].rank
    for index in range(count):
        low, high = min(low, b.notes[b.picked[index]].rank), max(high, b.notes[b.picked[index]].rank)
    span, draw = high - low + 1, np.random.random()
    if draw < 0.35:
        b.notes[b.picked[0 if chance(0.6) else between(0, count - 1)]].rank = low + span * (
            1.4 * np.random.random() - 0.2
        )
        return
    noise = span * (10.0 if draw < 0.55 else 3.0 / count)
    for index in range(count):
        b.notes[b.picked[index]].rank += noise * np.random.random()
