"""Options, edits and approval while the clock runs on."""

import pytest

from app.dispatch.day.replanning import refresh_proposals
from app.dispatch.plans.edits import apply_edits
from app.formats.native import parse_case
from app.railway.checker import check_plan
from app.railway.errors import BadInputError
from tests import tiny
from tests.service.desk import LINE, Desk, departure, ended, ok, refusal
from tests.service.installations import InProcess
from tests.service.processes import wait_for


def test_cancelling_and_not_cancelling_are_both_offered(local):
    # T1 would be 60 min late at four events, 240 in all. Cancelling its three calls costs 30.
    line = tiny.railway(tiny.train("T1", "08:00", stop_min=2), policy={"weights": {"cancelled_call": 10}})
    desk = Desk(local, line)
    desk.report(tiny.blockage("AB", "07:55", "09:00"))
    options = desk.options()
    found = {name: (plan["cost"], plan["figures"]["cancelled_trains"]) for name, plan in options.items()}
    assert (found["least_delay"], found["no_cancellations"]) == ((30, 1), (240, 0))


def test_opposite_tracks_and_none_are_both_offered(local):
    # B's only down track is closed until 09:00. The up track costs 11; waiting costs 48 min at three or four events.
    line = tiny.railway(
        tiny.train("T1", "08:00", stop_min=2),
        stations={"B": tiny.tracks("down", "up")},
        policy={"opposite_tracks": {"until": "12:00"}, "max_extra_run_s": 0},
    )
    desk = Desk(local, line)
    desk.report(tiny.closure("B", "1", "07:55", "09:00"))
    options = desk.options()
    assert (options["least_delay"]["cost"], options["no_opposite_tracks"]["cost"]) == (11, 4 * 48)


def test_fewest_changes_leaves_a_train_alone_at_the_price_of_delay(local):
    # T1 can leave at 08:19. Least delay lets it go and puts T2 back 2 min; or it waits until 08:23, behind T2.
    line = tiny.railway(tiny.train("T1", "08:00", tracks="333"), tiny.train("T2", "08:20"))
    desk = Desk(local, line)
    desk.report(tiny.blockage("AB", "07:55", "08:19"))
    options = desk.options()
    found = {name: (plan["cost"], plan["changed_trains"]) for name, plan in options.items()}
    assert (found["least_delay"], found["fewest_changes"]) == ((4 * 19 + 4 * 2, 2), (4 * 23, 1))


def test_a_train_stopped_by_the_blockage_is_not_presumed_through_it(desk):
    desk.set_clock("07:59:30")
    desk.report(tiny.blockage("AB", "07:55", "08:10"))
    plan = desk.best()
    desk.set_clock("08:02")
    assert desk.times(ok(desk.approve(plan)), "T1")[0] == "08:10"


def test_a_waiting_proposal_is_made_again_when_its_lead_time_runs_out(desk):
    desk.set_clock("07:59")
    desk.report(tiny.blockage("AB", "07:55", "08:30"))
    for time in ("08:03", "08:19", "08:23"):
        earlier = desk.best()
        desk.set_clock(time)
        wait_for(lambda earlier=earlier: desk.get()["job"]["id"] != earlier["job_id"])
    # Both T1 and T2 were due into the section by now, and both still wait for it.
    plan = desk.best()
    assert sorted(desk.times(plan, train)[0] for train in ("T1", "T2")) == ["08:30", "08:33"]
    ok(desk.approve(plan))


@pytest.mark.parametrize("release", ["the other job ends", "patience ends"])
def test_an_aged_exercise_lets_the_search_for_another_days_report_finish(tmp_path, release):
    site = InProcess(tmp_path)
    exercise, other = Desk(site), Desk(site)
    aged, fresh = (desk.report(tiny.blockage("AB", "07:55", "08:30"))["job_id"] for desk in (exercise, other))
    ok(exercise.client.post(f"/jobs/{aged}/cancel"))
    exercise.set_clock("07:53:10")  # 10 s past the lead time.
    refresh_proposals(site.service)
    assert exercise.get()["job"]["id"] == aged

    if release == "patience ends":
        exercise.set_clock("07:53:30")
    else:
        ok(other.client.post(f"/jobs/{fresh}/cancel"))
    refresh_proposals(site.service)
    assert exercise.get()["job"]["id"] > fresh


def test_a_train_due_after_the_lead_time_is_held_too_if_the_next_proposal_is_late(desk):
    desk.set_clock("08:16")
    desk.report(tiny.blockage("AB", "08:16", "09:00"))
    early = desk.best()
    desk.set_clock("08:45")
    assert refusal(desk.approve(early)) == "plan_stale"
    wait_for(lambda: desk.get()["job"]["id"] != early["job_id"])
    plan = ok(desk.approve(desk.best()))
    assert sorted(desk.times(plan, train)[0] for train in ("T2", "T3")) == ["09:00", "09:03"]


def test_a_report_that_bears_out_the_proposal_leaves_it_standing(desk):
    desk.set_clock("08:15")
    desk.actuals({"train": "T1", "station": "A", "departure": "08:05"})
    plan = desk.best()
    desk.set_clock("08:17:30")
    assert desk.actuals({"train": "T1", "station": "B", "arrival": "08:17:10"})["off_plan"] == []
    ok(desk.approve(plan))


def test_the_plan_in_force_can_be_amended(desk):
    desk.report(tiny.blockage("AB", "07:55", "08:10"))
    first = ok(desk.approve(desk.best()))
    desk.set_clock("08:15")
    assert refusal(desk.approve(first, departure("T1", "A", "08:16"))) == "plan_has_conflicts"
    second = ok(desk.approve(first, departure("T3", "A", "08:45")))
    assert (second["parent_id"], second["changed_trains"], second["stale"]) == (first["id"], 1, False)
    assert refusal(desk.approve(first, departure("T3", "A", "08:50"))) == "plan_already_approved"


def test_a_cancelled_job_is_followed_by_another(desk):
    job_id = desk.report(tiny.blockage("AB", "07:55", "08:10"))["job_id"]
    ok(desk.client.post(f"/jobs/{job_id}/cancel"))
    desk.set_clock("07:54")
    wait_for(lambda: desk.get()["job"]["id"] != job_id)
    assert desk.best()["cost"] == 40


def test_a_plan_that_a_train_has_overtaken_is_refused_and_replaced(desk):
    desk.report(tiny.blockage("BC", "09:30", "09:40"))
    plan = desk.best()
    desk.set_clock("08:01")
    refused = desk.approve(plan, departure("T1", "A", "08:05"))
    assert (refusal(refused), refused.json()["conflicts"][0]["kind"]) == ("plan_stale", "past_time")
    assert desk.best()["job_id"] != plan["job_id"]
    assert ok(desk.client.get(f"{desk.path}/plans", params={"approved": True}))["items"] == []


def test_an_edit_is_stored_as_a_version_and_overrules_a_pin(desk):
    desk.report(tiny.blockage("AB", "07:55", "08:10"))
    pins = [departure("T1", "A", "08:12"), departure("T3", "A", "08:41")]
    ok(desk.client.put(f"{desk.path}/pins", json={"pins": pins}))
    plan = desk.best()
    path = f"/plans/{plan['id']}/versions"
    assert refusal(desk.client.post(path, json={"edits": [departure("T1", "A", "08:05")]})) == "plan_has_conflicts"
    edited = ok(desk.client.post(path, json={"edits": [departure("T1", "A", "08:11")]}), 201)
    assert (edited["parent_id"], edited["cost"], desk.times(plan, "T1")[0]) == (plan["id"], 4 * 11 + 4, "08:12")
    assert ok(desk.client.get(f"/plans/{edited['id']}/reasons", params={"train": "T1"}))["greatest_delay_s"] == 660
    ok(desk.approve(edited))
    assert [pin["train"] for pin in desk.get()["pins"]] == ["T3"]
    assert desk.client.get(f"/plans/{edited['id']}/exports/txt").is_success


def test_a_report_that_makes_the_pins_impossible_still_gets_a_plan(desk):
    pins = [departure("T1", "A", "08:05")]
    ok(desk.client.put(f"{desk.path}/pins", json={"pins": pins}))
    desk.report(tiny.blockage("AB", "07:55", "08:10"))
    assert desk.best()["cost"] == 40
    assert "ignore the pins" in desk.get()["job"]["warnings"][0]
    supposed = ended(desk.client, ok(desk.client.post(f"{desk.path}/what-ifs", json={"pins": pins}))["id"])
    assert supposed["error"]["id"] == "no_plan"


def test_a_reset_wipes_a_training_day_but_not_its_history(desk):
    desk.report(tiny.blockage("AB", "07:55", "08:10"))
    plan = ok(desk.approve(desk.best()))
    desk.set_clock("09:00")
    assert refusal(desk.client.put(f"{desk.path}/clock", json={"time": "08:00"})) == "clock_cannot_go_back"
    day = ok(desk.client.post(f"{desk.path}/reset"))
    assert (day["clock"]["now"], day["disruptions"], day["plan_in_force"]) == ("07:50:00", [], None)
    assert "no longer in force" in desk.client.get(f"/plans/{plan['id']}/exports/txt").text


def edited(line, *edits):
    case = parse_case(line | {"pins": list(edits)})
    plan, _ = apply_edits(case, case.running_plan(), case.pins)
    return plan, [conflict.kind for conflict in check_plan(case, plan).conflicts if conflict.rule != "pin"]


@pytest.mark.parametrize(
    ("line", "edits", "times"),
    [
        # The rest of the run moves with it.
        (LINE, [departure("T1", "B", "08:20")], ["08:00", "08:12", "08:20", "08:32"]),
        (LINE, [departure("T1", "B", "08:15") | {"event": "arrival"}], ["08:00", "08:15", "08:17", "08:29"]),
        (LINE, [departure("T1", "C", "08:30") | {"event": "arrival"}], ["08:00", "08:12", "08:14", "08:30"]),
        (LINE, [departure("T1", "A", "08:10"), departure("T1", "A", "08:04")], ["08:04", "08:16", "08:18", "08:30"]),
        # A pass at 08:11 becomes a hold, with a minute to brake and one to start; put back a little, it stays a pass.
        (
            tiny.railway(tiny.train("T1", "08:00")),
            [departure("T1", "B", "08:20")],
            ["08:00", "08:12", "08:20", "08:32"],
        ),
        (
            tiny.railway(tiny.train("T1", "08:00")),
            [departure("T1", "B", "08:12")],
            ["08:00", "08:12", "08:12", "08:23"],
        ),
        (
            LINE,
            [{"kind": "cancel", "train": "T1"}, {"kind": "keep", "train": "T1"}],
            ["08:00", "08:12", "08:14", "08:26"],
        ),
    ],
)
def test_an_edit_moves_what_a_dispatcher_would_expect(line, edits, times):
    plan, conflicts = edited(line, *edits)
    assert (tiny.times(plan, "T1"), conflicts) == (times, [])


def test_giving_a_train_anothers_unit_swaps_the_two():
    line = tiny.railway(
        tiny.train("D1", "08:00", unit_type="8", next="U1"),
        tiny.train("D2", "08:10", unit_type="8", next="U2", tracks="333"),
        tiny.train("U1", "09:00", "CBA", unit_type="8", tracks="121"),
        tiny.train("U2", "09:10", "CBA", unit_type="8", tracks="343"),
    )
    plan, conflicts = edited(line, {"kind": "unit", "train": "U1", "unit": {"source": "train", "train": "D2"}})
    assert ([plan.trains_by_id()[name].unit.train for name in ("U1", "U2")], conflicts) == (["D2", "D1"], [])
    with pytest.raises(BadInputError, match=r"edits\[1\] \(time\): D1 is cancelled"):
        edited(line, {"kind": "cancel", "train": "D1"}, departure("D1", "A", "09:00"))
