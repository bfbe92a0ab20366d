"""Putting pending trains back, one at a time."""

from app.reschedule.kernels.board import DROPPED, FIRM, PENDING, PLACED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.placing import (
    clear_route,
    clear_track,
    clear_turn,
    drop,
    evict,
    leave_stub,
    link_holds,
    remove_stub,
    set_down,
    set_unit,
)
from app.reschedule.kernels.pricing import cost_so_far, reprice
from app.reschedule.kernels.route import find_route, follow_route
from app.reschedule.kernels.tracks import stands_at, when_full
from app.reschedule.kernels.units import best_free_unit, earliest_to_borrow, has_start, is_free, ready_at
from app.reschedule.tables import NONE, OWN, UNDECIDED, Tables

_LONGEST_HANDOVER = 24


@kernel
def _replacement(p: Tables, b: Board, train: int) -> int:
    """A unit that is ready for the train's departure, free or borrowed, or UNDECIDED."""
    row = p.trains[train]
    if row.fixed_unit != UNDECIDED or not p.calls[row.first].stabling:
        return UNDECIDED
    if is_free(p, b, OWN, train):
        return OWN
    departure = b.time[2 * row.first + 1]
    unit = best_free_unit(p, b, train, departure)
    while unit != UNDECIDED and ready_at(p, b, unit, train) > departure:
        unit = earliest_to_borrow(p, b, train, ready_at(p, b, unit, train))
    return unit


@kernel
def hand_over(p: Tables, b: Board, train: int, unit: int) -> None:
    """Give a train a unit. One that had it gets another without moving, or is lifted. UNDECIDED asks for any."""
    for _ in range(_LONGEST_HANDOVER):
        previous = b.runs[train].unit
        if unit == UNDECIDED:
            unit = _replacement(p, b, train)
        if unit == UNDECIDED:
            break
        holder = b.runs[unit].onward if unit >= 0 else NONE
        if holder != NONE:
            set_unit(p, b, holder, UNDECIDED)
        set_unit(p, b, train, unit)
        if has_start(p, b, train):
            reprice(p, b, train)
            clear_turn(p, b, train, previous)
        if holder == NONE or not has_start(p, b, holder):
            return
        train, unit = holder, UNDECIDED
    evict(p, b, train, NONE)


@kernel
def pass_unit_on(p: Tables, b: Board, train: int) -> None:
    onward = b.runs[train].onward
    if onward != NONE and not link_holds(p, b, train, onward):
        set_unit(p, b, onward, UNDECIDED)
        hand_over(p, b, onward, UNDECIDED)
    elif onward != NONE:
        clear_track(p, b, p.trains[onward].first)
    clear_track(p, b, p.trains[train].last)


@kernel
def cancel(p: Tables, b: Board, train: int) -> None:
    drop(p, b, train)
    clear_turn(p, b, train, b.runs[train].previous_unit)
    pass_unit_on(p, b, train)


@kernel
def insert(p: Tables, b: Board, train: int, limit: float) -> bool:
    """Give a pending train its cheapest route, if it has one that costs no more than the limit."""
    remove_stub(p, b, train)
    route = find_route(p, b, train, cost_so_far(p, b, train), limit)
    if route == NONE:
        leave_stub(p, b, train)
        return False
    unit, resume = follow_route(p, b, train, route), b.runs[train].resume
    holder = b.runs[unit].onward if unit >= 0 else NONE
    if holder != NONE:
        set_unit(p, b, holder, UNDECIDED)
    if unit != UNDECIDED:
        set_unit(p, b, train, unit)
    set_down(p, b, train)
    if holder != NONE:
        hand_over(p, b, holder, UNDECIDED)
    if unit != UNDECIDED:
        clear_turn(p, b, train, b.runs[train].previous_unit)
    if b.runs[train].status == PLACED:
        pass_unit_on(p, b, train)
    if b.style[0].push_s or p.trains[train].revisits:
        clear_route(p, b, train, resume)
    return True


@inline
def _waits_for(p: Tables, b: Board, train: int) -> int:
    """A pending train whose unit this one is likely to want, or NONE."""
    row, run = p.trains[train], b.runs[train]
    if run.resume == 2 * row.first + 1:
        for unit in (row.fixed_unit, run.previous_unit, row.in_force_unit, row.feeder):
            if unit >= 0 and b.runs[unit].status == PENDING:
                return int(unit)
    return NONE


@kernel
def take_next(p: Tables, b: Board) -> int:
    """Remove from the pending list the train of lowest rank or, before it, the one that brings its unit."""
    count, train = b.meters[0].pending, int(b.pending[0])
    for index in range(1, count):
        if b.notes[b.pending[index]].rank < b.notes[train].rank:
            train = b.pending[index]
    for _ in range(count):
        feeder = _waits_for(p, b, train)
        if feeder == NONE:
            break
        train = feeder
    place = 0
    while b.pending[place] != train:
        place += 1
    b.pending[place] = b.pending[count - 1]
    b.meters[0].pending -= 1
    return train


@inline
def put_back(b: Board, train: int) -> None:
    b.pending[b.meters[0].pending] = train
    b.meters[0].pending += 1


@kernel
def evict_needless_opposite_tracks(p: Tables, b: Board) -> None:
    """A train may lose its right to an opposite track because others have moved, so this comes last."""
    for train in range(len(p.trains) if p.rules[0].only_when_full else 0):
        for call in range(p.trains[train].resume >> 1, p.trains[train].last + 1):
            slot = b.slots[call]
            if b.runs[train].status == DROPPED or slot.on_track != FIRM or not p.options[slot.option].opposite:
                continue
            start, length = slot.hold_from, slot.hold_until - slot.hold_from
            if when_full(p, b, call, stands_at(p, b, call), start, start, length)[0] > start:
                evict(p, b, train, NONE)


@inline
def _likely_excess(b: Board) -> float:
    """What the other pending trains will probably cost over their least. Counting on it ends bad moves early."""
    excess = 0.0
    for index in range(b.meters[0].pending):
        train = b.pending[index]
        excess += max(0.0, b.saved_runs[train].cost - b.runs[train].cost)
    return float(excess * (1 - b.style[0].hope))


@kernel
def recreate(p: Tables, b: Board, threshold: float) -> bool:
    """Put every pending train back, and say whether the total cost stayed within the threshold."""
    meters = b.meters[0]
    while meters.pending and not meters.stuck:
        train = take_next(p, b)
        row = p.trains[train]
        limit = threshold - meters.cost + b.runs[train].cost - _likely_excess(b)
        cancellable = row.may_cancel and b.runs[train].resume == 2 * row.first + 1 and row.cancel_cost <= limit
        if not insert(p, b, train, row.cancel_cost if cancellable else limit):
            if not cancellable:
                return False
            cancel(p, b, train)
        if not meters.pending and meters.cost <= threshold:
            evict_needless_opposite_tracks(p, b)
    return bool(not meters.stuck and meters.cost <= threshold)
