"""Lifting a train off the board and setting it down again, with all that this does to other trains.

The route search sees one train. What its result does to the holds of turning units is found here, and a train that
is then in the way is lifted in its turn.
"""

from app.reschedule.kernels.board import DROPPED, FIRM, PENDING, PLACED, STUB, UNLISTED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.journal import touch
from app.reschedule.kernels.lines import clashing_run, list_run, unlist_run
from app.reschedule.kernels.pricing import reprice
from app.reschedule.kernels.tracks import clashing_hold, is_closed, list_hold, stands_at, unlist_hold
from app.reschedule.kernels.units import has_start, origin_from, terminus_until
from app.reschedule.tables import CANCELLED, FOREVER, NONE, SPARE, UNDECIDED, Tables

_ROOM_TO_GIVE_WAY_S = 600


@inline
def is_movable(p: Tables, train: int) -> bool:
    row = p.trains[train]
    return bool(row.resume <= 2 * row.last and not row.must_cancel)


@kernel
def set_unit(p: Tables, b: Board, train: int, unit: int) -> None:
    run = b.runs[train]
    touch(p, b, train)
    if run.unit >= 0:
        touch(p, b, run.unit)
        b.runs[run.unit].onward = NONE
    if SPARE in (run.unit, unit):
        b.spares_used[p.trains[train].origin_pool] += int(unit == SPARE) - int(run.unit == SPARE)
    run.unit = unit
    if unit >= 0:
        touch(p, b, unit)
        b.runs[unit].onward = train


@kernel
def hold_track(p: Tables, b: Board, call: int) -> None:
    """List the hold of a call whose times are decided, as it follows from the units now."""
    row, slot, how = p.calls[call], b.slots[call], FIRM
    start, until = b.time[2 * call], b.time[2 * call + 1]
    if row.first:
        start = origin_from(p, b, row.train, b.runs[row.train].unit, slot.track, until)
    elif row.last:
        until, certain = terminus_until(p, b, row.train, slot.track, start)
        how = FIRM if certain else STUB
    if slot.on_track != how or slot.hold_from != start or slot.hold_until != until:
        touch(p, b, row.train)
        unlist_hold(b, call)
        slot.hold_from, slot.hold_until = start, until
        list_hold(p, b, call, how)


@kernel
def leave_stub(p: Tables, b: Board, train: int) -> None:
    """Mark the line or track that a lifted train is still on."""
    resume = b.runs[train].resume
    call = (resume - 1) >> 1
    row, slot = p.calls[call], b.slots[call]
    if resume & 1 == 0:
        b.time[resume] = p.events[resume].earliest
        list_run(p, b, call, STUB)
    elif not row.first or row.standing_since != FOREVER:
        slot.hold_from = row.standing_since if row.first else b.time[2 * call]
        least = max(p.events[resume].earliest, slot.hold_from + row.dwell * (not row.may_pass))
        slot.hold_until = max(least, slot.hold_until) if b.style[0].keep_holds else least
        list_hold(p, b, call, STUB)


@kernel
def lift(p: Tables, b: Board, train: int, resume: int) -> None:
    """Take a train off from event `resume` on: the first that has not happened, or a departure from a stand."""
    row, run = p.trains[train], b.runs[train]
    touch(p, b, train)
    if run.status != PENDING:
        b.pending[b.meters[0].pending] = train
        b.meters[0].pending += 1
        run.previous_unit = run.unit
    run.status, run.resume = PENDING, resume
    for call in range((resume - 1) >> 1, row.last + 1):
        unlist_run(p, b, call)
        if 2 * call + 1 >= resume:
            unlist_hold(b, call)
    leave_stub(p, b, train)
    if resume == 2 * row.first + 1:
        feeder = run.unit
        set_unit(p, b, train, UNDECIDED)
        if feeder >= 0 and b.runs[feeder].status == PLACED and p.trains[feeder].next == train:
            hold_track(p, b, p.trains[feeder].last)
    reprice(p, b, train)


@kernel
def last_stand(p: Tables, b: Board, train: int, time: int) -> int:
    """The departure from the train's last stand that begins by that time; else its first event yet to happen."""
    row = p.trains[train]
    resume: int = row.resume
    for call in range((resume + 1) >> 1, row.last if b.runs[train].status == PLACED else 0):
        if b.time[2 * call] > time:
            break
        if stands_at(p, b, call):
            resume = 2 * call + 1
    return resume


@kernel
def evict(p: Tables, b: Board, train: int, keep_until: int) -> None:
    """Lift a train that is in the way, or note that the move cannot be finished."""
    meters = b.meters[0]
    meters.lifts_left -= 1
    if meters.lifts_left < 0 or not is_movable(p, train):
        meters.stuck = True
        return
    if not b.style[0].first_plan and b.runs[train].status != PENDING:
        b.notes[train].rank = FOREVER - meters.lifts_left
    lift(p, b, train, last_stand(p, b, train, NONE if b.style[0].lift_whole else keep_until))


@kernel
def _can_change(p: Tables, b: Board, call: int) -> int:
    """The train whose lifting could shorten or move this hold, or NONE."""
    row = p.calls[call]
    train: int = row.train
    if row.last and row.begun:
        train = b.runs[train].onward if b.runs[train].onward != NONE else p.trains[train].next
        return NONE if train == NONE or p.calls[p.trains[train].first].left or not is_movable(p, train) else train
    return NONE if row.left else train


@kernel
def clear_track(p: Tables, b: Board, call: int) -> None:
    """Bring the call's hold up to date, and lift whoever is then in its way."""
    row, slot, run = p.calls[call], b.slots[call], b.runs[p.calls[call].train]
    if row.hold_over or run.status == DROPPED or 2 * call + (not row.last) >= run.resume:
        return
    hold_track(p, b, call)
    mate = NONE
    if row.first and run.unit >= 0:
        mate = p.trains[run.unit].last
    elif row.last and run.onward != NONE:
        mate = p.trains[run.onward].first
    bound_by_closures = not row.fact and (slot.hold_from >= p.rules[0].now or slot.track != row.planned_track)
    while slot.on_track == FIRM and not b.meters[0].stuck:
        culprit, other = NONE, call
        if not (bound_by_closures and is_closed(p, slot.track, slot.hold_from, slot.hold_until)):
            other = clashing_hold(p, b, call, mate)
            if other == NONE:
                return
            culprit = _can_change(p, b, other)
        culprit = _can_change(p, b, call) if culprit == NONE else culprit
        if culprit == NONE:
            b.meters[0].stuck = True
        elif b.runs[culprit].status == PENDING and b.runs[culprit].resume == p.trains[culprit].resume:
            return  # It is judged again when that train is set down.
        else:
            evict(p, b, culprit, min(slot.hold_from, b.slots[other].hold_from) - _ROOM_TO_GIVE_WAY_S)


@kernel
def clear_route(p: Tables, b: Board, train: int, resume: int) -> None:
    """Lift whoever is in the way of a route that has been set down without regard for them."""
    for call in range((resume - 1) >> 1, p.trains[train].last + 1):
        clear_track(p, b, call)
        while b.slots[call].on_line == FIRM and not b.meters[0].stuck:
            other = clashing_run(p, b, call)
            if other == NONE:
                break
            if p.calls[other].train == train or p.calls[other + 1].begun:
                b.meters[0].stuck = True
            else:
                evict(p, b, p.calls[other].train, b.time[2 * other + 1] - _ROOM_TO_GIVE_WAY_S)


@kernel
def clear_turn(p: Tables, b: Board, train: int, previous_unit: int) -> None:
    """Bring up to date every hold that depends on which unit the train has."""
    unit, planned = b.runs[train].unit, p.trains[train].feeder
    clear_track(p, b, p.trains[train].first)
    if unit >= 0:
        clear_track(p, b, p.trains[unit].last)
    if planned >= 0 and planned != unit:
        clear_track(p, b, p.trains[planned].last)
    if previous_unit >= 0 and previous_unit != unit and previous_unit != planned:
        clear_track(p, b, p.trains[previous_unit].last)


@kernel
def set_down(p: Tables, b: Board, train: int) -> None:
    """List a pending train whose times, tracks and unit have been written."""
    row, run = p.trains[train], b.runs[train]
    resume, run.status, run.resume = run.resume, PLACED, 2 * row.last + 2
    for call in range((resume - 1) >> 1, row.last + 1):
        list_run(p, b, call, FIRM)
        hold_track(p, b, call)
    reprice(p, b, train)


@kernel
def drop(p: Tables, b: Board, train: int) -> None:
    """Cancel a pending train."""
    unlist_hold(b, p.trains[train].first)
    set_unit(p, b, train, CANCELLED)
    b.runs[train].status = DROPPED
    reprice(p, b, train)


@inline
def remove_stub(p: Tables, b: Board, train: int) -> None:
    call = (b.runs[train].resume - 1) >> 1
    unlist_run(p, b, call)
    if b.runs[train].resume & 1 and b.slots[call].on_track != UNLISTED:
        unlist_hold(b, call)


@inline
def link_holds(p: Tables, b: Board, feeder: int, train: int) -> bool:
    """Whether a train whose start is decided can still have the unit of a feeder that has just been placed."""
    if not has_start(p, b, train):
        return True
    first, last = p.trains[train].first, p.trains[feeder].last
    if b.runs[feeder].status == DROPPED:
        return False
    if p.calls[first].left:
        return True
    least = p.trains[train].planned_turnaround if p.trains[train].feeder == feeder else p.rules[0].turnaround
    reachable = p.calls[first].stabling or b.slots[first].track == b.slots[last].track
    return bool(reachable and b.time[2 * last] + least <= b.time[2 * first + 1])
