import pytest

from app.formats.metro.native import parse_metro
from app.metro.case import MeasuredState
from app.metro.checker import broken_rules
from app.metro.controllers import Ordered
from app.metro.simulator import Simulator
from app.metro.snapshot import snapshot_of
from app.metro.system import build_system
from tests.metro.cross import cross, solved


@pytest.mark.parametrize(
    ("limit", "found"), [(10, []), (9, ["train A2 at X on line A down: leaves 10 s early, and the limit is 9 s"])]
)
def test_the_checker_holds_orders_to_the_earliest_departure(limit, found):
    system = build_system(parse_metro(cross(rules={"max_early_s": limit})))
    calls = system.calls
    at_x = next(n for n, call in enumerate(calls) if (call.train, system.platform_of(n).station) == ("A2", "X"))
    # A dwell of 20 s for the planned 30 s.
    start = snapshot_of(system, MeasuredState(now=system.start))
    simulator = Simulator(system, start, Ordered(calls, {at_x: 20}, {}), {})
    simulator.run_through([at_x])
    assert broken_rules(simulator) == found


def test_a_train_that_is_too_early_already_still_gets_advice():
    # A2 reaches X at 07:59:40 and may stand for 30 + 30 s, which is 90 s before its 08:02:10.
    early = {"line": "A", "train": "A2", "station": "P", "departure": "07:58:00"}
    orders = solved(cross(state={"now": "07:59:00", "trains": [early]})).stages[0].orders
    assert [(one.dwell_s, one.delay_s) for one in orders if (one.train, one.station) == ("A2", "X")] == [(60, -90)]
