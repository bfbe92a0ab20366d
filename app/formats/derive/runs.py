"""Trains that can run and unit links that can be kept; the rest is dropped, with its reason."""

from collections import Counter
from collections.abc import Iterator

from app.formats.draft import UNTIMED, Draft, DraftCall, DraftTrain, require_within_limits, unused_name
from app.formats.report import Notes
from app.formats.times import DAY_S
from app.railway.clock import short_clock
from app.railway.errors import BadInputError

_SMALL_HOURS_S = 4 * 3600


def tidy_runs(draft: Draft, notes: Notes) -> None:
    kept: dict[str, DraftTrain] = {}
    names = {train.id for train in draft.trains}
    namesakes: Counter[str] = Counter()
    for train in draft.trains:
        train.calls = list(_merged(train, notes))
        _trim(train, notes)
        if len(train.calls) < 2:
            notes.dropped("train", f"train {train.id} has times at fewer than two stations", train.place)
            continue
        first, last = train.calls[0], train.calls[-1]
        first.arrival, last.departure = first.departure, last.arrival
        if first.departure == last.arrival:
            notes.dropped("train", f"train {train.id} arrives at the moment it leaves", train.place)
        elif train.id in kept and _outline(train) == _outline(kept[train.id]):
            notes.dropped("train", f"train {train.id} repeats {kept[train.id].place}", train.place)
        else:
            namesakes[train.id] += 1
            if train.id in kept:
                names.add(name := unused_name(train.id, names, first=namesakes[train.id]))
                notes.repaired("train_id", f"another train is called {train.id}, so this one is {name}", train.place)
                train.id = name
            kept[train.id] = train
    if draft.trains and not kept:
        raise BadInputError(
            ["no train is left to import", *(str(note) for note in notes.all if note.kind == "dropped")]
        )
    draft.trains = list(kept.values())
    for name in dict.fromkeys(call.station for train in draft.trains for call in train.calls):
        draft.station(name)
    require_within_limits(len(kept), sum(len(train.calls) for train in draft.trains), len(draft.stations))


def _outline(train: DraftTrain) -> list[tuple[str, int, int]]:
    return [(call.station, call.arrival, call.departure) for call in train.calls]


def _merged(train: DraftTrain, notes: Notes) -> Iterator[DraftCall]:
    previous = None
    for call in train.calls:
        if previous is None or previous.station != call.station:
            previous = call
            yield call
            continue
        if previous.arrival == UNTIMED:
            previous.arrival = call.arrival
        previous.departure, previous.track = max(previous.departure, call.departure), previous.track or call.track
        text = f"train {train.id} calls at {call.station} twice in a row; the two are now one call"
        notes.repaired("repeated_call", text, call.place or train.place)


def _trim(train: DraftTrain, notes: Notes) -> None:
    for end in (0, -1):
        while train.calls and train.calls[end].arrival == UNTIMED:
            call = train.calls.pop(end)
            text = f"train {train.id} has no time at {call.station}, and none beyond it to estimate one from"
            notes.dropped("call", text, call.place or train.place)


def keep_sound_links(draft: Draft, notes: Notes) -> None:
    trains = {train.id: train for train in draft.trains}
    feeders: dict[str, str] = {}
    for train in draft.trains:
        _continue_past_midnight(train, trains, notes)
    for train in sorted(draft.trains, key=lambda train: train.calls[0].departure):
        if train.next is None:
            continue
        if fault := _link_fault(train, trains.get(train.next), feeders.get(train.next)):
            notes.dropped("unit_link", f"the link {train.id} → {train.next}: {fault}", train.link_place or train.place)
            train.next = None
        else:
            feeders[train.next] = train.id
            trains[train.next].unit_type = trains[train.next].unit_type or train.unit_type
    for onward in reversed(feeders):
        trains[feeders[onward]].unit_type = trains[onward].unit_type


def _continue_past_midnight(feeder: DraftTrain, trains: dict[str, DraftTrain], notes: Notes) -> None:
    """The last trains of a unit's day, in the small hours, belong to the end of the operating day."""
    rest: dict[str, DraftTrain] = {}
    onward, end = trains.get(feeder.next or ""), feeder.calls[-1]
    if onward is None or onward.calls[0].station != end.station:
        return
    if not 0 <= onward.calls[0].departure + DAY_S - end.arrival <= _SMALL_HOURS_S:
        return
    while onward is not None:
        if onward.calls[0].departure > _SMALL_HOURS_S or onward.id in rest:
            return
        rest[onward.id], onward = onward, trains.get(onward.next or "")
    for train in rest.values():
        for call in train.calls:
            if call.arrival != UNTIMED:
                call.arrival, call.departure = call.arrival + DAY_S, call.departure + DAY_S
        text = f"train {train.id} leaves at {short_clock(train.calls[0].departure)}, as it follows {feeder.id}"
        notes.assumed("midnight", f"{text} with the same unit", train.place)


def _link_fault(train: DraftTrain, onward: DraftTrain | None, other_feeder: str | None) -> str | None:
    if onward is None:
        return f"{train.next} is not among the imported trains"
    end, start = train.calls[-1], onward.calls[0]
    if end.station != start.station:
        return f"the one ends at {end.station} and the other starts at {start.station}"
    if start.departure < end.arrival:
        leaves, arrives = short_clock(start.departure), short_clock(end.arrival)
        return f"{onward.id} leaves at {leaves}, and on this day the unit arrives only at {arrives}"
    if train.unit_type and onward.unit_type and train.unit_type != onward.unit_type:
        return f"their unit types differ, {train.unit_type} and {onward.unit_type}"
    return other_feeder and f"{onward.id} already takes the unit of {other_feeder}"
