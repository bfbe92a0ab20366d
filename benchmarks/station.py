"""Solves one public in-station dispatching instance: python -m benchmarks.station INSTANCE ANSWER SECONDS.

The instance becomes an ordinary platforming case with listed routes. No train has a planned track, so the front is a
single point.
"""

import argparse
import json
from pathlib import Path

from app.platforming.case import Policy, StationCase, Train, TrainKind
from app.platforming.result import Front
from app.platforming.solve import solve
from app.platforming.station import Line, Route, Rules, Station, Throat, Track
from app.railway.budget import Budget
from benchmarks.common import Json

KINDS: dict[str, TrainKind] = {
    "pass": "stopping",
    "origin": "originating",
    "vanish": "terminating",
    "dest": "terminating",
}
ONLY_CIRCUITS = Rules(headway_s=0, track_clearance_s=0, arrival_lock_ahead_s=0, departure_lock_ahead_s=0)


def run_in_s(route: Json) -> int:
    """From the start to the stop on the platform."""
    return int(next((lock for _, lock, _, part in route["circuits"] if part == "out"), route["run_s"]))


def halves(kind: str, route: Json) -> list[Route]:
    """The route in and the route out. The platform's own circuits are the track, which a route in locks anyway."""
    circuits, run_in, track = route["circuits"], run_in_s(route), route["platform"]
    inward = {name: release for name, _, release, part in circuits if part == "in" and release}
    outward = {name: release - run_in for name, _, release, part in circuits if part == "out"}
    stands = max(release for _, _, release, part in circuits if part == "stand")
    found = []
    if kind != "origin":
        line = circuits[0][0]
        found.append(
            Route(
                id=f"{line}>{track}",
                event="arrival",
                line=line,
                track=track,
                run_s=run_in,
                circuits=list(inward),
                clear_s=list(inward.values()),
            )
        )
    if outward:
        line = f"{circuits[-1][0]} ({kind})"
        found.append(
            Route(
                id=f"{track}>{line}",
                event="departure",
                line=line,
                track=track,
                run_s=route["run_s"] - run_in,
                track_clear_s=stands - run_in,
                circuits=list(outward),
                clear_s=list(outward.values()),
            )
        )
    return found


def as_case(instance: Json) -> StationCase:
    routes: dict[str, Route] = {}
    trains = []
    for train in instance["trains"]:
        kind, first = train["kind"], train["routes"][0]
        own = [half for route in train["routes"] for half in halves(kind, route)]
        if len({(route["min_dwell_s"], route["run_s"]) for route in train["routes"]}) > 1 or any(
            routes.setdefault(route.id, route) != route for route in own
        ):
            raise ValueError(f"{train['id']}: its routes differ in ways that a platforming case cannot state")
        lines, dwell = {route.event: route.line for route in own}, first["min_dwell_s"]
        arrival = train["earliest_s"] + run_in_s(first)
        trains.append(
            Train(
                id=train["id"],
                kind=KINDS[kind],
                arrival=None if kind == "origin" else arrival,
                departure=None if kind == "dest" else arrival + dwell,
                from_=lines.get("arrival"),
                to=lines.get("departure"),
                track=first["platform"] if kind == "origin" else None,
                tracks=[route["platform"] for route in train["routes"]],
                min_dwell_s=dwell,
                max_dwell_s=dwell if kind == "vanish" else None,
            )
        )
    station = Station(
        id="station",
        tracks=[Track(id=name) for name in sorted({route.track for route in routes.values()})],
        throats=[Throat(id="all", end="up", circuits=sorted({c for route in routes.values() for c in route.circuits}))],
        lines=[Line(id=name, throat="all") for name in sorted({route.line for route in routes.values()})],
        routes=list(routes.values()),
        rules=ONLY_CIRCUITS,
    )
    return StationCase(station=station, trains=trains, policy=Policy(keep_order=True, delay="last"))


def as_answer(instance: Json, front: Front) -> Json:
    moves = []
    for train, stay in zip(instance["trains"], front.plan(-1), strict=True):
        route = next(route for route in train["routes"] if route["platform"] == stay.track)
        start = stay.departure if stay.arrival is None else stay.arrival - run_in_s(route)
        dwell = (
            route["min_dwell_s"] if stay.arrival is None or stay.departure is None else stay.departure - stay.arrival
        )
        moves.append({"id": train["id"], "route": route["id"], "start_s": start, "dwell_s": dwell})
    return {"trains": moves, "proved": front.complete}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("answer", type=Path)
    parser.add_argument("seconds", type=float)
    options = parser.parse_args()
    budget, instance = Budget(options.seconds), json.loads(options.instance.read_bytes())
    options.answer.write_text(json.dumps(as_answer(instance, solve(as_case(instance), budget))))


if __name__ == "__main__":
    main()
