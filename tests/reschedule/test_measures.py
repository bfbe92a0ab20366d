"""Each measure and kind of disruption on a case whose optimum is worked out beside it. `tiny` describes the line."""

import pytest

from app.reschedule.solve import METHODS
from tests.tiny import blockage, closure, delay, railway, restriction, solved, times, track_ids, tracks, train

D1, D2 = train("D1", "08:00"), train("D2", "08:10", tracks="212")
CAPPED = {"max_extra_run_s": 0}


@pytest.fixture(params=["hybrid", "whole", "two-stage"])
def best(request):
    def solve(raw):
        plan = solved(raw, request.param)
        assert (plan.status, plan.lower_bound) == ("optimal", plan.cost)
        return plan

    return solve


@pytest.mark.parametrize("method", METHODS)
def test_retiming_behind_a_blockage(method):
    plan = solved(railway(D1, disruptions=[blockage("AB", "07:50", "08:20")]), method)
    assert (times(plan, "D1"), plan.cost) == (["08:20", "08:31", "08:31", "08:42"], 4 * 20)


def test_a_holding_stop(best):
    # Held at B: 1 + 49 + 50, against 4 × 49 for waiting at A.
    plan = best(railway(D1, disruptions=[blockage("BC", "08:00", "09:00")], policy=CAPPED))
    assert (times(plan, "D1"), plan.cost) == (["08:00", "08:12", "09:00", "09:12"], 100)


def test_reordering_by_priority(best):
    raw = railway(D1, D2 | {"priority": 3}, disruptions=[blockage("AB", "07:50", "08:20")])
    plan = best(raw)
    assert (times(plan, "D2")[0], times(plan, "D1")[0], plan.cost) == ("08:20", "08:23", 3 * 40 + 92)
    assert times(solved(raw, "fcfs"), "D1")[0] == "08:20"


def test_a_closed_track_is_swapped_for_another(best):
    plan = best(railway(D1, disruptions=[closure("B", "1", "08:00", "09:00")]))
    assert (track_ids(plan, "D1"), plan.cost) == ("131", 1)


@pytest.mark.parametrize("only_when_full", [False, True])
def test_an_opposite_track_holds_a_second_train(best, only_when_full):
    fields = {"disruptions": [blockage("BC", "08:00", "09:00")], "stations": {"B": tracks("down", "up")}}
    window = {"opposite_tracks": {"until": "10:00", "only_when_full": only_when_full}}
    # One train costs 100. The other waits on track 2 for 1 + 42 + 43 + 11, or else at A for 40 + 41 + 43 + 44.
    plan = best(railway(D1, D2, policy=CAPPED | window, **fields))
    assert (plan.cost, plan.explanation.figures.opposite_tracks) == (197, 1)
    assert best(railway(D1, D2, policy=CAPPED, **fields)).cost == 268


def test_only_when_full_keeps_a_train_on_its_own_side(best):
    # Track 3 is free, so track 2 is forbidden although it costs no more.
    weights = {"weights": {"opposite_track": 0}, "opposite_tracks": {"until": "10:00", "only_when_full": True}}
    raw = railway(D1, disruptions=[closure("B", "1", "08:00", "09:00")], policy=weights)
    assert track_ids(best(raw), "D1") == "131"


def shuttle(**fields):
    return railway(
        train("D1", "08:00", unit_type="x", next="U1"),
        train("D2", "08:05", tracks="212", unit_type="x", next="U2"),
        train("U1", "08:45", "CBA", tracks="321", unit_type="x"),
        train("U2", "09:45", "CBA", tracks="421", unit_type="x"),
        **fields,
    )


def test_swapping_units(best):
    plan = best(shuttle(disruptions=[delay("D1", "A", "departure", 30)]))
    units = {run.id: run.worked_by.train for run in plan.trains}
    assert (units["U1"], units["U2"], plan.cost) == ("D2", "D1", 4 * 30 + 4)


def test_calling_out_a_spare(best):
    late = [delay("D1", "A", "departure", 30), delay("D2", "A", "departure", 30)]
    plan = best(shuttle(disruptions=late, stations={"C": {"spare_units": {"x": 1}}}))
    assert (plan.trains_by_id()["U1"].worked_by.source, plan.cost) == ("spare", 8 * 30 + 2)


def test_cancelling_a_train_and_the_one_that_needs_its_unit(best):
    trains = D1 | {"next": "U1"}, train("U1", "08:45", "CBA", tracks="121")
    fields = {"disruptions": [blockage("AB", "07:50", "12:00")], "policy": {"weights": {"cancelled_call": 100}}}
    plan = best(railway(*trains, **fields))
    assert ([run.cancelled for run in plan.trains], plan.cost) == ([True, True], 601)
    assert not any(run.cancelled for run in best(railway(*trains, **fields | {"policy": {"cancel": False}})).trains)


def test_a_speed_restriction_is_run_through_or_waited_out(best):
    assert times(best(railway(D1, disruptions=[restriction("BC", "08:00", "09:00", 60)])), "D1")[-1] == "08:32"
    assert times(best(railway(D1, disruptions=[restriction("BC", "08:00", "08:12", 30)])), "D1")[-1] == "08:23"


def test_a_one_way_blockage_leaves_the_other_way_alone(best):
    raw = railway(
        D1, train("U1", "08:00", "CBA", tracks="222"), disruptions=[blockage("AB", "07:50", "08:20", direction="down")]
    )
    assert (times(best(raw), "U1"), best(raw).cost) == (["08:00", "08:11", "08:11", "08:22"], 80)


def test_a_train_runs_ahead_of_an_announced_blockage_if_it_can_clear_it(best):
    plan = best(railway(D1, D2, disruptions=[blockage("AB", "08:11", "08:40")]))
    assert (times(plan, "D1")[0], times(plan, "D2")[0], plan.cost) == ("08:00", "08:40", 120)


def test_trains_cross_at_a_station_on_single_track(best):
    # D1 reaches B at 08:26 at best and C at 08:37. U1 waits at C until 08:39: 60 + 4 × 14. Better, it leaves on time,
    # passes B at 08:36 and D1 waits there until 08:38: 15 + 16 + 27 + 28.
    up = train("U1", "08:25", "CBA", tracks="222")
    plan = best(railway(D1, up, single=True, disruptions=[delay("D1", "A", "departure", 15)], policy=CAPPED))
    assert (times(plan, "D1"), plan.cost) == (["08:15", "08:27", "08:38", "08:50"], 86)


def test_without_stabling_a_late_unit_keeps_the_next_train_off_its_track(best):
    trains = D1 | {"next": "U1"}, train("U1", "08:40", "CBA", tracks="121"), train("D2", "08:25")
    stations = {"C": tracks("both") | {"stabling": False}}
    # U1 leaves 20 min late at 09:00, so D2 cannot be in before 09:02, 15 min late.
    late, policy = [delay("U1", "C", "departure", 20)], {"max_extra_run_s": 3600}
    plan = best(railway(*trains, stations=stations, disruptions=late, policy=policy))
    assert (times(plan, "D2")[-1], plan.cost) == ("09:02", 80 + 15)


def test_a_reversal_on_single_track_keeps_the_opposing_headway_to_itself(best):
    turning = train("R1", "08:00", "ABA", stop_min=5, tracks="112")
    raw = railway(turning, single=True, disruptions=[delay("R1", "B", "arrival", 10)])
    raw["network"]["rules"] |= {"min_dwell_s": 30}
    assert times(best(raw), "R1") == ["08:00", "08:22", "08:24", "08:36"]


def test_a_change_without_weight_is_not_made_without_need(best):
    raw = railway(D1, D2, disruptions=[blockage("AB", "07:50", "08:20")], policy={"weights": {"track_change": 0}})
    assert best(raw).explanation.figures.track_changes == 0


@pytest.mark.parametrize("method", ["hybrid", "whole"])
def test_a_train_between_stations_is_brought_in_though_waiting_outside_would_cost_less(method):
    raw = railway(D1, now="08:05", disruptions=[blockage("BC", "08:05", "08:25")])
    raw["network"]["rules"] |= {"start_extra_s": 900}
    # Outside: 14 at each of three events. Held at B: 1 + 14, and 29 at C, as starting again takes 15 min.
    plan = solved(raw, method)
    assert (times(plan, "D1"), plan.explanation.warnings) == (["08:00", "08:12", "08:25", "08:51"], [])
    assert (plan.cost, plan.lower_bound, plan.status) == (44, 42, "feasible")


@pytest.mark.parametrize("method", METHODS)
def test_without_a_cap_a_train_still_waits_in_a_station(method):
    raw = railway(D1, disruptions=[blockage("BC", "08:00", "09:00")], stations={"B": tracks("down", uses=["pass"])})
    # Leaving on time to stand outside B would cost 3 × 49. It waits at A instead, and loses 5 min on the way.
    plan = solved(raw, method)
    assert (times(plan, "D1")[0], plan.cost, plan.explanation.warnings) == ("08:44", 44 + 147, [])
    assert (plan.status, plan.lower_bound <= 147) == ("feasible", True)


def test_a_train_clears_a_section_before_an_announced_blockage():
    closed = [blockage("AB", "08:13", "09:00"), blockage("BC", "08:05", "08:14")]
    # Crawling through B at 08:14 would cost 9, but leave it inside A–B when that closes.
    raw = railway(D1, now="08:05", disruptions=closed)
    raw["network"]["rules"] |= {"start_extra_s": 300}
    plan = solved(raw)
    assert (times(plan, "D1")[1], plan.explanation.warnings) == ("08:12", [])
