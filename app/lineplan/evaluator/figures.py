"""The aims, the indicators, and the loads of lines, stations and sections."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import stdev

from app.lineplan.evaluator.traffic import TOLERANCE, Traffic
from app.lineplan.result import Indicators, LineFigures, Scores, SectionLoad, StationLoad, Unserved


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 0


def station_loads(traffic: Traffic) -> list[StationLoad]:
    stops, tracks = traffic.stopping.total(), sum(station.tracks for station in traffic.case.stations)
    loads = [
        StationLoad(station=station.id, trains=trains, load=_share(trains * tracks, stops * station.tracks))
        for station in traffic.case.stations
        for trains in [traffic.stopping[station.id]]
    ]
    return sorted(loads, key=lambda found: -found.load)


def paper_balance(loads: Sequence[float]) -> float:
    """The paper's formula divides by zero where all loads are equal; that is taken as perfect balance."""
    return 1 - _share(stdev(loads), max(loads) - min(loads))


def scores(traffic: Traffic, loads: Sequence[float]) -> Scores:
    case, settings, weights = traffic.case, traffic.case.settings, traffic.case.weights
    km, seconds = traffic.shortest("km"), traffic.shortest("s")
    lines, flows, pairs = traffic.lines.values(), traffic.flows, traffic.pairs.values()
    demand, carried = sum(pair.passengers for pair in pairs), sum(flow.passengers for flow in flows)
    changing = sum(flow.passengers for flow in flows if flow.change_at)

    revenue = settings.fare_per_km * sum(flow.passengers * km[flow.from_][flow.to] for flow in flows)
    all_fares = settings.fare_per_km * sum(pair.passengers * km[pair.from_][pair.to] for pair in pairs)
    cost = settings.cost_per_train_km * sum(line.trains * traffic.length_km(line) for line in lines)
    cost += settings.cost_per_stop * traffic.stopping.total() + settings.cost_per_line * traffic.patterns()

    taken_s = sum(case.run_s(section) * people for line in lines for section, people in traffic.loads(line))
    taken_s += settings.stop_s * traffic.stops_sat_through + settings.change_s * changing
    lost_s = taken_s - sum(flow.passengers * seconds[flow.from_][flow.to] for flow in flows)
    fastest_s = sum(pair.passengers * seconds[pair.from_][pair.to] for pair in pairs)

    spread, balance = stdev(loads), paper_balance(loads)
    objective = (
        weights.profit * _share(all_fares - revenue + cost, all_fares)
        + weights.time * _share(lost_s, fastest_s)
        + weights.balance * (spread if weights.balance_figure == "spread" else 1 - balance)
        + weights.unserved * _share(demand - carried, demand)
    )
    return Scores(
        objective=round(objective, 7),
        profit=round(revenue - cost, 2),
        revenue=round(revenue, 2),
        cost=round(cost, 2),
        passenger_hours=round(taken_s / 3600, 2),
        load_spread=round(spread, 6),
        paper_balance=round(balance, 6),
        demand=round(demand, 2),
        carried=round(carried, 2),
        changing=round(changing, 2),
    )


def indicators(traffic: Traffic) -> Indicators:
    lines = traffic.lines.values()
    trains = sum(line.trains for line in lines)
    train_km = sum(line.trains * traffic.length_km(line) for line in lines)
    passenger_km = sum(traffic.mean_on_board(line) * traffic.length_km(line) for line in lines)
    seat_km = train_km * traffic.case.settings.seats
    return Indicators(
        passenger_km=round(passenger_km, 1),
        seat_km=round(seat_km, 1),
        empty_seat_km=round(seat_km - passenger_km, 1),
        load_factor=round(_share(passenger_km, seat_km), 4),
        trains=trains,
        mean_train_km=round(_share(train_km, trains), 3),
        train_hours=round(sum(line.trains * traffic.running_s(line) for line in lines) / 3600, 2),
        intermediate_stops=traffic.stopping.total() - 2 * trains,
        stopping_patterns=traffic.patterns(),
        nonstop_trains=sum(line.trains for line in lines if len(line.stops) == 2),
    )


def lines(traffic: Traffic) -> list[LineFigures]:
    return [
        LineFigures(
            **line.model_dump(),
            length_km=round(traffic.length_km(line), 3),
            journey_s=round(traffic.running_s(line) + traffic.case.settings.stop_s * (len(line.stops) - 2)),
            load_factor=round(traffic.mean_on_board(line) / traffic.seats(line), 4),
            fullest=round(max(traffic.on_board[line.id]) / traffic.seats(line), 4),
        )
        for line in traffic.lines.values()
    ]


def sections(traffic: Traffic) -> list[SectionLoad]:
    people: dict[frozenset[str], float] = defaultdict(float)
    for line in traffic.lines.values():
        for section, on_board in traffic.loads(line):
            people[section.ends] += on_board
    return [
        SectionLoad(
            from_=section.from_,
            to=section.to,
            passengers=round(people[section.ends], 2),
            trains=traffic.running[section.ends],
        )
        for section in traffic.case.sections
    ]


def unserved(traffic: Traffic) -> list[Unserved]:
    """The most passengers first."""
    direct: dict[str, set[str]] = defaultdict(set)
    for line in traffic.lines.values():
        for stop in line.stops:
            direct[stop].update(line.stops)
    left = [
        Unserved(
            from_=pair.from_,
            to=pair.to,
            passengers=round(short, 2),
            cause="no_seat" if direct[pair.from_] & direct[pair.to] else "no_service",
        )
        for ends, pair in traffic.pairs.items()
        if (short := pair.passengers - traffic.carried.get(ends, 0)) > TOLERANCE
    ]
    return sorted(left, key=lambda pair: -pair.passengers)
