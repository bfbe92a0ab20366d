"""A thin layer over CP-SAT in which everything knows its bounds and its value in the current plan.

Whatever the bounds already decide never reaches the solver, which is what keeps a window's model small, and every
variable gets its hint as it is made.
"""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from ortools.sat.python import cp_model


class Term:
    """A linear expression with its bounds and hint. As a condition it reads `term >= 0`."""

    __slots__ = ("expression", "high", "hint", "low")

    def __init__(self, expression: Any, low: int, high: int, hint: int) -> None:
        self.expression, self.low, self.high, self.hint = expression, low, high, hint

    def __add__(self, other: "Term | int") -> "Term":
        if isinstance(other, Term):
            return self - other * -1
        return Term(self.expression + other, self.low + other, self.high + other, self.hint + other) if other else self

    def __sub__(self, other: "Term | int") -> "Term":
        if isinstance(other, Term):
            expression = self.expression - other.expression
            return Term(expression, self.low - other.high, self.high - other.low, self.hint - other.hint)
        return self + -other

    def __mul__(self, factor: int) -> "Term":
        low, high = sorted((self.low * factor, self.high * factor))
        return Term(self.expression * factor if factor else 0, low, high, self.hint * factor)


def constant(value: int) -> Term:
    return Term(value, value, value, value)


class Switch:
    """A literal with its hint."""

    __slots__ = ("hint", "literal")

    def __init__(self, literal: Any, hint: bool) -> None:
        self.literal, self.hint = literal, hint


Flag: TypeAlias = Switch | bool


def negated(flag: Flag) -> Flag:
    return Switch(~flag.literal, not flag.hint) if isinstance(flag, Switch) else not flag


def hint_of(flag: Flag) -> bool:
    return flag.hint if isinstance(flag, Switch) else flag


def as_term(flag: Flag) -> Term:
    return Term(flag.literal, 0, 1, int(flag.hint)) if isinstance(flag, Switch) else constant(int(flag))


class Builder:
    def __init__(self, *, hinted: bool) -> None:
        self.model, self._hinted = cp_model.CpModel(), hinted

    def integer(self, low: int, high: int, hint: int) -> Term:
        if low >= high:
            return constant(low)
        variable, hint = self.model.new_int_var(low, high, ""), min(high, max(low, hint))
        if self._hinted:
            self.model.add_hint(variable, hint)
        return Term(variable, low, high, hint)

    def switch(self, hint: bool) -> Switch:
        variable = self.model.new_bool_var("")
        if self._hinted:
            self.model.add_hint(variable, hint)
        return Switch(variable, hint)

    def clause(self, flags: Iterable[Flag]) -> None:
        """At least one of the flags is set."""
        listed = list(flags)
        if True not in listed:
            self.model.add_bool_or([flag.literal for flag in listed if isinstance(flag, Switch)])

    def require(self, condition: Term, when: Sequence[Flag] = ()) -> None:
        if condition.low >= 0 or False in when:
            return
        if condition.high < 0:
            self.clause(negated(flag) for flag in when)
            return
        constraint = self.model.add(condition.expression >= 0)
        if literals := [flag.literal for flag in when if isinstance(flag, Switch)]:
            constraint.only_enforce_if(literals)

    def require_zero(self, term: Term, when: Sequence[Flag] = ()) -> None:
        self.require(term, when)
        self.require(term * -1, when)

    def either(self, alternatives: Sequence[Sequence[Term]], when: Sequence[Flag] = ()) -> list[Flag]:
        """All the conditions of at least one alternative hold. Gives a flag for each that is in question."""
        if False in when or any(all(term.low >= 0 for term in terms) for terms in alternatives):
            return []
        possible = [terms for terms in alternatives if all(term.high >= 0 for term in terms)]
        chosen: list[Flag] = [True] * len(possible)
        if len(possible) == 2:
            first = self.switch(all(term.hint >= 0 for term in possible[0]))
            chosen = [first, negated(first)]
        elif len(possible) != 1:
            chosen = [self.switch(all(term.hint >= 0 for term in terms)) for terms in possible]
            self.clause([*chosen, *(negated(flag) for flag in when)])
        for flag, terms in zip(chosen, possible, strict=True):
            for term in terms:
                self.require(term, [flag, *when])
        return chosen

    def holds(self, condition: Term) -> Flag:
        if condition.low >= 0 or condition.high < 0:
            return condition.low >= 0
        flag = self.switch(condition.hint >= 0)
        self.require(condition, [flag])
        self.require(condition * -1 - 1, [negated(flag)])
        return flag

    def all_of(self, flags: Iterable[Flag]) -> Flag:
        listed = [flag for flag in flags if flag is not True]
        if False in listed or len(listed) < 2:
            return False not in listed and (listed[0] if listed else True)
        result = self.switch(all(hint_of(flag) for flag in listed))
        self.clause([result, *(negated(flag) for flag in listed)])
        for flag in listed:
            self.clause([negated(result), flag])
        return result

    def any_of(self, flags: Iterable[Flag]) -> Flag:
        return negated(self.all_of(negated(flag) for flag in flags))

    def one_of(self, keys: Sequence[int], chosen: int, when: Flag) -> dict[int, Flag]:
        """A flag for each key: exactly one is set if `when` is, and none otherwise."""
        if len(keys) == 1:
            return {keys[0]: when}
        switches = {key: self.switch(key == chosen and hint_of(when)) for key in keys}
        self.model.add(sum(switch.literal for switch in switches.values()) == as_term(when).expression)
        return dict(switches)

    def select(self, usual: Term, exceptions: Sequence[tuple[Flag, Term]]) -> Term:
        """The term of the exception whose flag is set, of which there is at most one, or else the usual one."""
        exceptions = [(flag, term) for flag, term in exceptions if flag is not False]
        certain = next((term for flag, term in exceptions if flag is True), None)
        if certain or not exceptions:
            return certain or usual
        terms = [usual, *(term for _, term in exceptions)]
        hint = next((term.hint for flag, term in exceptions if hint_of(flag)), usual.hint)
        result = self.integer(min(term.low for term in terms), max(term.high for term in terms), hint)
        self.require_zero(result - usual, [negated(flag) for flag, _ in exceptions])
        for flag, term in exceptions:
            self.require_zero(result - term, [flag])
        return result
