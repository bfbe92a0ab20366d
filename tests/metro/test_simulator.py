from dataclasses import replace

import pytest

from app.formats.metro.native import parse_metro
from app.metro.case import MeasuredState
from app.metro.checker import broken_rules
from app.metro.closed_loop import in_period, run_period
from app.metro.controllers import NoControl, Ordered, Recovery
from app.metro.simulator import Simulator, Upset, draw_upsets
from app.metro.snapshot import snapshot_of
from app.metro.system import build_system
from app.railway.budget import Budget
from app.railway.clock import parse_clock
from tests.metro.cross import cross, solved


def prepared(raw):
    system = build_system(parse_metro(raw))
    return system, snapshot_of(system, MeasuredState(now=system.start))


def call(system, train, station):
    found = (n for n, one in enumerate(system.calls) if (one.train, system.platform_of(n).station) == (train, station))
    return next(found)


def finished(system, start, controller, upsets):
    simulator = Simulator(system, start, controller, upsets)
    simulator.run_through(in_period(system))
    return simulator


def test_two_lines_as_worked_out_on_paper():
    # A1 and B1 are the day's first trains, and empty. Each later train finds 300 s of arrivals.
    # P, 0.4/s:  A2 finds 120, leaves 20; they waited 0.4 × 300² / 2 = 18,000 s. A3 finds 140, leaves 40; 24,000 s.
    # R, 0.2/s:  B2 and B3 each take 60; 9,000 s each.
    # X on A:    50 of 100 alight, and 30 of them reach B at 08:01:40 + 60 s, 10 s after B2 has left.
    # X on B, 0.1/s: B2 takes 30; 4,500 s. B3 finds 30 + 30, has room for 40, leaves 20; 4,500 + 30 × 290 = 13,200 s.
    # That is 77,700 s for 2 × (120 + 60 + 30) + 30 = 450 people.
    # Eight runs carry 100 + 50 + 100 + 50 + 60 + 90 + 60 + 100 = 610 people: (800 + 61) t × 0.04 = 34.44 kWh.
    # Each is 130 s from arrival to arrival: (8 × 36 + 61) kW × 130 s = 12.603 kWh.
    run = solved(cross()).runs[0]
    paths = {path.train: path for path in run.trains}
    assert (paths["A3"].waiting, paths["A3"].load, paths["A3"].left_behind) == ([140, 0, 0], [100, 50, 0], [40, 0, 0])
    assert (paths["B2"].load, paths["B3"].load, paths["B3"].left_behind) == ([60, 90, 0], [60, 100, 0], [0, 20, 0])
    figures = run.figures
    assert (figures.deviation_s, figures.passengers, figures.left_behind) == (0, 450, 80)
    assert figures.waiting_s == pytest.approx(77_700 / 450, abs=1e-3)
    assert (figures.auxiliary_kwh, figures.energy_kwh) == pytest.approx((12.603, 47.043), abs=1e-3)
    assert figures.cost == pytest.approx(2 * 77_700 / 60 + 20 * 47.043, abs=0.02)


@pytest.mark.parametrize(
    ("lost", "dwell", "profile", "late_at_the_end"),
    # The dwell may be cut from 30 s to 15 s, and the fast profile wins 10 s. At the end, 15 s more come off the dwell.
    [(0, 30, 1, 0), (12, 18, 1, 0), (20, 15, 0, 0), (60, 15, 0, 20)],
)
def test_the_rule_does_what_it_takes_to_be_on_time_and_no_more(lost, dwell, profile, late_at_the_end):
    system, start = prepared(cross())
    log = finished(system, start, Recovery(system.calls), {call(system, "A2", "P"): Upset(run_s=lost)}).log
    middle, end = call(system, "A2", "X"), call(system, "A2", "Q")
    assert (log.ordered_dwell_s[middle], log.profile[middle]) == (dwell, profile)
    assert log.departure[end] - system.calls[end].departure == late_at_the_end


def test_a_train_waits_outside_the_station_and_then_for_its_headway():
    # A2 loses 400 s and leaves X at 08:08:50. A3 may arrive 45 s later, and leave 120 s later.
    system, start = prepared(cross())
    log = finished(system, start, NoControl(system.calls), {call(system, "A2", "P"): Upset(run_s=400)}).log
    follower = call(system, "A3", "X")
    assert (log.arrival[follower], log.departure[follower]) == (parse_clock("08:09:35"), parse_clock("08:10:50"))


def test_a_train_that_ends_short_leaves_its_through_passengers_for_the_next():
    raw = cross()
    del raw["lines"][0]["trips"][1]["departures"][2]
    # A2 brings 100 to X, where 50 alight anyway. A3 arrives with 100, sets down 50, and takes the other 50 on.
    assert next(path for path in solved(raw).runs[0].trains if path.train == "A3").load == [100, 100, 0]


@pytest.mark.parametrize("seed", range(3))
def test_passengers_are_conserved_in_an_overloaded_network(city, seed):
    city["demand"]["scale"], city["disturbances"]["rate"] = 1.3, 0.4
    system, start = prepared(city)
    simulator = finished(system, start, Recovery(system.calls), draw_upsets(system, seed))
    before, after = start.passengers, simulator.passengers
    spans = zip(system.arrivals_per_s, before.counted_at, after.counted_at, strict=True)
    came = sum(rate * (last - first) for rate, first, last in spans)
    assert before.present() + came == pytest.approx(after.present() + after.exited - before.exited)
    assert sum(boarding.left_behind for boarding in simulator.log.boarding.values()) > 1000
    assert max(boarding.load for boarding in simulator.log.boarding.values()) == pytest.approx(1700)


def test_a_controller_sees_only_the_time_lost_so_far():
    # A2 leaves P at 08:00:00, and stops for 80 s when it is halfway, at 08:00:50.
    system, start = prepared(cross())
    simulator = Simulator(system, start, NoControl(system.calls), {call(system, "A2", "P"): Upset(0, 80, 0.5)})
    seen = []
    for time in ("08:00:40", "08:01:20", "08:02:30"):
        simulator.run_until(parse_clock(time))
        seen.append(simulator.snapshot().lost_s[call(system, "A2", "X")])
    assert seen == [0, 30, 80]


def test_advice_does_not_depend_on_disturbances_that_are_still_to_come(city):
    system, start = prepared(city)
    upsets = draw_upsets(system, 1)
    later = {number for number in upsets if system.calls[number].departure > system.start + 300}
    calm = {number: upset for number, upset in upsets.items() if number not in later}
    one, other = (run_period(system, start, given, "optimised", Budget(3600)).stages for given in (upsets, calm))
    assert [stage.orders for stage in one[:3]] == [stage.orders for stage in other[:3]]
    assert one[4].orders != other[4].orders


def test_a_loop_keeps_its_trains_and_their_passengers(city):
    ring = [path for path in solved(city).runs[0].trains if path.line == "Ring"]
    assert any(path.stations[at : at + 2] == [10, 0] for path in ring for at in range(len(path.stations)))
    assert any(path.stations[at : at + 2] == [0, 10] for path in ring for at in range(len(path.stations)))
    assert min(load for path in ring for load in path.load) > 0


def test_the_checker_refuses_a_dwell_past_its_limit():
    system, start = prepared(cross())
    for dwell, broken in ((60, False), (61, True), (15, False), (14, True)):
        simulator = finished(system, start, Ordered(system.calls, {call(system, "A2", "X"): dwell}, {}), {})
        assert bool(broken_rules(simulator)) == broken


@pytest.mark.parametrize(
    ("fault", "words"),
    [("headway", "minimum is 120 s"), ("run", "needs 100 s"), ("load", "holds 100"), ("lost", "not accounted")],
)
def test_the_checker_finds_a_log_that_breaks_a_rule(fault, words):
    system, start = prepared(cross())
    simulator = finished(system, start, NoControl(system.calls), {})
    assert broken_rules(simulator) == []
    log, number = simulator.log, call(system, "A2", "Q")
    if fault == "headway":
        log.departure[number] += 181
    elif fault == "run":
        log.arrival[number] -= 1
    elif fault == "load":
        log.boarding[number] = replace(log.boarding[number], load=101)
    else:
        simulator.passengers.left[0] -= 1
    assert words in "\n".join(broken_rules(simulator))
