"""Judges a simulator's log against the rules. No advice or comparison is given out unless it passes."""

from collections.abc import Iterator

from app.metro.simulator import Simulator, Upset
from app.metro.timetable import NONE

_PEOPLE_TOLERANCE = 1e-6


def broken_rules(simulator: Simulator) -> list[str]:
    system, passengers = simulator.system, simulator.passengers
    found = [
        f"train {system.calls[number].train} at {system.platform_of(number)}: {cause}"
        for number in simulator.log.boarding
        for rule in RULES
        for cause in rule(simulator, number)
    ]
    missing = passengers.entered - passengers.exited - passengers.present()
    if abs(missing) > _PEOPLE_TOLERANCE * max(1, passengers.entered):
        found.append(f"{missing:.1f} passengers are not accounted for")
    return found


def _headways(simulator: Simulator, number: int) -> Iterator[str]:
    call, log = simulator.system.calls[number], simulator.log
    if call.ahead == NONE:
        return
    if (left := log.departure[call.ahead]) is None:
        yield "overtakes the train ahead"
        return
    if (headway := (log.departure[number] or 0) - left) < call.min_headway_s:
        yield f"leaves {headway} s after the train ahead, and the minimum is {call.min_headway_s} s"
    if simulator.start.arrival[number] is None and (gap := (log.arrival[number] or 0) - left) < call.clearance_s:
        yield f"arrives {gap} s after the train ahead has left, and the minimum is {call.clearance_s} s"


def _dwell(simulator: Simulator, number: int) -> Iterator[str]:
    call, log, rules = simulator.system.calls[number], simulator.log, simulator.system.case.rules
    planned, ordered = call.departure - call.arrival, log.ordered_dwell_s[number]
    if not -rules.max_dwell_cut_s <= ordered - planned <= rules.max_dwell_extension_s:
        yield f"its dwell is changed by {ordered - planned:+} s, which is past the limit"
    if ordered < min(planned, rules.min_dwell_s):
        yield f"a dwell of {ordered} s is under the minimum"
    needed = ordered + simulator.upsets.get(number, Upset()).dwell_s
    if (stood := (log.departure[number] or 0) - (log.arrival[number] or 0)) < needed:
        yield f"stands for {stood} s of {needed} s"


def _earliness(simulator: Simulator, number: int) -> Iterator[str]:
    """A train that came too early already is excused, as is one that is held for as long as a dwell may last."""
    calls, log, limit = simulator.system.calls, simulator.log, simulator.system.case.rules.max_early_s

    def early_s(call: int) -> int:
        return 0 if call == NONE else calls[call].departure - (log.departure[call] or 0)

    could_stay = log.ordered_dwell_s[number] < calls[number].max_dwell_s
    if could_stay and early_s(calls[number].previous) <= limit < early_s(number):
        yield f"leaves {early_s(number)} s early, and the limit is {limit} s"


def _running(simulator: Simulator, number: int) -> Iterator[str]:
    call, log = simulator.system.calls[number], simulator.log
    if call.next == NONE or not call.profiles:
        return
    if not 0 <= log.profile[number] < len(call.profiles.run_s):
        yield f"there is no profile {log.profile[number] + 1}"
    elif (arrival := log.arrival[call.next]) is not None:
        needed = call.profiles.run_s[log.profile[number]] + simulator.upsets.get(number, Upset()).run_s
        if (taken := arrival - (log.departure[number] or 0)) < needed:
            yield f"runs on in {taken} s, and needs {needed} s"


def _capacity(simulator: Simulator, number: int) -> Iterator[str]:
    boarding, capacity = simulator.log.boarding[number], simulator.system.platform_of(number).line.capacity
    if not -_PEOPLE_TOLERANCE <= boarding.load <= capacity + _PEOPLE_TOLERANCE:
        yield f"carries {boarding.load:.0f} passengers, and holds {capacity}"
    elif boarding.left_behind > _PEOPLE_TOLERANCE and boarding.load < capacity - _PEOPLE_TOLERANCE:
        yield "leaves people behind though it has room"


RULES = (_headways, _dwell, _earliness, _running, _capacity)
