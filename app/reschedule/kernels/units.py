"""Which units a train could have, and how a turning unit holds its track."""

from app.reschedule.kernels.board import DROPPED, PENDING, PLACED, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.tables import FOREVER, NONE, OWN, SPARE, TIE, UNDECIDED, Tables


@inline
def turnaround(p: Tables, feeder: int, train: int) -> int:
    least: int = p.trains[train].planned_turnaround if p.trains[train].feeder == feeder else p.rules[0].turnaround
    return 0 if p.calls[p.trains[train].first].left else least


@inline
def ready_at(p: Tables, b: Board, unit: int, train: int) -> int:
    return 0 if unit < 0 else int(b.time[2 * p.trains[unit].last]) + turnaround(p, unit, train)


@inline
def has_start(p: Tables, b: Board, train: int) -> bool:
    """Whether the train's departure from its origin is decided."""
    return bool(b.runs[train].status != DROPPED and b.runs[train].resume > 2 * p.trains[train].first + 1)


@inline
def link_cost(p: Tables, train: int, unit: int) -> float:
    row, rules, cost = p.trains[train], p.rules[0], 0.0
    if unit != row.feeder:  # NONE and OWN are the same number.
        cost += (rules.link_cost + TIE) * ((row.feeder != NONE) + (unit != OWN))
    if row.in_force_unit >= SPARE and unit != row.in_force_unit and not p.calls[row.first].left:
        cost += rules.replanned_unit + TIE
    return cost


@inline
def is_free(p: Tables, b: Board, unit: int, train: int) -> bool:
    if unit == OWN:
        return bool(p.trains[train].feeder == NONE)
    pool = p.trains[train].origin_pool
    if unit == SPARE:
        return bool(pool != NONE and b.spares_used[pool] < p.pools[pool].spares)
    claimant = p.trains[unit].reserved_for
    unclaimed = claimant in (NONE, train) or b.runs[claimant].status == DROPPED
    return bool(b.runs[unit].status == PLACED and b.runs[unit].onward == NONE and unclaimed)


@kernel
def best_free_unit(p: Tables, b: Board, train: int, by: int) -> int:
    """The free unit that suits a departure at `by`; failing that the first to be ready; failing that UNDECIDED.

    Of those that are ready it takes one that no waiting train is timetabled to have, and then the last to come in.
    """
    row = p.trains[train]
    best, best_score = UNDECIDED, -4 * FOREVER
    for index in range(p.pools[row.origin_pool].first_arrival, p.pools[row.origin_pool].first_departure):
        unit = p.pool_trains[index]
        if b.runs[unit].onward != NONE or not is_free(p, b, unit, train):
            continue
        ready, wanted_by = ready_at(p, b, unit, train), p.trains[unit].next
        score = -FOREVER - ready
        if ready <= by:
            score = ready + FOREVER * (2 if wanted_by == train else wanted_by == NONE or has_start(p, b, wanted_by))
        if score > best_score:
            best, best_score = unit, score
    if best_score < 0 and is_free(p, b, SPARE, train):
        return SPARE
    return best


@kernel
def earliest_to_borrow(p: Tables, b: Board, train: int, replacement_at: int) -> int:
    """The first unit to be ready among those whose train could take a replacement ready at that time, or UNDECIDED."""
    pool = p.pools[p.trains[train].origin_pool]
    best, best_ready = UNDECIDED, replacement_at
    for index in range(pool.first_arrival, pool.first_departure):
        unit = p.pool_trains[index]
        holder = b.runs[unit].onward
        if holder == NONE or b.runs[unit].status != PLACED or p.trains[holder].fixed_unit != UNDECIDED:
            continue
        ready = b.time[2 * p.trains[unit].last] + p.rules[0].turnaround
        if ready < best_ready and b.time[2 * p.trains[holder].first + 1] >= replacement_at:
            best, best_ready = unit, ready
    return best


@inline
def origin_from(p: Tables, b: Board, train: int, unit: int, track: int, departure: int) -> int:
    """When a train that leaves at that time with that unit begins to hold its first track."""
    row = p.calls[p.trains[train].first]
    if unit == OWN and row.standing_since != FOREVER:
        return int(row.standing_since)
    start: int = departure - row.before
    if unit >= 0 and b.runs[unit].status == PLACED and b.slots[p.trains[unit].last].track == track:
        return min(departure, max(start, int(b.time[2 * p.trains[unit].last])))
    return start


@kernel
def terminus_until(p: Tables, b: Board, train: int, track: int, arrival: int) -> tuple[int, bool]:
    """Until when a train that arrives at that time holds its last track, and whether that is certain yet."""
    row, onward = p.calls[p.trains[train].last], b.runs[train].onward
    until = arrival + row.after
    if onward != NONE and has_start(p, b, onward):
        first = p.trains[onward].first
        if b.slots[first].track != track:
            return until, True
        leaves = max(b.time[2 * first + 1], arrival + turnaround(p, train, onward))
        return (min(until, leaves) if row.stabling else leaves), True
    expected = p.trains[train].next
    if expected == NONE:
        return until, True
    if b.runs[expected].status != PENDING or has_start(p, b, expected):
        return (until if row.stabling else FOREVER), True
    first = p.trains[expected].first
    leaves = max(p.events[2 * first + 1].earliest, arrival + turnaround(p, train, expected))
    if not row.stabling:
        return leaves, False
    if leaves < until and p.calls[first].planned_track == track:
        return leaves, False
    return until, True
