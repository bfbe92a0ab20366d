"""The cost, in the whole numbers that CP-SAT needs."""

import math
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from app.reschedule.cpsat.terms import Flag, Term, as_term, constant, hint_of, negated
from app.reschedule.cpsat.variables import Variables
from app.reschedule.tables import CANCELLED, NONE, OWN, Tables

_FINEST_SCALE = 60 * 10**4


def cost_scale(tables: Tables) -> int:
    """The least factor that makes every price whole. Beyond the finest, prices round down, so bounds stay true."""
    rules = tables.rules[0]
    singles = [rules.link_cost, rules.replanned_train, rules.replanned_second, rules.replanned_unit]
    if not rules.has_plan_in_force:
        singles = singles[:1]
    prices = np.unique(np.concatenate((tables.trains.rate, tables.trains.cancel_cost, tables.options.cost, singles)))
    scale = 60
    while scale < _FINEST_SCALE and not np.allclose(prices * scale, np.round(prices * scale), rtol=0, atol=1e-6):
        scale *= 10
    return scale


class Objective:
    def __init__(self, variables: Variables, *, break_ties: bool) -> None:
        """With `break_ties`, a change that has no weight costs the smallest unit; the bound then means nothing."""
        self._v, self._least_price = variables, int(break_ties)
        self.scale = cost_scale(variables.rows.tables)
        self._expressions: list[Any] = []
        self._prices: list[int] = []
        for train in variables.active_trains:
            self._add_train(train)
        self.total = cp_model.LinearExpr.weighted_sum(self._expressions, self._prices)

    def _pay(self, price: float, amount: Term) -> None:
        if amount.low or amount.high:
            self._expressions.append(amount.expression)
            self._prices.append(max(self._least_price, math.floor(price * self.scale + 1e-6)))

    def _add_train(self, train: int) -> None:
        v, rules, row = self._v, self._v.rows.rules, self._v.rows.trains[train]
        runs = v.runs[train]
        self._pay(row.cancel_cost, as_term(negated(runs)))
        if runs is False:
            return
        unavoidable = 0
        for event in range(2 * row.first + 1, 2 * row.last + 1):
            time = v.time(event)
            unavoidable += max(0, time.low - v.rows.planned[event])
            self._pay(row.rate, time - time.low)
        self._pay(row.rate, as_term(runs) * unavoidable)
        changes: list[Flag] = [runs] if row.in_force_unit == CANCELLED else []
        for call in range(row.first, row.last + 1 if v.scope.with_tracks else 0):
            for option, chosen in v.options(call).items():
                if v.rows.options[option].tie:
                    self._pay(v.rows.options[option].cost, as_term(chosen))
                if v.rows.options[option].replanned:
                    changes.append(chosen)
        for unit, chosen in v.units.get(train, {}).items():
            if unit != row.feeder:
                self._pay(rules.link_cost, as_term(chosen) * ((row.feeder != NONE) + (unit != OWN)))
            if row.in_force_unit > CANCELLED and unit != row.in_force_unit and not v.rows.calls[row.first].left:
                self._pay(rules.replanned_unit, as_term(chosen))
                changes.append(chosen)
        if rules.has_plan_in_force:
            self._add_replanning(train, changes)

    def _add_replanning(self, train: int, changes: list[Flag]) -> None:
        v, rules, row, builder = self._v, self._v.rows.rules, self._v.rows.trains[train], self._v.builder
        runs, shifts = v.runs[train], []
        for event, due in enumerate(v.rows.tables.events.in_force[row.resume : 2 * row.last + 1].tolist(), row.resume):
            if due != NONE:
                shift = v.time(event) - due
                size = builder.integer(0, max(shift.high, -shift.low), abs(shift.hint) * hint_of(runs))
                builder.require(size - shift, [runs])
                builder.require(size + shift, [runs])
                self._pay(rules.replanned_second, size)
                shifts.append(size)
        replanned = builder.switch(any(size.hint for size in shifts) or any(hint_of(flag) for flag in changes))
        for size in shifts:
            builder.require(constant(0) - size, [negated(replanned)])
        for flag in changes:
            builder.clause([negated(flag), replanned])
        self._pay(rules.replanned_train, as_term(replanned))
