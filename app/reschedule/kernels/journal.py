"""Undo: each train is saved before its first change in a move."""

from app.reschedule.kernels.board import UNLISTED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.lines import list_run, unlist_run
from app.reschedule.kernels.tracks import list_hold, unlist_hold
from app.reschedule.tables import SPARE, Tables


@kernel
def _save(p: Tables, b: Board, train: int) -> None:
    b.notes[train].saved = True
    b.touched[b.meters[0].touched] = train
    b.meters[0].touched += 1
    b.saved_runs[train] = b.runs[train]
    for call in range(p.trains[train].first, p.trains[train].last + 1):
        b.saved_slots[call] = b.slots[call]
        b.saved_time[2 * call], b.saved_time[2 * call + 1] = b.time[2 * call], b.time[2 * call + 1]


@inline
def touch(p: Tables, b: Board, train: int) -> None:
    if not b.notes[train].saved:
        _save(p, b, train)


@kernel
def commit(b: Board) -> None:
    meters = b.meters[0]
    for index in range(meters.touched):
        b.notes[b.touched[index]].saved = False
    meters.touched, meters.pending, meters.stuck, meters.saved_cost = 0, 0, False, meters.cost


@inline
def _is_as_saved(b: Board, call: int, last: int) -> bool:
    slot, saved = b.slots[call], b.saved_slots[call]
    for event in range(2 * call, 2 * call + (2 if call == last else 3)):
        if b.time[event] != b.saved_time[event]:
            return False
    same_hold = (
        slot.option == saved.option and slot.hold_from == saved.hold_from and slot.hold_until == saved.hold_until
    )
    return bool(same_hold and slot.on_track == saved.on_track and slot.on_line == saved.on_line)


@kernel
def roll_back(p: Tables, b: Board) -> None:
    meters = b.meters[0]
    for index in range(meters.touched):
        train = b.touched[index]
        row = p.trains[train]
        for call in range(row.first, row.last + 1):
            if not _is_as_saved(b, call, row.last):
                unlist_run(p, b, call)
                unlist_hold(b, call)
        for event in range(2 * row.first, 2 * row.last + 2):
            b.time[event] = b.saved_time[event]
        for call in range(row.first, row.last + 1):
            slot, saved = b.slots[call], b.saved_slots[call]
            if slot.on_track == UNLISTED:
                slot.option, slot.track = saved.option, saved.track
                slot.hold_from, slot.hold_until = saved.hold_from, saved.hold_until
                list_hold(p, b, call, saved.on_track)
            if slot.on_line == UNLISTED:
                list_run(p, b, call, saved.on_line)
        if SPARE in (b.runs[train].unit, b.saved_runs[train].unit):
            b.spares_used[row.origin_pool] += int(b.saved_runs[train].unit == SPARE) - int(b.runs[train].unit == SPARE)
        b.runs[train] = b.saved_runs[train]
    meters.cost = meters.saved_cost
    commit(b)
