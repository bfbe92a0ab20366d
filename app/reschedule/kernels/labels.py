"""The priority queue of the route search, and the rule by which one label makes another needless."""

from app.reschedule.kernels.board import MOST_LABELS, Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.tables import NONE, Tables

_SAME_COST = 1e-8


@inline
def remaining_delay(p: Tables, event: int, time: int, end: int) -> int:
    """A lower bound on the delay summed over the events after this one, up to the train's last event `end`."""
    start = time - p.events[event].least_elapsed
    low, high = event + 1, end + 1
    while low < high:
        middle = (low + high) >> 1
        if p.events[middle].earliest - p.events[middle].least_elapsed < start:
            low = middle + 1
        else:
            high = middle
    return int(start * (low - event - 1) + p.events[low].start_sum + p.events[event + 1].base_sum)


@inline
def enqueue(p: Tables, b: Board, index: int) -> bool:
    """Queue a label by the least that a route through it can cost, unless that is over the limit."""
    label, meters = b.labels[index], b.meters[0]
    call = p.calls[label.event >> 1]
    train = p.trains[call.train]
    priority = label.base + label.slope * label.low
    if label.event <= 2 * train.last:
        event, time = label.event, label.low
        if event == 2 * train.first:
            event += 1
        elif label.stands and call.may_pass:
            time += p.rules[0].start_extra if event & 1 else call.dwell
        # Of two labels that cost the same, the one further on ends the search sooner.
        priority += train.rate * remaining_delay(p, event, time, 2 * train.last) + 1e-10 * (2 * train.last - event)
    if priority > meters.limit:
        return False
    place = meters.heap
    meters.heap += 1
    while place and b.heap[(place - 1) >> 1].priority > priority:
        b.heap[place] = b.heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    b.heap[place].label, b.heap[place].priority = index, priority
    return True


@inline
def dequeue(b: Board) -> int:
    index: int = b.heap[0].label
    b.meters[0].heap -= 1
    size, place = b.meters[0].heap, 0
    priority = b.heap[size].priority
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and b.heap[child + 1].priority < b.heap[child].priority
        if b.heap[child].priority >= priority:
            break
        b.heap[place] = b.heap[child]
        place = child
    b.heap[place] = b.heap[size]
    return index


@inline
def add_label(
    p: Tables,
    b: Board,
    event: int,
    stands: bool,
    span: tuple[int, int],
    cost: tuple[float, float],
    parent: tuple[int, int, int],
    choice: int,
) -> None:
    """`cost` is the base and slope before this event's own delay; `parent` is its index, least time and reach.

    A first label has the reach NONE, and adds no delay: its event has been paid for already, or is the unit's choice.
    """
    low, high = max(span[0], b.bounds[event].floor), min(span[1], b.bounds[event].ceiling)
    index = b.meters[0].labels
    if low > high or index == MOST_LABELS:
        return
    call = p.calls[event >> 1]
    counted = not (call.last and event & 1) and parent[2] != NONE
    rate = p.trains[call.train].rate if counted else 0.0
    label = b.labels[index]
    label.event, label.stands, label.low, label.high, label.choice = event, stands, low, high, choice
    label.base, label.slope = cost[0] - rate * p.events[event].planned, cost[1] + rate
    label.parent, label.parent_low, label.reach = parent[0], parent[1], max(0, parent[2])
    label.settled = False
    b.meters[0].labels += enqueue(p, b, index)


@kernel
def first_undominated(b: Board, index: int) -> int:
    """The first time in the label's span at which no label settled before it is as cheap."""
    label = b.labels[index]
    low: int = label.low
    older = label.next_settled if label.settled else b.settled[2 * label.event + label.stands]
    other = older
    while other != NONE and low <= label.high:
        rival = b.labels[other]
        other = rival.next_settled
        if rival.settled_low <= low <= rival.high:
            lead = (label.base - rival.base) + (label.slope - rival.slope) * low + _SAME_COST
            if lead >= 0:
                closing = rival.slope - label.slope
                keeps_lead = closing * (rival.high - low) <= lead
                low = rival.high + 1 if keeps_lead else low + int(lead / closing) + 1
                other = older
    return low


@inline
def settle(b: Board, index: int) -> None:
    label = b.labels[index]
    if not label.settled:
        key = 2 * label.event + label.stands
        label.settled, label.settled_low, label.next_settled = True, label.low, b.settled[key]
        b.settled[key] = index
