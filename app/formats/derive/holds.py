"""When each call needs a station track."""

from collections import defaultdict
from dataclasses import dataclass

from app.formats.draft import Draft, DraftCall, DraftTrain, unordered
from app.railway.fields import Directions
from app.railway.network import Rules

_LONGEST_TURN_ON_PLATFORM_S = 30 * 60


@dataclass(slots=True)
class Hold:
    start: int
    end: int
    train: DraftTrain
    calls: list[DraftCall]
    """Two where a unit turns on its track."""
    direction: Directions
    stands: bool
    through: bool
    track: str | None


def holds_by_station(draft: Draft, rules: Rules) -> dict[str, list[Hold]]:
    runs = {train.id: _holds(draft, train, rules) for train in draft.trains}
    joined = set()
    for train in draft.trains:
        if train.next and _turn(runs[train.id][-1], runs[train.next][0], draft):
            joined.add(train.next)
    found: dict[str, list[Hold]] = defaultdict(list)
    for name, holds in runs.items():
        for hold in holds[name in joined :]:
            found[hold.calls[0].station].append(hold)
    for holds in found.values():
        holds.sort(key=lambda hold: (hold.start, hold.end))
    return found


def _holds(draft: Draft, train: DraftTrain, rules: Rules) -> list[Hold]:
    calls, last, holds = train.calls, len(train.calls) - 1, []
    for index, call in enumerate(calls):
        start, end = (calls[index - 1], call) if index else (call, calls[1])
        down = draft.sections[unordered(start.station, end.station)].from_ == start.station
        stands = train.stands_at(call)
        since = call.arrival - (rules.origin_occupation_s if stands and index == 0 else 0)
        until = call.departure + (rules.terminus_occupation_s if stands and index == last else 0)
        through = call.border or 0 < index < last
        holds.append(Hold(since, until, train, [call], "down" if down else "up", stands, through, call.track))
    return holds


def _turn(ending: Hold, starting: Hold, draft: Draft) -> bool:
    """Makes one hold of the two if the unit stays on its track in between."""
    end, start = ending.calls[0], starting.calls[0]
    tracks = {ending.track, starting.track} - {None}
    must_stay = not draft.stations[end.station].stabling and not (end.border and start.border)
    if not must_stay:
        short = start.departure - end.arrival <= _LONGEST_TURN_ON_PLATFORM_S and ending.stands and starting.stands
        if len(tracks) > 1 or not (ending.end >= starting.start or (short and not tracks)):
            return False
    ending.end, ending.track = start.departure, ending.track or starting.track
    ending.stands = ending.stands or starting.stands
    ending.calls.append(start)
    if ending.direction != starting.direction:
        ending.direction = "both"
    return True
