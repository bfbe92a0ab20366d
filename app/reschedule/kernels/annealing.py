"""Ruin and recreate under simulated annealing."""

import numpy as np

from app.reschedule.kernels.board import DROPPED, PLACED, Board
from app.reschedule.kernels.first_plan import store_solution
from app.reschedule.kernels.insertion import cancel, hand_over, recreate
from app.reschedule.kernels.jit import kernel
from app.reschedule.kernels.journal import commit, roll_back
from app.reschedule.kernels.placing import is_movable, last_stand, lift, link_holds
from app.reschedule.kernels.ruin import (
    between,
    chance,
    future_call,
    losing_call,
    pick_on_line,
    pick_related,
    pick_rivals_for_units,
    pick_waiting_for_units,
    shuffle_ranks,
)
from app.reschedule.tables import NONE, TIE, UNDECIDED, Solution, Tables

_MOST_KNOCK_ON_LIFTS = 60


@kernel
def _costly_train(p: Tables, b: Board) -> int:
    """A train that costs more than it must, or NONE."""
    start = between(0, len(p.trains) - 1)
    for attempt in range(200 + len(p.trains)):
        train = between(0, len(p.trains) - 1) if attempt < 200 else (start + attempt) % len(p.trains)
        if (
            b.runs[train].cost > p.trains[train].least_cost + TIE / 2
            and b.notes[train].in_focus
            and is_movable(p, train)
        ):
            return train
    return NONE


@kernel
def _choose_style(p: Tables, b: Board) -> None:
    style = b.style[0]
    style.first_plan, style.lift_whole, style.wait_train = False, False, NONE
    style.borrow_units, style.keep_holds = chance(0.7), chance(0.5)
    style.follow_in_force = p.rules[0].has_plan_in_force and chance(0.5)
    style.track_noise = 3.0 * chance(0.1)
    style.main_track_cost = 30.0 * chance(0.2)
    style.push_s = between(1, max(60, p.rules[0].departure_headway)) * chance(0.6)
    style.hope = 1.0 if chance(0.1) else 0.3


@kernel
def _restore_planned_unit(p: Tables, b: Board, train: int) -> bool:
    row = p.trains[train]
    unit = row.in_force_unit if b.style[0].follow_in_force and row.in_force_unit >= 0 else row.feeder
    if b.runs[train].status != PLACED or row.fixed_unit != UNDECIDED or unit == b.runs[train].unit:
        return False
    if unit >= 0:
        usable = (unit == row.feeder or p.trains[unit].end_pool == row.origin_pool) and p.trains[
            unit
        ].reserved_for == NONE
        if not (usable and link_holds(p, b, unit, train)):
            return False
    hand_over(p, b, train, unit)
    return True


@kernel
def _try_cancelling(p: Tables, b: Board, train: int) -> bool:
    """Insertion cancels a train for its own sake only; this is for the sake of the trains around it."""
    row, run = p.trains[train], b.runs[train]
    closeness = min(1.0, run.cost / (row.cancel_cost + 1))
    return bool(row.may_cancel and run.status == PLACED and chance(0.008 + 0.2 * closeness**2))


@kernel
def _ruin(p: Tables, b: Board, train: int) -> None:
    style, draw = b.style[0], np.random.random()
    call = losing_call(p, b, train) if chance(0.6) else future_call(p, train)
    earliest, time = p.events[2 * call + 1].earliest, b.time[2 * call + 1]
    if b.runs[train].status == DROPPED or chance(0.3):
        time = between(earliest, max(earliest, time))
    # A push lifts more trains as it goes, so it starts with fewer.
    wanted = between(1, 7) if style.push_s else 1 + int(16.0 ** np.random.random())
    if draw < 0.1 and p.trains[train].fixed_unit == UNDECIDED:
        count = pick_rivals_for_units(p, b, train, wanted)
    elif draw < 0.55:
        count = pick_related(p, b, train, call, wanted)
    else:
        count = pick_on_line(p, b, train, call, time, wanted)
    shuffle_ranks(p, b, count)
    if chance(0.4):
        count = pick_waiting_for_units(p, b, count)
    if chance(0.08):
        style.wait_train = b.picked[between(0, count - 1)]
        style.wait_event = 2 * future_call(p, style.wait_train) + 1
        style.wait_until = b.time[style.wait_event] + between(0, 2 * p.rules[0].departure_headway + 60)
    cancelling = _try_cancelling(p, b, train)
    keep_until = time - between(0, 1800) if chance(0.5) and not cancelling else NONE
    for index in range(count):
        lift(p, b, b.picked[index], last_stand(p, b, b.picked[index], keep_until))
    if cancelling:
        b.meters[0].pending -= 1
        b.pending[0] = b.pending[b.meters[0].pending]
        cancel(p, b, train)


@kernel
def anneal(p: Tables, b: Board, best: Solution, best_cost: float, temperature: float, effort: int) -> float:
    """Make moves until `effort` labels have been expanded. Keep `best` up to date, and give its cost."""
    meters = b.meters[0]
    meters.expansions = 0
    while meters.expansions < effort:
        train = _costly_train(p, b)
        if train == NONE:
            break
        meters.expansions += 20
        meters.lifts_left = _MOST_KNOCK_ON_LIFTS
        threshold = meters.cost - temperature * np.log(1 - np.random.random()) + TIE / 100
        _choose_style(p, b)
        if not (chance(0.1) and _restore_planned_unit(p, b, train)):
            _ruin(p, b, train)
        if recreate(p, b, threshold):
            commit(b)
            if meters.cost < best_cost - TIE / 2:
                best_cost = meters.cost
                store_solution(b, best)
        else:
            roll_back(p, b)
    return best_cost
