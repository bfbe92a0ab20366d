"""Constraints on times: each train's own run, the headways between trains, and pinned orders."""

from app.reschedule.cpsat.terms import Flag, Term, as_term, constant, hint_of, negated
from app.reschedule.cpsat.variables import Variables
from app.reschedule.kernels.lines import least_gap
from app.reschedule.tables import FOREVER


def add_train(v: Variables, train: int) -> None:
    row, runs, builder = v.rows.trains[train], v.runs[train], v.builder
    if runs is False:
        return
    first_event, end_event = 2 * row.first + 1, 2 * row.last + 1
    if (v.scope.low[first_event:end_event] > v.scope.high[first_event:end_event]).any():
        builder.clause([negated(runs)])
    for call in range(row.first, row.last + 1):
        if v.active[call]:
            _add_stand(v, call, runs)
        if call < row.last and 2 * call + 2 >= row.resume and (v.active[call] or v.active[call + 1]):
            _add_run(v, call, runs)
    for event in range(first_event, end_event if runs is not True else 0):
        # A cancelled train's times are parked where the cost expects them.
        builder.require(constant(v.time(event).low) - v.time(event), [negated(runs)])


def _add_stand(v: Variables, call: int, runs: Flag) -> None:
    row, builder, stands = v.rows.calls[call], v.builder, v.stands(call)
    if row.first_option == row.end_option:
        builder.clause([negated(runs)])
    if row.first or row.last or row.left:
        return
    dwell = v.time(2 * call + 1) - v.time(2 * call)
    builder.require(dwell - row.dwell, [stands, runs])
    builder.require_zero(dwell, [negated(stands), runs])
    for option, chosen in v.options(call).items() if v.scope.with_tracks else ():
        if not v.rows.options[option].stands:
            builder.clause([negated(chosen), negated(stands)])
        if not v.rows.options[option].passes:
            builder.clause([negated(chosen), stands])


def _add_run(v: Variables, call: int, runs: Flag) -> None:
    row, rules, builder, tables = v.rows.calls[call], v.rows.rules, v.builder, v.rows.tables
    departure, arrival = v.time(2 * call + 1), v.time(2 * call + 2)
    extras = as_term(v.stands(call)) * rules.start_extra + as_term(v.stands(call + 1)) * rules.stop_extra
    pure = arrival - departure - extras
    builder.require(pure - row.run_min, [runs])
    if row.run_min < 0:
        builder.require(arrival - departure, [runs])
    within_cap = [[constant(row.run_planned + row.slack) - pure]]
    line = tables.lines[row.line]
    for start, end, slow_run in (
        [] if row.left else tables.restrictions[line.first_restriction : line.end_restriction].tolist()
    ):
        clear = [[departure - end], [constant(start) - arrival]]
        builder.either(clear if slow_run == FOREVER else [*clear, [pure - slow_run]], [runs])
        if row.run_planned < slow_run < FOREVER:
            within_cap.append(
                [constant(slow_run + row.slack) - pure, constant(end - 1) - departure, arrival - start - 1]
            )
    if row.slack != FOREVER:
        builder.either(within_cap, [runs])


def add_headways(v: Variables, first: int, second: int) -> None:
    """Between the runs that leave two calls onto one line."""
    one, other, rules, planned = v.rows.calls[first], v.rows.calls[second], v.rows.rules, v.rows.planned
    both_run, entries_are_facts = [v.runs[one.train], v.runs[other.train]], one.left and other.left

    def apart(rule: int, earlier: int, later: int) -> Term:
        return v.time(later) - v.time(earlier) - least_gap(rule, planned[later] - planned[earlier])

    orders = (2 * first + 1, 2 * second + 1), (2 * second + 1, 2 * first + 1)
    if one.heading != other.heading:
        if not (entries_are_facts and rules.observed):
            v.builder.either([[apart(rules.opposing_headway, ahead + 1, behind)] for ahead, behind in orders], both_run)
        return
    alternatives = []
    for ahead, behind in orders:
        entry = apart(0 if entries_are_facts else rules.departure_headway, ahead, behind)
        alternatives.append([entry, apart(rules.arrival_headway, ahead + 1, behind + 1)])
        if planned[ahead] < planned[behind] and planned[ahead + 1] > planned[behind + 1]:
            alternatives.append([entry, apart(rules.arrival_headway, behind + 1, ahead + 1)])
    chosen = v.builder.either(alternatives, both_run)
    if len(alternatives) == len(chosen) == 2 and both_run == [True, True]:
        v.keeps_order[first, second] = next(filter(hint_of, chosen))


def add_orders(v: Variables) -> None:
    for first, second in v.rows.tables.orders.tolist():
        both_run = [v.runs[v.rows.calls[event >> 1].train] for event in (first, second)]
        v.builder.require(v.time(second) - v.time(first) - 1, both_run)
