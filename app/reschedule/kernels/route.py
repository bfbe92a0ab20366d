"""The cheapest route for one train through the windows that the others leave: a best-first search over time spans."""

from app.reschedule.kernels.board import PLACED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.labels import add_label, dequeue, enqueue, first_undominated, settle
from app.reschedule.kernels.steps import cross_section, cross_station, leave_origin
from app.reschedule.kernels.tracks import stands_at
from app.reschedule.kernels.units import best_free_unit, earliest_to_borrow, is_free, link_cost, ready_at
from app.reschedule.tables import FOREVER, NONE, SPARE, TIE, UNDECIDED, Tables

_MOST_BORROWED = 12


@inline
def is_decided(p: Tables, b: Board, event: int) -> bool:
    return bool(event < b.runs[p.calls[event >> 1].train].resume)


@kernel
def _set_bounds(p: Tables, b: Board, train: int) -> None:
    row, run, style = p.trains[train], b.runs[train], b.style[0]
    for event in range(2 * row.first, 2 * row.last + 2):
        bounds, known = b.bounds[event], p.events[event]
        bounds.floor, bounds.ceiling = known.earliest, min(known.latest, p.rules[0].horizon)
        if style.follow_in_force:
            bounds.floor = max(bounds.floor, min(known.in_force, known.latest))
        if event < run.resume or event > 2 * row.last:
            bounds.floor, bounds.ceiling = 0, p.rules[0].horizon
        b.settled[2 * event] = b.settled[2 * event + 1] = NONE
    if style.wait_train == train and style.wait_event >= run.resume:
        b.bounds[style.wait_event].floor = max(b.bounds[style.wait_event].floor, style.wait_until)
    b.bounds[row.resume].ceiling = min(b.bounds[row.resume].ceiling, run.deadline)
    for index in range(len(p.orders)):
        first, second = p.orders[index].first, p.orders[index].second
        if p.calls[second >> 1].train == train and is_decided(p, b, first):
            b.bounds[second].floor = max(b.bounds[second].floor, b.time[first] + 1)
        if p.calls[first >> 1].train == train and is_decided(p, b, second):
            b.bounds[first].ceiling = min(b.bounds[first].ceiling, b.time[second] - 1)


@kernel
def _start_with(p: Tables, b: Board, train: int, unit: int, extra_cost: float) -> None:
    event = 2 * p.trains[train].first
    span = max(b.bounds[event + 1].floor, ready_at(p, b, unit, train)), b.bounds[event + 1].ceiling
    add_label(p, b, event, False, span, (link_cost(p, train, unit) + extra_cost, 0.0), (NONE, 0, NONE), unit)


@kernel
def _start_at_origin(p: Tables, b: Board, train: int) -> None:
    row, style = p.trains[train], b.style[0]
    floor, stabling = b.bounds[2 * row.first + 1].floor, p.calls[row.first].stabling
    usual = row.feeder if row.fixed_unit == UNDECIDED else row.fixed_unit
    has_usual = is_free(p, b, usual, train)
    if has_usual:
        _start_with(p, b, train, usual, 0.0)
    if row.fixed_unit != UNDECIDED:
        return
    in_force = row.in_force_unit
    fits = in_force < 0 or p.trains[in_force].end_pool == row.origin_pool
    if in_force >= SPARE and in_force != usual and fits and is_free(p, b, in_force, train):
        _start_with(p, b, train, in_force, -link_cost(p, train, in_force) if style.follow_in_force else 0.0)
    # Without a siding, a unit that is passed over blocks its platform, so the first plan passes over none.
    if has_usual and (ready_at(p, b, usual, train) <= floor if stabling else style.first_plan):
        return
    if is_free(p, b, SPARE, train):
        _start_with(p, b, train, SPARE, TIE)
    if not stabling:
        for index in range(p.pools[row.origin_pool].first_arrival, p.pools[row.origin_pool].first_departure):
            if p.pool_trains[index] != usual and is_free(p, b, p.pool_trains[index], train):
                _start_with(p, b, train, p.pool_trains[index], 0.0)
        return
    unit = best_free_unit(p, b, train, floor)
    if unit >= 0 and unit != usual:
        _start_with(p, b, train, unit, 0.0)
    if unit == UNDECIDED or not style.borrow_units:
        return
    if usual >= 0 and b.runs[usual].status == PLACED and b.runs[usual].onward != NONE:
        holder = b.runs[usual].onward
        if (
            p.trains[holder].fixed_unit == UNDECIDED
            and ready_at(p, b, unit, holder) <= b.time[2 * p.trains[holder].first + 1]
        ):
            _start_with(p, b, train, usual, 0.0)
    for borrowed in range(1, _MOST_BORROWED):
        if ready_at(p, b, unit, train) <= floor:
            return
        unit = earliest_to_borrow(p, b, train, ready_at(p, b, unit, train))
        if unit == UNDECIDED:
            return
        _start_with(p, b, train, unit, borrowed * (p.rules[0].link_cost + TIE))


@kernel
def _start_under_way(p: Tables, b: Board, train: int, cost_so_far: float) -> None:
    event = b.runs[train].resume - 1
    call, span = event >> 1, (b.time[event], b.time[event])
    if event & 1:
        add_label(p, b, event, stands_at(p, b, call), span, (cost_so_far, 0.0), (NONE, 0, NONE), NONE)
        return
    add_label(p, b, event, True, span, (cost_so_far, 0.0), (NONE, 0, NONE), NONE)
    if p.calls[call].begun and p.calls[call].may_pass:
        add_label(p, b, event, False, span, (cost_so_far, 0.0), (NONE, 0, NONE), NONE)


@kernel
def find_route(p: Tables, b: Board, train: int, cost_so_far: float, limit: float) -> int:
    """The last label of the cheapest route that costs no more than the limit, or NONE."""
    row, meters = p.trains[train], b.meters[0]
    meters.labels, meters.heap, meters.limit, meters.furthest = 0, 0, limit, b.runs[train].resume
    _set_bounds(p, b, train)
    if b.runs[train].resume == 2 * row.first + 1:
        _start_at_origin(p, b, train)
    else:
        _start_under_way(p, b, train, cost_so_far)
    while meters.heap:
        index = dequeue(b)
        label = b.labels[index]
        if label.event > 2 * row.last:
            return index
        meters.furthest = max(meters.furthest, label.event)
        meters.expansions += 1
        if label.event == 2 * row.first:
            rest = leave_origin(p, b, index)
        else:
            rest = first_undominated(b, index)
            if rest == label.low:
                settle(b, index)
                rest = cross_section(p, b, index) if label.event & 1 else cross_station(p, b, index)
        if rest <= min(label.high, FOREVER):
            label.low = rest
            enqueue(p, b, index)
    return NONE


@kernel
def follow_route(p: Tables, b: Board, train: int, index: int) -> int:
    """Write the route's times and tracks, and give its unit, or UNDECIDED if the train keeps the one it has."""
    time = b.labels[index].low
    while b.labels[index].parent != NONE:
        label = b.labels[index]
        b.time[label.event] = time
        if label.event & 1:
            b.slots[label.event >> 1].option = label.choice
            b.slots[label.event >> 1].track = p.options[label.choice].track
        time, index = max(label.parent_low, time - label.reach), label.parent
    if b.labels[index].event != 2 * p.trains[train].first:
        return UNDECIDED
    b.time[b.labels[index].event] = b.time[b.labels[index].event + 1]
    return int(b.labels[index].choice)
