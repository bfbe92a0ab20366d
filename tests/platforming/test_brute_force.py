"""The exact front against trying everything, minute by minute, with rules written afresh from the manual."""

from bisect import bisect_left
from itertools import product
from random import Random

import pytest

from app.platforming.staircase import frontier
from tests.platforming import tiny

HORIZON, MINUTES = 35, 70
RESOURCES = {}
TRACKS = ["1", "2", "III"]
INNER = {"1": "2", "2": "23", "III": "3"}
GATES = {"W": "w1", "D": "d1", "E": "e1", "F": "f1"}
WAYS = {
    "through": ["WE", "EW", "WF"],
    "stopping": ["WE", "FW", "WF"],
    "turning": ["EE", "EF", "WW"],
    "originating": ["DE", "DW"],
    "terminating": ["ED", "WD"],
}


def random_case(seed):
    random, trains = Random(seed), []
    for number in range(random.choice([3, 3, 4])):
        kind = random.choice(list(WAYS))
        arrival = random.randint(10, 22)
        dwell = 0 if kind == "through" else random.randint(2, 6)
        track = "III" if kind == "through" else random.choice(TRACKS)
        extra = {"water": True} if kind != "through" and random.random() < 0.1 else {}
        trains.append(
            tiny.train(f"T{number}", random.choice(WAYS[kind]), arrival, arrival + dwell, track, kind, **extra)
        )
    closed = random.choice([{"track": random.choice(TRACKS)}, {"circuit": random.choice(["w2", "e3", "e1"])}, None])
    return tiny.case(
        *trains,
        layout=tiny.station(
            {"release": random.choice(["sectional", "whole"])},
            separations=[{"shunts": ["1", "2"], "trains": ["III"]}] * random.randint(0, 1),
        ),
        delays=[{"train": "T0", "delay_s": 60 * random.randint(0, 6)}],
        closures=[closed | {"start": 60 * 14, "end": 60 * 20}] if closed else [],
        policy={
            "dwell": random.choice(["planned", "minimum"]),
            "keep_order": random.random() < 0.3,
            "track_change": random.choice([[5, 10], [5, 100], [3, 4]]),
            **dict.fromkeys(["min_turn_s", "min_origin_s", "min_terminus_s"], 180),
        },
    )


def cells(start, end, *names):
    """Some minutes of some resources, as bits."""
    return sum(((1 << end) - (1 << start)) << MINUTES * RESOURCES.setdefault(name, len(RESOURCES)) for name in names)


def move(case, line, track, inner, time, arrives):
    """What it holds, the margin that it needs, and what it threatens by shunting out."""
    side, shunt = "w" if line in "WD" else "e", line == "D"
    first, second = [GATES[line], side + inner][:: 1 if arrives else -1]
    start, whole = time - 2 * arrives, case.station.rules.release == "whole"
    locked = start - (not shunt)
    held = cells(locked, start + 1 + whole, first) | cells(locked, start + 2, second)
    if shunt:
        guarded = case.station.separations and track != "III"
        reached = [(side, other) for other in TRACKS if not (guarded and other == "III")]
        return held, 0, cells(start, time, first, second, *reached) * arrives
    margin = cells(time - (4 if arrives else 2), time, first, second, (side, track))
    return held | cells(time, time + 2, (side, arrives)), margin, 0


def candidates(case, train, most_delay):
    due_in, due_out = train.arrival // 60, train.departure // 60
    late, planned = sum(delay.delay_s // 60 for delay in case.delays if delay.train == train.id), due_out - due_in
    fixed = case.policy.dwell == "planned" or train.kind == "through"
    least = planned if fixed else min(planned, 2 if train.kind == "stopping" else 3)
    closed = sum(cells(c.start // 60, c.end // 60, c.track or c.circuit) for c in case.closures)
    found = []
    for track in ["III"] if train.kind == "through" else ["1"] if train.water else TRACKS:
        moved = abs(TRACKS.index(track) - TRACKS.index(train.track))
        penalty = case.policy.track_change[moved - 1] if moved else 0
        ins, outs = (
            [
                (t, move(case, line, track, inner, t, arrives))
                for t in range(due, due + HORIZON)
                for inner in INNER[track]
            ]
            for line, due, arrives in ((train.from_, due_in + late, True), (train.to, due_out, False))
        )
        for (arrival, inward), (departure, outward) in product(ins, outs):
            delay, dwell = arrival - due_in + departure - due_out, departure - arrival
            if delay <= most_delay and (dwell == least if fixed else dwell >= least):
                held, margin, shunting = (a | b for a, b in zip(inward, outward, strict=True))
                if not (held | cells(arrival - (2 if train.from_ == "D" else 3), departure, track)) & closed:
                    found.append(
                        (delay, penalty, arrival, held | cells(arrival - 3, departure, track), margin, shunting)
                    )
    return sorted(found)


def brute_force(case, claimed):
    """It looks only for plans as good as a claimed point, or beyond them all, and has to find each for itself."""
    best, most_delay = [(penalty, delay + 0.5) for penalty, delay in claimed], claimed[0][1] + 4

    def allowed(penalty):
        return min((d for p, d in best if p <= penalty), default=most_delay)

    def place(left, penalty, delay, last_arrivals):
        """`left` has, for each train still to place, its line and the candidates that fit so far, least late first."""
        if not left:
            best[:] = frontier([*best, (penalty, delay)])
            return
        (line, own), *rest = left
        ahead = delay + sum(fitting[0][0] for _, fitting in rest)
        for d, p, arrival, held, margin, shunting in own:
            spare = allowed(penalty + p) - ahead - d
            if spare <= 0 or (case.policy.keep_order and line != "D" and arrival < last_arrivals.get(line, 0)):
                continue
            then = []
            for other, fitting in rest:
                soon = fitting[: bisect_left(fitting, (fitting[0][0] + spare,))]
                then.append((other, [c for c in soon if not (c[3] & held or c[4] & shunting or c[5] & margin)]))
            if all(fitting for _, fitting in then):
                place(then, penalty + p, delay + d, last_arrivals | {line: arrival})

    in_order = sorted(case.trains, key=lambda t: t.arrival + sum(d.delay_s for d in case.delays if d.train == t.id))
    place([(train.from_, candidates(case, train, most_delay)) for train in in_order], 0, 0, {})
    return best


@pytest.mark.parametrize("seed", range(30))
def test_the_front_is_that_of_brute_force(seed):
    case = random_case(seed)
    front = tiny.solved(case)
    assert tiny.measures(front) == brute_force(case, tiny.measures(front))
    assert front.complete
    assert all(point.proved for point in front.points)


@pytest.mark.parametrize("seed", range(4))
def test_no_whale_beats_the_exact_front(seed):
    case = random_case(seed)
    exact = tiny.measures(tiny.solved(case))
    assert frontier(exact + tiny.measures(tiny.solved(case, "whale"))) == exact
