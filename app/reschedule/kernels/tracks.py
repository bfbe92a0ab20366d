"""Who holds each station track, and when it is free."""

from app.reschedule.kernels.board import FIRM, UNLISTED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.lines import least_gap
from app.reschedule.tables import BOTH, FOREVER, HOLD, NONE, PASS, STOP, Tables


@inline
def stands_at(p: Tables, b: Board, call: int) -> bool:
    row = p.calls[call]
    return bool(row.always_stands or (not (row.first or row.last) and b.time[2 * call + 1] > b.time[2 * call]))


@inline
def _position(b: Board, track: int, time: int) -> int:
    """The place in `listed` of the first hold that begins at or after the time."""
    low: int = b.track_shelves[track].first
    high = low + b.track_shelves[track].size
    while low < high:
        middle = (low + high) >> 1
        if b.slots[b.listed[middle]].hold_from < time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def list_hold(p: Tables, b: Board, call: int, how: int) -> None:
    if how == UNLISTED or p.calls[call].hold_over:
        return
    slot = b.slots[call]
    shelf = b.track_shelves[slot.track]
    place, end = _position(b, slot.track, slot.hold_from), shelf.first + shelf.size
    while place < end and b.slots[b.listed[place]].hold_from == slot.hold_from:
        if b.slots[b.listed[place]].hold_until >= slot.hold_until:
            break
        place += 1
    for index in range(end, place, -1):
        b.listed[index] = b.listed[index - 1]
    b.listed[place] = call
    shelf.size += 1
    slot.on_track = how


@inline
def place_on_track(b: Board, call: int) -> int:
    place = _position(b, b.slots[call].track, b.slots[call].hold_from)
    while b.listed[place] != call:
        place += 1
    return place


@inline
def unlist_hold(b: Board, call: int) -> None:
    if b.slots[call].on_track == UNLISTED:
        return
    shelf = b.track_shelves[b.slots[call].track]
    for index in range(place_on_track(b, call), shelf.first + shelf.size - 1):
        b.listed[index] = b.listed[index + 1]
    shelf.size -= 1
    b.slots[call].on_track = UNLISTED


@inline
def _first_that_matters(p: Tables, b: Board, track: int, time: int) -> int:
    """Firm future holds never lie inside earlier ones, so nothing before one that is clear can reach the time."""
    place, first = _position(b, track, time), b.track_shelves[track].first
    while place > first:
        other = b.listed[place - 1]
        clear = b.slots[other].hold_until + p.rules[0].clearance <= time
        if clear and b.slots[other].on_track == FIRM and not p.calls[other].begun:
            break
        place -= 1
    return place


@inline
def clearance(p: Tables, track: int, first: int, second: int) -> int:
    rule: int = p.rules[0].clearance
    if p.calls[first].planned_track != track or p.calls[second].planned_track != track:
        return rule
    return least_gap(rule, p.calls[second].planned_from - p.calls[first].planned_until)


@inline
def _beyond_judgement(p: Tables, b: Board, call: int, other: int) -> bool:
    mine, theirs = p.calls[call], p.calls[other]
    return bool(
        (mine.fact and theirs.fact) or (mine.begun and theirs.begun and b.slots[other].hold_until < p.rules[0].now)
    )


@inline
def _add_window(p: Tables, b: Board, track: int, low: int, high: int, mind_closures: bool, count: int) -> int:
    if mind_closures:
        for index in range(p.tracks[track].first_closure, p.tracks[track].end_closure):
            closure = p.closures[index]
            if low < closure.start <= high:
                b.windows[count].floor, b.windows[count].ceiling = low, closure.start - 1
                count += 1
            if closure.start <= high:
                low = max(low, closure.end)
    if low <= high:
        b.windows[count].floor, b.windows[count].ceiling = low, high
        count += 1
    return count


@inline
def free_windows(p: Tables, b: Board, call: int, track: int, mate: int, low: int, high: int, closures: bool) -> int:
    """Fill `windows` with the spans in which `call` could hold the track, starting in `low..high`; give their number.

    `mate` is the call at the other side of a turn of the same unit, which is no obstacle.
    """
    end, count = b.track_shelves[track].first + b.track_shelves[track].size, 0
    push = b.style[0].push_s
    for index in range(_first_that_matters(p, b, track, low), end):
        other = b.listed[index]
        if other == mate or _beyond_judgement(p, b, call, other):
            continue
        until = b.slots[other].hold_from + push - clearance(p, track, call, other)
        for later in range(index + 1, end if until >= low else 0):
            behind = b.listed[later]
            if b.slots[behind].hold_from + push - p.rules[0].clearance >= until:
                break
            if behind != mate and not _beyond_judgement(p, b, call, behind):
                until = min(until, b.slots[behind].hold_from + push - clearance(p, track, call, behind))
        if until >= low:
            count = _add_window(p, b, track, low, until, closures, count)
        low = max(low, b.slots[other].hold_until + clearance(p, track, other, call))
        if low > high:
            return count
    return _add_window(p, b, track, low, FOREVER, closures, count)


@kernel
def clashing_hold(p: Tables, b: Board, call: int, mate: int) -> int:
    """A call whose firm hold clashes with that of `call`, or NONE."""
    slot, rules = b.slots[call], p.rules[0]
    end = b.track_shelves[slot.track].first + b.track_shelves[slot.track].size
    index = _first_that_matters(p, b, slot.track, slot.hold_from)
    while index < end and b.slots[b.listed[index]].hold_from < slot.hold_until + rules.clearance:
        other: int = b.listed[index]
        index += 1
        if other in (call, mate) or b.slots[other].on_track != FIRM:
            continue
        if _beyond_judgement(p, b, call, other) or _beyond_judgement(p, b, other, call):
            continue
        fits_before = slot.hold_until + clearance(p, slot.track, call, other) <= b.slots[other].hold_from
        if not fits_before and b.slots[other].hold_until + clearance(p, slot.track, other, call) > slot.hold_from:
            return other
    return NONE


@inline
def is_closed(p: Tables, track: int, start: int, end: int) -> bool:
    for index in range(p.tracks[track].first_closure, p.tracks[track].end_closure):
        if start < p.closures[index].end and end >= p.closures[index].start:
            return True
    return False


@kernel
def _next_taken(p: Tables, b: Board, track: int, time: int, hold_s: int) -> tuple[int, int]:
    """The first span, from `time` on, in which a hold of that length could not begin on the track."""
    start = end = FOREVER
    margin, shelf = p.rules[0].clearance, b.track_shelves[track]
    for index in range(_first_that_matters(p, b, track, time), shelf.first + shelf.size):
        slot = b.slots[b.listed[index]]
        if slot.hold_until + margin > max(time, slot.hold_from - margin + 1):
            start, end = max(time, slot.hold_from - margin + 1), slot.hold_until + margin - 1
            break
    for index in range(p.tracks[track].first_closure, p.tracks[track].end_closure):
        closure = p.closures[index]
        if closure.end > time and max(time, closure.start - hold_s) < start:
            start, end = max(time, closure.start - hold_s), closure.end - 1
    return start, end


@kernel
def when_full(p: Tables, b: Board, call: int, stands: bool, low: int, high: int, hold_s: int) -> tuple[int, int]:
    """The first span within `low..high` in which every suitable track of the call's own direction is taken."""
    row, station = p.calls[call], p.stations[p.calls[call].station]
    use = STOP if row.timetabled_stop else HOLD if stands else PASS
    track, until = station.first_track, high
    while track < station.end_track and low <= high:
        if p.tracks[track].uses & use and (p.tracks[track].side == BOTH or p.tracks[track].side == row.side):
            start, end = _next_taken(p, b, track, low, hold_s)
            if start > low:
                low, track, until = start, station.first_track, high
                continue
            until = min(until, end)
        track += 1
    return low, until
