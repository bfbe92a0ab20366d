"""Whether a case makes sense. Every message names the thing that is wrong."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import islice, pairwise

from app.platforming.case import EVENTS, Fixed, StationCase, Train
from app.platforming.past import Known, known_of
from app.platforming.routes import Routes
from app.platforming.station import Station, Throat, Track
from app.railway.clock import short_clock
from app.railway.errors import BadInputError, did_you_mean

_MOST_PROBLEMS = 100


def require_sound(case: StationCase) -> Routes:
    """Later steps rely on the earlier ones, so each reports its problems before the next begins."""
    routes = sound_routes(case.station)
    _refuse(_references(case, routes))
    known = known_of(case, routes)
    pins = {pin.train: pin for pin in case.pins}
    _refuse(text for train in case.trains for text in _tracks(train, known[train.id], pins.get(train.id), routes))
    _refuse(
        f"the actual of {actual.train} has no time, and the train has not arrived by now; pin it instead"
        for actual in case.actuals
        if not known[actual.train].arrived
    )
    _refuse(_standing_together(case, known))
    return routes


def sound_routes(station: Station) -> Routes:
    _refuse(_station(station))
    routes = Routes(station)
    names = {*routes.tracks, *routes.by_id, *(track.yard for track in station.tracks if track.yard)}
    _refuse(
        text
        for number, separation in enumerate(station.separations, 1)
        for text in _unknown(
            f"separation {number}", "track, yard or route", separation.shunts + separation.trains, names
        )
    )
    return routes


def unsuitable(train: Train, track: Track, routes: Routes) -> str | None:
    """Why the train cannot use the track, worded to follow its name."""
    if train.tracks is not None and track.id not in train.tracks:
        return "is not among its tracks"
    if train.kind == "through" and not track.main:
        return "is not a main line"
    if train.kind != "through" and train.platform and not track.platform:
        return "has no platform"
    if train.water and not track.water:
        return "has no water"
    for event in EVENTS:
        if (line := train.line(event)) and not routes.between(event, line, track.id):
            return f"has no route {'from' if event == 'arrival' else 'to'} {line}"
    return None


def _refuse(problems: Iterable[str]) -> None:
    if found := list(islice(problems, _MOST_PROBLEMS)):
        raise BadInputError(found)


def _unknown(owner: str, noun: str, names: Iterable[str | None], known: Collection[str]) -> Iterator[str]:
    for name in names:
        if name is not None and name not in known:
            yield f"{owner}: there is no {noun} {name}{did_you_mean(name, islice(known, 500), cutoff=0.75)}"


def _repeated(noun: str, names: Iterable[str]) -> Iterator[str]:
    return (f"{noun} {name} is listed {count} times" for name, count in Counter(names).items() if count > 1)


def circuits_of(station: Station) -> set[str]:
    named = {name for throat in station.throats for lead in (*throat.leads, throat.circuits) for name in lead}
    return named - {track.id for track in station.tracks}


def _station(station: Station) -> Iterator[str]:
    tracks, circuits = {track.id for track in station.tracks}, circuits_of(station)
    throats, lines = {throat.id: throat for throat in station.throats}, {line.id for line in station.lines}
    yield from _repeated("track", (track.id for track in station.tracks))
    yield from _repeated("throat", (throat.id for throat in station.throats))
    yield from _repeated("line", (line.id for line in station.lines))
    yield from _repeated("route", (route.id for route in station.routes))
    for line in station.lines:
        yield from _unknown(f"line {line.id}", "throat", [line.throat], throats)
        if throat := throats.get(line.throat):
            own = {name for lead in (*throat.leads, throat.circuits) for name in lead} - tracks
            yield from _unknown(f"line {line.id}, in throat {throat.id}", "circuit", line.entry + line.exit, own)
    for throat in station.throats:
        gates = {name for line in station.lines if line.throat == throat.id for name in line.entry + line.exit}
        yield from _leads(throat, tracks, gates)
    for route in station.routes:
        owner = f"route {route.id}"
        yield from _unknown(owner, "line", [route.line], lines)
        yield from _unknown(owner, "track", [route.track], tracks)
        yield from _unknown(owner, "circuit", route.circuits, circuits)
        yield from _repeated(f"{owner}: circuit", route.circuits)
        if route.clear_s is not None and len(route.clear_s) != len(route.circuits):
            yield f"{owner}: clear_s has {len(route.clear_s)} times for {len(route.circuits)} circuits"


def _leads(throat: Throat, tracks: set[str], gates: set[str]) -> Iterator[str]:
    """A misspelt name shows as a loose end."""
    links = [link for lead in throat.leads for link in pairwise(lead)]
    outer, inner = {link[0] for link in links}, {link[1] for link in links}
    for name in sorted(outer & tracks):
        yield f"throat {throat.id}: a lead goes on from track {name}; write each from the outside in, the track last"
    for name in sorted(inner - outer - tracks):
        yield f"throat {throat.id}: {name} is no track, and no lead goes on from it"
    for name in sorted(outer - inner - gates - tracks):
        yield f"throat {throat.id}: no lead and no line reaches circuit {name}"


def _references(case: StationCase, routes: Routes) -> Iterator[str]:
    trains, circuits = {train.id: train for train in case.trains}, circuits_of(case.station)
    yield from _repeated("train", (train.id for train in case.trains))
    for train in case.trains:
        owner = f"train {train.id}"
        yield from _unknown(owner, "line", [train.from_, train.to], routes.lines)
        yield from _unknown(owner, "track", [train.track, *(train.tracks or ())], routes.tracks)
        yield from (f"{owner}: {text}" for text in _working(train, routes))
    for delay in case.delays:
        yield from _unknown("a delay", "train", [delay.train], trains)
        if delay.train in trains and trains[delay.train].time(delay.event) is None:
            yield f"the delay of {delay.train}: the train has no {delay.event}"
    for number, closure in enumerate(case.closures, 1):
        if (closure.track is None) == (closure.circuit is None):
            yield f"closure {number}: name either a track or a circuit"
        elif closure.end <= closure.start:
            yield f"{closure.describe()} must end after it starts"
        yield from _unknown(f"closure {number}", "track", [closure.track], routes.tracks)
        yield from _unknown(f"closure {number}", "circuit", [closure.circuit], circuits)
    for noun, entries in (("actual", case.actuals), ("pin", case.pins)):
        yield from _repeated(f"the {noun} of", (entry.train for entry in entries))
        for entry in entries:
            yield from _unknown(f"{noun}s", "train", [entry.train], trains)
            if entry.train in trains:
                yield from _fixed(f"the {noun} of {entry.train}", entry, trains[entry.train], routes)
    for actual in case.actuals:
        if max(actual.arrival or 0, actual.departure or 0) > case.now:
            yield f"the actual of {actual.train} is later than now, {short_clock(case.now)}; report a delay instead"
        track = actual.track or (trains[actual.train].track if actual.train in trains else None)
        for name in (actual.arrival_route, actual.departure_route):
            if name in routes.by_id and routes.by_id[name].track != track:
                yield f"the actual of {actual.train}: route {name} does not serve track {track}"


def _working(train: Train, routes: Routes) -> Iterator[str]:
    inbound, outbound = (routes.lines.get(train.line(event) or "") for event in EVENTS)
    for event, line, shunts in zip(EVENTS, (inbound, outbound), ("originating", "terminating"), strict=True):
        if train.time(event) is None and (line or train.kind != shunts):
            yield f"it needs a time of {event}; only {shunts} trains that use no line for it can do without"
        if line and line.depot != (train.kind == shunts):
            yield f"{line.id} is {'a' if line.depot else 'no'} depot, so {train.kind} trains have no {event} by it"
    if train.arrival is not None and train.departure is not None:
        if train.departure < train.arrival:
            yield "it leaves before it arrives; after midnight, write hours past 24"
        elif train.kind == "through" and train.departure != train.arrival:
            yield "a through train arrives and leaves at the same time"
    if train.kind == "through" and inbound and outbound and inbound.throat == outbound.throat:
        yield f"a through train cannot come and go by the same throat, {inbound.throat}"
    if train.max_dwell_s is not None and train.max_dwell_s < (train.min_dwell_s or 0):
        yield "max_dwell_s is less than min_dwell_s"


def _fixed(owner: str, entry: Fixed, train: Train, routes: Routes) -> Iterator[str]:
    yield from _unknown(owner, "track", [entry.track], routes.tracks)
    for event in EVENTS:
        yield from _unknown(owner, "route", [entry.route(event)], routes.by_id)
        route = routes.by_id.get(entry.route(event) or "")
        if route and (route.event, route.line) != (event, train.line(event)):
            yield f"{owner}: {route.id} is not a route for this train's {event}"
        if entry.time(event) is not None and train.time(event) is None:
            yield f"{owner}: the train has no {event}"
    if entry.arrival is not None and entry.departure is not None and entry.departure < entry.arrival:
        yield f"{owner}: the departure is before the arrival"


def _tracks(train: Train, known: Known, pin: Fixed | None, routes: Routes) -> Iterator[str]:
    if known.track == "":
        yield f"train {train.id} is in the station by now, so it needs a track"
    elif known.track is not None:
        for event in EVENTS:
            if (line := train.line(event)) and not routes.between(event, line, known.track):
                yield f"train {train.id} is on track {known.track}, which has no {event} route for {line}"
    elif pin and pin.track:
        if cause := unsuitable(train, routes.tracks[pin.track], routes):
            yield f"the pin of {train.id}: track {pin.track} {cause}"
    elif all(unsuitable(train, track, routes) for track in routes.tracks.values()):
        causes: dict[str | None, list[str]] = {}
        for track in routes.tracks.values():
            causes.setdefault(unsuitable(train, track, routes), []).append(track.id)
        told = "; ".join(
            f"{'each of ' * (len(names) > 1)}{', '.join(names)} {cause}" for cause, names in causes.items()
        )
        yield f"no track suits train {train.id}: {told}"


def _standing_together(case: StationCase, known: dict[str, Known]) -> Iterator[str]:
    standing: dict[str, str] = {}
    for name, facts in sorted(known.items(), key=lambda item: item[1].happened.get("arrival", -1)):
        if facts.track is None:
            continue
        if other := standing.get(facts.track):
            yield (
                f"train {name} has reached track {facts.track} by now, {short_clock(case.now)}, but {other} has not"
                f" left it; report {other}'s departure, or {name}'s real track or its delay"
            )
        if "departure" not in facts.happened:
            standing[facts.track] = name
