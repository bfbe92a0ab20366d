import random
from itertools import permutations

import networkx as nx
import pytest

from app.examples.lineplan import beijing_tianjin_baoding
from app.lineplan.case import LinePlanCase
from app.lineplan.evaluator import assess
from app.lineplan.evaluator.failures import in_orders
from app.lineplan.evaluator.figures import paper_balance
from app.lineplan.places import places
from app.railway.errors import BadInputError
from tests.lineplan.networks import flow, fork, line, plan

LINES = [line("fast", "AbC"), line("slow", "ABC"), line("branch", "ABD")]
FLOWS = [
    flow("AC", 100, "fast"),
    flow("AC", 40, "slow"),
    flow("AB", 50, "slow"),
    flow("BC", 20, "slow"),
    flow("CBD", 30, "slow", "branch"),
]
WORKED = plan(LINES, FLOWS)


def test_the_ten_indicators():
    assert assess(fork(), WORKED).indicators.model_dump() == {
        "passenger_km": 19_600,  # 140 x 100 + 50 x 60 + 20 x 40 + 30 x 60
        "seat_km": 28_000,  # 100 x (100 + 100 + 80)
        "empty_seat_km": 8_400,
        "load_factor": 0.7,
        "trains": 3,
        "mean_train_km": 93.333,
        "train_hours": 4.67,  # 280 minutes
        "intermediate_stops": 2,
        "stopping_patterns": 3,
        "nonstop_trains": 1,
    }


def test_the_aims():
    assessed = assess(fork(), WORKED)
    scores = assessed.scores
    assert assessed.broken_rules == []
    # Costs: 280 km x 10 and 8 stops x 50. Time: 19,600 minutes running, 40 x 6 at B and 30 x 30 for changing.
    assert (scores.revenue, scores.cost, scores.profit) == (19_600, 3_200, 16_400)
    assert scores.passenger_hours == round((19_600 + 240 + 900) / 60, 2)
    # Stops 3, 2, 2, 1 of 8 over tracks 2, 4, 2, 2 of 10. The mean is 1.09375, and the squares about it add to 1.07422.
    loads = [(found.station, found.load) for found in assessed.stations]
    assert loads == [("A", 1.875), ("C", 1.25), ("B", 0.625), ("D", 0.625)]
    assert scores.load_spread == pytest.approx((1.07421875 / 3) ** 0.5, abs=1e-6)
    assert scores.paper_balance == pytest.approx(1 - scores.load_spread / 1.25, abs=1e-6)
    # All 250 would pay 20,600 and take 20,600 minutes; 10 stay behind.
    aims = (20_600 - 16_400) / 20_600 + 1_140 / 20_600 + scores.load_spread + 10 * 10 / 250
    assert scores.objective == pytest.approx(aims, abs=1e-6)


def test_the_first_column_of_the_papers_table_6():
    # 103 trains of 175 km and one of 187 make the paper's 18,212 train-km.
    sections = [{"from": "A", "to": "B", "length_km": 175}, {"from": "B", "to": "C", "length_km": 12}]
    case = LinePlanCase.model_validate({"stations": [{"id": name} for name in "ABC"], "sections": sections})
    riding = plan([line("1", "AB", 103), line("2", "ABC")], [flow("AB", 12_156_035 / 175, "1")])
    found = assess(case, riding).indicators
    assert (found.passenger_km, found.seat_km, found.empty_seat_km) == (12_156_035, 20_033_200, 7_877_165)
    assert (found.load_factor, found.trains, found.mean_train_km, found.train_hours) == (0.6068, 104, 175.115, 60.71)


def test_the_papers_figure_can_reward_imbalance():
    nearly_even, one_swamped = [1 + step / 1000 for step in range(11)], [1] * 10 + [50]
    assert [round(paper_balance(loads), 2) for loads in (nearly_even, one_swamped, [1, 1])] == [0.67, 0.70, 1]


def test_betweenness_ranks_as_in_the_papers_table_7():
    found = sorted(places(beijing_tianjin_baoding()), key=lambda place: -place.betweenness)
    assert [place.station for place in found[:2]] == ["北京", "霸州西"]
    assert {place.station for place in found[-2:]} == {"廊坊", "武清"}


def test_unserved_pairs_have_a_cause():
    found = assess(fork(), plan(LINES[:2], FLOWS[:4])).unserved
    assert [(pair.label, pair.passengers, pair.cause) for pair in found] == [
        ("C–D", 30, "no_service"),
        ("A–C", 10, "no_seat"),
    ]


def test_the_busier_direction_counts():
    assert assess(fork({"AC": 60, "CA": 90}), plan(LINES[:1], [flow("AC", 90, "fast")])).unserved == []


@pytest.mark.parametrize(
    ("case", "given", "broken"),
    [
        (fork(fleet=2), WORKED, "3 trains run, and the fleet is 2"),
        (fork(stations={"D": {"turns": False}}), WORKED, "line branch ends at D, which cannot turn trains"),
        (fork(stations={"B": {"least_trains": 3}}), WORKED, "station B needs 3 trains and has 2"),
        (fork(sections={"AB": {"most_trains": 2}}), WORKED, "section A–B takes 2 trains and has 3"),
        (fork(sections={"BD": {"least_trains": 2}}), WORKED, "section B–D needs 2 trains and has 1"),
        (fork(min_load_factor=0.1), WORKED, "line branch has a load factor of 7.5%, outside 10.0% to 100.0%"),
        (fork(max_load_factor=0.95), WORKED, "line fast has a load factor of 100.0%, outside 0.0% to 95.0%"),
        (
            fork(),
            plan(LINES, [flow("AB", 5, "fast")]),
            "passengers A–B get on or off line fast at B, where it does not stop",
        ),
        (fork(), plan(LINES, [flow("CB", 21, "slow")]), "B–C: 21 passengers are carried, and 20 want to travel"),
        (
            fork(),
            plan(LINES, [flow("AC", 60, "slow"), flow("AB", 41, "slow")]),
            "line slow has 101 passengers for 100 seats on A–B",
        ),
    ],
)
def test_each_rule(case, given, broken):
    assert assess(case, given).broken_rules == [broken]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (plan([line("x", "AC")]), "line x: no section joins A and C"),
        (plan([line("x", "ABc") | {"stops": ["A", "B"]}]), "line x: its stops must be on its route"),
        (plan([line("x", "ABA")]), "line x: it comes to A twice"),
        (plan(LINES, [flow("AD", 1, "slow")]), "line slow does not reach D"),
        (plan(LINES, [flow("AC", 1, "slow", "fast")]), "give one line, or two and another station"),
    ],
)
def test_a_plan_without_a_meaning_is_refused(given, cause):
    with pytest.raises(BadInputError, match=cause):
        assess(fork(), given)


def test_failures_by_load():
    # A fails first and takes every train with it, but B, C and D stay joined: 3 pairs of 6. Then C leaves B and D.
    curves = assess(fork(), WORKED).failures_by_load
    assert curves.reachability == [1, 0.5, 0.1667, 0, 0]
    assert curves.service_loss == [0, 1, 1, 1, 1]


def test_random_failures_approach_the_mean_of_all_orders():
    # One failure loses 3, 2, 2 or 1 of the 3 trains. It leaves 3 pairs of 6; only without B is there just A and C.
    exact = in_orders(WORKED, list(permutations("ABCD")))
    assert (exact.service_loss[1], exact.reachability[1]) == (0.6667, round(10 / 24, 4))
    sampled = [assess(fork(failure_samples=2000, failure_seed=seed), WORKED).failures_at_random for seed in (1, 1, 2)]
    assert sampled[0] == sampled[1] != sampled[2]
    assert sampled[0].reachability == pytest.approx(exact.reachability, abs=0.02)


def test_reachability_agrees_with_removing_stations_one_by_one():
    case = beijing_tianjin_baoding()
    order = random.Random(1).sample([station.id for station in case.stations], 11)
    service = nx.compose_all(nx.path_graph(each.stops) for each in case.current.lines)
    parts = [nx.connected_components(service.subgraph(order[failed:])) for failed in range(12)]
    expected = [round(sum(len(part) * (len(part) - 1) for part in left) / 110, 4) for left in parts]
    assert in_orders(case.current, [order]).reachability == expected
