"""Constraints on units: turnarounds, one train for each unit, and the stock of spares."""

from collections import defaultdict

from app.reschedule.cpsat.terms import Term, as_term, constant, negated
from app.reschedule.cpsat.variables import Variables
from app.reschedule.tables import SPARE


def add_units(v: Variables) -> None:
    trains, calls, builder, active = v.rows.trains, v.rows.calls, v.builder, set(v.active_trains)
    for feeder, takers in v.takers.items():
        if feeder not in active and active.isdisjoint(takers):
            continue
        builder.require(as_term(v.brings_unit(feeder)) - sum((as_term(flag) for flag in takers.values()), constant(0)))
        end = trains[feeder].last
        for train, linked in takers.items():
            start = trains[train].first
            if calls[start].left and v.rows.rules.observed:
                continue
            builder.require(v.time(2 * start + 1) - v.time(2 * end) - v.rows.turnaround(feeder, train), [linked])
            if v.scope.with_tracks and not calls[start].stabling and v.scope.present[feeder]:
                onward_tracks = v.tracks(start)
                for track, on_it in v.tracks(end).items():
                    builder.clause([negated(linked), negated(on_it), onward_tracks.get(track, False)])
    spares: dict[int, Term] = defaultdict(lambda: constant(0))
    for train, sources in v.units.items():
        if SPARE in sources:
            spares[trains[train].origin_pool] += as_term(sources[SPARE])
    for train in v.gone:
        if trains[train].fixed_unit == SPARE:
            spares[trains[train].origin_pool] += 1
    for pool, used in spares.items():
        builder.require(constant(int(v.rows.tables.pools[pool].spares) if pool >= 0 else 0) - used)
