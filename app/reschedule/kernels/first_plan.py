"""A plan from nothing: insert every train in a given order, and on a dead end let the train that failed go first."""

import numpy as np

from app.reschedule.kernels.board import FIRM, PENDING, PLACED, UNLISTED, Board
from app.reschedule.kernels.insertion import cancel, evict_needless_opposite_tracks, insert, put_back, take_next
from app.reschedule.kernels.jit import kernel
from app.reschedule.kernels.journal import commit
from app.reschedule.kernels.lines import list_run
from app.reschedule.kernels.placing import (
    clear_turn,
    drop,
    hold_track,
    is_movable,
    leave_stub,
    lift,
    remove_stub,
    set_down,
    set_unit,
)
from app.reschedule.kernels.pricing import reprice
from app.reschedule.tables import CANCELLED, FOREVER, NONE, UNDECIDED, Solution, Tables

_FAILURES_BEFORE_CANCELLING = 8


@kernel
def clear_board(p: Tables, b: Board) -> None:
    """Leave only what has happened on the board, with every other train pending."""
    meters = b.meters[0]
    commit(b)
    meters.cost = 0.0
    for index in range(len(b.line_shelves)):
        b.line_shelves[index].size = 0
    for index in range(len(b.track_shelves)):
        b.track_shelves[index].size = 0
    for index in range(len(b.spares_used)):
        b.spares_used[index] = 0
    for call in range(len(p.calls)):
        slot, row = b.slots[call], p.calls[call]
        slot.on_line = slot.on_track = UNLISTED
        slot.option, slot.hold_until = row.first_option, 0
        slot.track = p.options[slot.option].track if row.first_option < row.end_option else row.planned_track
        b.time[2 * call] = p.events[2 * call + row.first].earliest
        b.time[2 * call + 1] = p.events[2 * call + (not row.last)].earliest
    for train in range(len(p.trains)):
        run = b.runs[train]
        run.status, run.resume, run.cost, run.onward = PENDING, p.trains[train].resume, 0.0, NONE
        run.unit = run.previous_unit = UNDECIDED
        if run.resume > 2 * p.trains[train].last:
            run.status, run.resume = PLACED, 2 * p.trains[train].last + 2
    for train in range(len(p.trains)):
        if p.trains[train].must_cancel:
            drop(p, b, train)
        elif p.calls[p.trains[train].first].left:
            set_unit(p, b, train, p.trains[train].fixed_unit)
    for train in range(len(p.trains)):
        if not p.trains[train].must_cancel:
            _list_past(p, b, train)


@kernel
def _list_past(p: Tables, b: Board, train: int) -> None:
    resume = b.runs[train].resume
    for call in range(p.trains[train].first, resume >> 1):
        hold_track(p, b, call)
        if 2 * call + 2 < resume:
            list_run(p, b, call, FIRM)
    if b.runs[train].status == PENDING:
        leave_stub(p, b, train)
        put_back(b, train)
    reprice(p, b, train)


@kernel
def copy_train(p: Tables, b: Board, solution: Solution, train: int) -> None:
    for call in range(p.trains[train].first, p.trains[train].last + 1):
        b.time[2 * call], b.time[2 * call + 1] = solution.time[2 * call], solution.time[2 * call + 1]
        b.slots[call].option, b.slots[call].track = solution.option[call], p.options[solution.option[call]].track


@kernel
def load_solution(p: Tables, b: Board, solution: Solution) -> None:
    clear_board(p, b)
    for index in range(b.meters[0].pending):
        train = b.pending[index]
        remove_stub(p, b, train)
        if solution.unit[train] == CANCELLED:
            drop(p, b, train)
        else:
            copy_train(p, b, solution, train)
            set_unit(p, b, train, solution.unit[train])
            set_down(p, b, train)
    for train in range(len(p.trains)):
        if b.runs[train].status == PLACED:
            hold_track(p, b, p.trains[train].first)
            hold_track(p, b, p.trains[train].last)
    commit(b)


@kernel
def store_solution(b: Board, solution: Solution) -> None:
    for event in range(len(b.time)):
        solution.time[event] = b.time[event]
    for call in range(len(b.slots)):
        solution.option[call] = b.slots[call].option
    for train in range(len(b.runs)):
        solution.unit[train] = b.runs[train].unit


@kernel
def _insert_sheltered(p: Tables, b: Board, train: int) -> bool:
    """Bring a train that is between stations into the next one without a wait, if it can be done."""
    row, run = p.trains[train], b.runs[train]
    if b.notes[train].keeps_deadline:
        return insert(p, b, train, np.inf)
    tried = NONE
    for deadline in (min(row.shelter_by, row.clear_by), max(row.shelter_by, row.clear_by), FOREVER):
        run.deadline = deadline if b.notes[train].failures < 3 else FOREVER
        if run.deadline != tried and insert(p, b, train, np.inf):
            return True
        tried = run.deadline
    return False


@kernel
def _is_near(p: Tables, other: int, first_call: int, last_call: int) -> bool:
    for call in range((p.trains[other].resume - 1) >> 1, p.trains[other].last + 1):
        for mine in range(first_call, last_call + 1):
            if p.calls[call].station == p.calls[mine].station:
                return True
    return False


@kernel
def _make_way(p: Tables, b: Board, train: int) -> bool:
    """Lift the latest trains placed where this one was stopped, twice as many at each failure, and go before them."""
    row, count = p.trains[train], 0
    last_call = min(row.last, (b.meters[0].furthest + 1) >> 1)
    for other in range(len(p.trains)):
        if (
            b.runs[other].status == PLACED
            and is_movable(p, other)
            and _is_near(p, other, (row.resume - 1) >> 1, last_call)
        ):
            b.picked[count] = other
            count += 1
    for _ in range(min(count, 1 << min(20, b.notes[train].failures))):
        latest = NONE
        for index in range(count):
            other = b.picked[index]
            if b.runs[other].status == PLACED and (latest == NONE or b.notes[other].rank > b.notes[latest].rank):
                latest = other
        lift(p, b, latest, p.trains[latest].resume)
        b.notes[train].rank = min(b.notes[train].rank, b.notes[latest].rank - 1e-3)
    return count > 0


@kernel
def _wait_for_a_unit(p: Tables, b: Board, train: int) -> bool:
    """Go after the next train that brings a unit of the type, if one is still to come."""
    row, note, soonest = p.trains[train], b.notes[train], np.inf
    # Two trains may each wait for the other's unit, so waiting draws on the same allowance as lifting.
    b.meters[0].lifts_left -= 1
    if row.fixed_unit != UNDECIDED or b.meters[0].lifts_left < 0:
        return False
    for index in range(p.pools[row.origin_pool].first_arrival, p.pools[row.origin_pool].first_departure):
        other = p.pool_trains[index]
        if b.runs[other].status == PENDING and b.notes[other].rank > note.rank:
            soonest = min(soonest, b.notes[other].rank)
    if soonest < np.inf:
        note.rank = soonest + 1e-3
    return bool(soonest < np.inf)


@kernel
def _shake(p: Tables, b: Board, train: int) -> None:
    """Trains that keep undoing each other need a route that is not their own best."""
    style, row, failures = b.style[0], p.trains[train], b.notes[train].failures
    style.track_noise = 100.0 * (1 + row.rate * 60) if failures >= 3 else 0.0
    style.wait_train = NONE
    if failures >= 3 and np.random.random() < 0.5:
        style.wait_train, style.wait_event = train, min(2 * row.last, row.resume + np.random.randint(0, 4))
        style.wait_until = p.events[style.wait_event].earliest + np.random.randint(0, 200 * failures)


@kernel
def construct(p: Tables, b: Board, most_failures: int) -> int:
    """Place all trains in order of rank. Give NONE, or the train that could not be placed."""
    meters = b.meters[0]
    b.style[0].first_plan = b.style[0].lift_whole = True
    clear_board(p, b)
    meters.lifts_left = 4 * len(p.trains) + 4 * most_failures
    for train in range(len(p.trains)):
        b.notes[train].failures = 0
    for train in range(len(p.trains)):
        if p.trains[train].must_cancel:
            clear_turn(p, b, train, UNDECIDED)
    train = 0
    while meters.pending and not meters.stuck:
        train = take_next(p, b)
        row, note = p.trains[train], b.notes[train]
        _shake(p, b, train)
        stays_cancelled = b.style[0].follow_in_force and row.in_force_unit == CANCELLED and row.may_cancel
        if stays_cancelled:
            cancel(p, b, train)
        elif not _insert_sheltered(p, b, train):
            has_no_unit, shaken = meters.labels == 0, b.style[0].wait_train == train
            gives_up = has_no_unit or note.failures >= _FAILURES_BEFORE_CANCELLING
            if has_no_unit and not row.may_cancel and _wait_for_a_unit(p, b, train):
                put_back(b, train)
            elif (row.may_cancel and gives_up) or not (_make_way(p, b, train) or shaken):
                if not row.may_cancel:
                    return train
                cancel(p, b, train)
            else:
                put_back(b, train)
                note.failures += 1
                most_failures -= 1
                if most_failures < 0:
                    return train
        if not meters.pending:
            evict_needless_opposite_tracks(p, b)
    return train if meters.stuck else NONE
