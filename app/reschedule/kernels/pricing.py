"""What each train adds to the cost."""

from app.reschedule.kernels.board import DROPPED, PENDING, Board
from app.reschedule.kernels.jit import kernel
from app.reschedule.kernels.labels import remaining_delay
from app.reschedule.kernels.units import link_cost
from app.reschedule.tables import CANCELLED, NONE, TIE, Tables


@kernel
def cost_so_far(p: Tables, b: Board, train: int) -> float:
    """Of the events that are decided, with their tracks and the unit."""
    row, run, rules = p.trains[train], b.runs[train], p.rules[0]
    if run.resume == 2 * row.first + 1:
        return 0.0
    cost, delay, moved = link_cost(p, train, run.unit), 0, 0
    replanned = run.unit != row.in_force_unit and (row.in_force_unit == CANCELLED or not p.calls[row.first].left)
    for event in range(2 * row.first + 1, min(run.resume, 2 * row.last + 1)):
        delay += max(0, b.time[event] - p.events[event].planned)
        if p.events[event].in_force != NONE:
            moved += abs(b.time[event] - p.events[event].in_force)
        if event & 1 or event == 2 * row.last:
            option = p.options[b.slots[event >> 1].option]
            cost += option.cost + option.tie
            replanned = replanned or option.replanned
    if rules.has_plan_in_force and (replanned or moved):
        cost += rules.replanned_train + TIE + rules.replanned_second * moved
    return float(cost + row.rate * delay)


@kernel
def reprice(p: Tables, b: Board, train: int) -> None:
    """A pending train counts at the least that it can cost, so a hopeless move can be given up early."""
    row, run = p.trains[train], b.runs[train]
    if run.status == DROPPED:
        cost = row.cancel_cost + TIE
    elif run.status == PENDING and run.resume == row.resume:
        cost = row.least_cost
    else:
        cost = cost_so_far(p, b, train)
        if run.status == PENDING:
            cost += row.rate * remaining_delay(p, run.resume - 1, b.time[run.resume - 1], 2 * row.last)
    b.meters[0].cost += cost - run.cost
    run.cost = cost
