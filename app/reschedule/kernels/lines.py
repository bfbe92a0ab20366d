"""Who runs on each line, and where another train could fit in between."""

from app.reschedule.kernels.board import FIRM, STUB, UNLISTED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.tables import NONE, Tables


@inline
def least_gap(rule: int, timetabled: int) -> int:
    return timetabled if 0 < timetabled < rule else rule


@inline
def headway(p: Tables, rule: int, first_event: int, second_event: int) -> int:
    return least_gap(rule, p.events[second_event].planned - p.events[first_event].planned)


@inline
def may_overtake(p: Tables, ahead: int, behind: int) -> bool:
    """Whether the timetable has the run that leaves call `behind` enter later and come out first."""
    enters_later: bool = p.events[2 * behind + 1].planned > p.events[2 * ahead + 1].planned
    return enters_later and p.events[2 * behind + 2].planned < p.events[2 * ahead + 2].planned


@inline
def line_position(b: Board, line: int, departure: int) -> int:
    """The place in `listed` of the first run that enters at or after the time."""
    low: int = b.line_shelves[line].first
    high = low + b.line_shelves[line].size
    while low < high:
        middle = (low + high) >> 1
        if b.time[2 * b.listed[middle] + 1] < departure:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def list_run(p: Tables, b: Board, call: int, how: int) -> None:
    if how == UNLISTED or p.calls[call].run_over:
        return
    shelf, departure = b.line_shelves[p.calls[call].line], b.time[2 * call + 1]
    place, end = line_position(b, p.calls[call].line, departure), shelf.first + shelf.size
    while place < end and b.time[2 * b.listed[place] + 1] == departure:
        if b.time[2 * b.listed[place] + 2] >= b.time[2 * call + 2]:
            break
        place += 1
    for index in range(end, place, -1):
        b.listed[index] = b.listed[index - 1]
    b.listed[place] = call
    shelf.size += 1
    b.slots[call].on_line = how


@inline
def place_on_line(p: Tables, b: Board, call: int) -> int:
    place = line_position(b, p.calls[call].line, b.time[2 * call + 1])
    while b.listed[place] != call:
        place += 1
    return place


@inline
def unlist_run(p: Tables, b: Board, call: int) -> None:
    if b.slots[call].on_line == UNLISTED:
        return
    shelf = b.line_shelves[p.calls[call].line]
    for index in range(place_on_line(p, b, call), shelf.first + shelf.size - 1):
        b.listed[index] = b.listed[index + 1]
    shelf.size -= 1
    b.slots[call].on_line = UNLISTED


@inline
def _avoid_arrival_of(p: Tables, b: Board, call: int, other: int, holes: int) -> int:
    rule, arrival = p.rules[0].arrival_headway, b.time[2 * other + 2]
    b.windows[holes].floor = arrival - headway(p, rule, 2 * call + 2, 2 * other + 2) + 1
    b.windows[holes].ceiling = arrival + headway(p, rule, 2 * other + 2, 2 * call + 2) - 1
    return holes + 1


@inline
def behind(p: Tables, b: Board, call: int, place: int, departure: int, arrival: int) -> tuple[int, int, int]:
    """The earliest entry and exit behind the runs listed before `place`, and how many holes are in `windows`.

    A train that the timetable has overtaken on this line bounds nothing; it only leaves a hole among the exit times.
    """
    rules, mine, holes = p.rules[0], p.calls[call], 0
    single = p.lines[mine.line].single
    for index in range(place - 1, b.line_shelves[mine.line].first - 1, -1):
        other = b.listed[index]
        if mine.left and p.calls[other + 1].begun:
            continue
        entered, came_out = b.time[2 * other + 1], b.time[2 * other + 2]
        if p.calls[other].heading != mine.heading:
            if not (mine.left and rules.observed):
                departure = max(departure, came_out + headway(p, rules.opposing_headway, 2 * other + 2, 2 * call + 1))
        else:
            if not mine.left:
                departure = max(departure, entered + headway(p, rules.departure_headway, 2 * other + 1, 2 * call + 1))
            if mine.crosses and may_overtake(p, other, call):
                holes = _avoid_arrival_of(p, b, call, other, holes)
            else:
                arrival = max(arrival, came_out + headway(p, rules.arrival_headway, 2 * other + 2, 2 * call + 2))
        clear = entered + rules.departure_headway <= departure and came_out + rules.arrival_headway <= max(
            arrival, departure
        )
        if clear and not p.calls[other].crosses and not (single and came_out + rules.opposing_headway > departure):
            break
    return departure, arrival, holes


@inline
def ahead(p: Tables, b: Board, call: int, place: int, departure: int, arrival: int, holes: int) -> tuple[int, int, int]:
    """The latest entry and exit ahead of the runs listed from `place` on, and the new number of holes."""
    rules, mine = p.rules[0], p.calls[call]
    shelf, single, push = b.line_shelves[mine.line], p.lines[mine.line].single, b.style[0].push_s
    for index in range(place, shelf.first + shelf.size):
        other = b.listed[index]
        if mine.left and (p.calls[other + 1].begun or b.slots[other].on_line == STUB):
            continue
        enters, comes_out = b.time[2 * other + 1] + push, b.time[2 * other + 2] + push
        if p.calls[other].heading != mine.heading:
            if not (p.calls[other].left and rules.observed):
                arrival = min(arrival, enters - headway(p, rules.opposing_headway, 2 * call + 2, 2 * other + 1))
        else:
            if not mine.left:
                departure = min(departure, enters - headway(p, rules.departure_headway, 2 * call + 1, 2 * other + 1))
            if mine.crosses and may_overtake(p, call, other):
                holes = _avoid_arrival_of(p, b, call, other, holes)
            else:
                arrival = min(arrival, comes_out - headway(p, rules.arrival_headway, 2 * call + 2, 2 * other + 2))
        departure = min(departure, arrival)
        clear = enters - rules.departure_headway >= departure and comes_out - rules.arrival_headway >= arrival
        if clear and not p.calls[other].crosses and not (single and enters - rules.opposing_headway < arrival):
            break
    return departure, arrival, holes


@inline
def _shortfall(p: Tables, b: Board, rule: int, first_event: int, second_event: int) -> int:
    return headway(p, rule, first_event, second_event) - int(b.time[second_event] - b.time[first_event])


@kernel
def runs_clash(p: Tables, b: Board, call: int, other: int) -> bool:
    """Whether two runs on one line break a headway, as they are timed now."""
    if p.calls[call].left and p.calls[other].left:
        if p.calls[call + 1].begun or p.calls[other + 1].begun:
            return False
        if p.rules[0].observed and p.calls[call].heading != p.calls[other].heading:
            return False
    rules, mine, theirs = p.rules[0], 2 * call + 1, 2 * other + 1
    if p.calls[call].heading != p.calls[other].heading:
        rule = rules.opposing_headway
        return min(_shortfall(p, b, rule, mine + 1, theirs), _shortfall(p, b, rule, theirs + 1, mine)) > 0
    for step in range(p.calls[call].left and p.calls[other].left, 2):
        rule = rules.arrival_headway if step else rules.departure_headway
        if (
            min(_shortfall(p, b, rule, mine + step, theirs + step), _shortfall(p, b, rule, theirs + step, mine + step))
            > 0
        ):
            return True
    if (b.time[mine] - b.time[theirs]) * (b.time[mine + 1] - b.time[theirs + 1]) >= 0:
        return False
    return not (may_overtake(p, call, other) if b.time[mine] < b.time[theirs] else may_overtake(p, other, call))


@kernel
def clashing_run(p: Tables, b: Board, call: int) -> int:
    """A call whose run clashes with that of `call`, or NONE."""
    rules, shelf, place = p.rules[0], b.line_shelves[p.calls[call].line], place_on_line(p, b, call)
    reach = max(rules.departure_headway, rules.arrival_headway, rules.opposing_headway)
    for step in (-1, 1):
        index = place + step
        while shelf.first <= index < shelf.first + shelf.size:
            other: int = b.listed[index]
            if b.slots[other].on_line == FIRM and runs_clash(p, b, call, other):
                return other
            if b.time[2 * other + 1] - reach > b.time[2 * call + 2]:
                break
            if b.time[2 * other + 2] + reach < b.time[2 * call + 1] and not p.calls[other].crosses:
                break
            index += step
    return NONE
