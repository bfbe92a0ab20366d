"""Bringing together what two threads have done to different trains of one solution."""

from app.reschedule.kernels.board import PLACED, Board
from app.reschedule.kernels.first_plan import copy_train
from app.reschedule.kernels.insertion import cancel, evict_needless_opposite_tracks, hand_over, pass_unit_on, recreate
from app.reschedule.kernels.jit import kernel
from app.reschedule.kernels.journal import commit, roll_back
from app.reschedule.kernels.placing import (
    clear_route,
    clear_turn,
    is_movable,
    lift,
    link_holds,
    remove_stub,
    set_down,
    set_unit,
)
from app.reschedule.kernels.pricing import reprice
from app.reschedule.kernels.units import is_free
from app.reschedule.tables import CANCELLED, NONE, UNDECIDED, Solution, Tables


@kernel
def _reconcile(p: Tables, b: Board, train: int) -> None:
    """Settle the unit of a train that has its route from the donor, and clear that route."""
    if b.runs[train].status == PLACED and b.runs[train].unit == UNDECIDED:
        hand_over(p, b, train, UNDECIDED)
    if b.runs[train].status == PLACED:
        clear_turn(p, b, train, b.runs[train].previous_unit)
    if b.runs[train].status == PLACED:
        pass_unit_on(p, b, train)
        clear_route(p, b, train, p.trains[train].resume)


@kernel
def merge(p: Tables, b: Board, donor: Solution, limit: float) -> None:
    """Give the trains in focus their routes in `donor`, and undo it all if the result costs more than the limit."""
    meters, style, count = b.meters[0], b.style[0], 0
    style.first_plan, style.borrow_units, style.wait_train, style.push_s = False, True, NONE, 0
    style.track_noise, style.main_track_cost, style.hope = 0.0, 0.0, 1.0
    # No part of a route may stay on the board before it has been reconciled.
    style.lift_whole, meters.lifts_left = True, 50
    for train in range(len(p.trains)):
        if b.notes[train].in_focus and is_movable(p, train):
            lift(p, b, train, p.trains[train].resume)
            b.picked[count] = train
            count += 1
    meters.pending = 0
    for index in range(count):
        train = b.picked[index]
        remove_stub(p, b, train)
        if donor.unit[train] != CANCELLED:
            copy_train(p, b, donor, train)
            set_down(p, b, train)
    for index in range(count):
        train = b.picked[index]
        unit = donor.unit[train]
        if (
            b.runs[train].unit == UNDECIDED
            and unit != CANCELLED
            and is_free(p, b, unit, train)
            and (unit < 0 or link_holds(p, b, unit, train))
        ):
            set_unit(p, b, train, unit)
            reprice(p, b, train)
    for index in range(count):
        if donor.unit[b.picked[index]] == CANCELLED:
            cancel(p, b, b.picked[index])
    lifts_before = NONE
    # One clash can hide another behind it, so the pass is repeated until it lifts nobody.
    while lifts_before != meters.lifts_left and not meters.stuck:
        lifts_before = meters.lifts_left
        for index in range(count):
            _reconcile(p, b, b.picked[index])
    for index in range(len(p.orders)):
        if b.time[p.orders[index].first] >= b.time[p.orders[index].second]:
            meters.stuck = True
    if not meters.pending:
        evict_needless_opposite_tracks(p, b)
    if recreate(p, b, limit):
        commit(b)
    else:
        roll_back(p, b)
