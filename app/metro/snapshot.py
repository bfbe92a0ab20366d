"""All that a controller may know at one moment, and how that follows from what was measured."""

from dataclasses import dataclass

from app.metro.case import MeasuredState, TrainState
from app.metro.passengers import Passengers
from app.metro.system import System
from app.metro.timetable import NONE
from app.railway.clock import format_clock
from app.railway.errors import BadInputError


@dataclass(frozen=True)
class Snapshot:
    now: int
    arrival: list[int | None]
    """By call; None until it has happened."""
    departure: list[int | None]
    profile: list[int]
    """Of the run that leaves each call; the planned one until it has begun."""
    lost_s: dict[int, int]
    """By a train's next call: time lost on the way there, or for which it must still stand there."""
    passengers: Passengers


def snapshot_of(system: System, state: MeasuredState) -> Snapshot:
    """A train that is not reported has run to time, as far as the reported ones have let it."""
    calls = system.calls
    reported = _locate(system, state)
    profile = [call.profile for call in calls]
    for number, train in reported.items():
        if train.profile and train.departure is not None:
            profile[number] = train.profile - 1
    arrival, departure = _past(system, state, reported)
    if told := {system.network.number(one): one.last_departure for one in state.platforms if one.last_departure}:
        last = {call.platform: number for number, call in enumerate(calls) if departure[number] is not None}
        for platform, time in told.items():
            if platform in last and last[platform] not in reported:
                number = last[platform]
                arrival[number], departure[number] = min(arrival[number] or 0, time), time
    lost = {
        number if train.departure is None else calls[number].next: train.lost_s for number, train in reported.items()
    }
    passengers = _passengers(system, state, reported, arrival, departure)
    return Snapshot(state.now, arrival, departure, profile, lost, passengers)


def _locate(system: System, state: MeasuredState) -> dict[int, TrainState]:
    """The call of each report: on a loop, the visit that was planned nearest to its time."""
    visits: dict[tuple[str, str, str], list[int]] = {(t.line, t.train, t.station): [] for t in state.trains}
    for number, call in enumerate(system.calls if visits else ()):
        platform = system.network.platforms[call.platform]
        if (key := (platform.line.id, call.train, platform.station)) in visits:
            visits[key].append(number)
    found, problems = {}, []
    for train in state.trains:
        name = f"state.trains: train {train.train} of line {train.line}"
        time = train.departure or train.arrival or 0
        if not (numbers := visits[train.line, train.train, train.station]):
            problems.append(f"{name} has no call at {train.station} around {format_clock(state.now)}")
            continue
        number = min(numbers, key=lambda number: abs(system.calls[number].departure - time))
        found[number], profiles = train, system.calls[number].profiles
        if train.profile and train.profile > (count := len(profiles.run_s) if profiles else 0):
            problems.append(f"{name} has {count} profiles from {train.station}, so no profile {train.profile}")
    if problems:
        raise BadInputError(problems)
    return found


def _past(
    system: System, state: MeasuredState, reported: dict[int, TrainState]
) -> tuple[list[int | None], list[int | None]]:
    calls = system.calls
    arrival: list[int | None] = [None] * len(calls)
    departure: list[int | None] = [None] * len(calls)
    settled = set()
    for number, train in reported.items():
        call = calls[number]
        arrived = train.arrival if train.arrival is not None else (train.departure or 0) - call.departure + call.arrival
        arrival[number], departure[number], early = arrived, train.departure, min(0, arrived - call.arrival)
        settled.add(number)
        while (number := calls[number].previous) != NONE:
            arrival[number], departure[number] = calls[number].arrival + early, calls[number].departure + early
            settled.add(number)
        while call.next != NONE:
            settled.add(call.next)
            call = calls[call.next]
    for number, call in enumerate(calls):
        ahead_left = call.arrival if call.ahead == NONE else departure[call.ahead]
        if number in settled:
            if ahead_left is None and arrival[number] is not None:
                raise BadInputError(
                    f"state.trains: train {call.train} has reached {system.platform_of(number)}, which "
                    f"{calls[call.ahead].train} ahead of it has not left; trains cannot overtake, so report both"
                )
            if number in reported and call.ahead in reported and (departure[number] or state.now) < (ahead_left or 0):
                raise BadInputError(
                    f"state.trains: train {call.train} has left {system.platform_of(number)} before "
                    f"{calls[call.ahead].train} ahead of it; trains cannot overtake, so check their names"
                )
            continue
        came = call.arrival
        if call.previous != NONE:
            if (left := departure[call.previous]) is None:
                continue
            came += left - calls[call.previous].departure
        if ahead_left is not None and (came := max(came, ahead_left + call.clearance_s)) < state.now:
            arrival[number] = came
            if (leaves := max(came + call.departure - call.arrival, ahead_left + call.min_headway_s)) < state.now:
                departure[number] = leaves
    return arrival, departure


def _passengers(
    system: System,
    state: MeasuredState,
    reported: dict[int, TrainState],
    arrival: list[int | None],
    departure: list[int | None],
) -> Passengers:
    """Replays the past, then puts what was counted in the place of what that gives."""
    passengers = Passengers(system)
    events = [(time, False, number) for number, time in enumerate(arrival) if time is not None]
    events += [(time, True, number) for number, time in enumerate(departure) if time is not None]
    for time, leaves, number in sorted(events):
        if leaves:
            passengers.depart(number, time)
        else:
            passengers.arrive(number, time)
    before = passengers.present()
    for number, train in reported.items():
        holder = number if train.departure is None else system.calls[number].next
        if train.load is not None and holder != NONE:
            # A crush load counts as a full train.
            passengers.on_board[holder] = min(train.load, system.platform_of(number).line.capacity)
    for entry in state.platforms:
        if entry.waiting is not None:
            platform = system.network.number(entry)
            passengers.left[platform], passengers.counted_at[platform] = entry.waiting, state.now
            passengers.changing[platform] = [one for one in passengers.changing[platform] if one.ready > state.now]
    passengers.entered += passengers.present() - before
    return passengers
