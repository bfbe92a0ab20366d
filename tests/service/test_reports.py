"""What control rooms report, in whatever order and however often. No worker runs here."""

import itertools
from datetime import UTC, datetime

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor

from app.formats.gtfs_realtime.day import OPERATING_DAY_STARTS_S, day_start, local_date
from app.railway.clock import parse_clock
from app.railway.past import Past
from tests import tiny
from tests.service.desk import Desk, ok, refusal
from tests.service.installations import InProcess


@pytest.fixture(scope="module")
def quiet(tmp_path_factory):
    return InProcess(tmp_path_factory.mktemp("quiet"))


@pytest.fixture
def desk(quiet):
    return Desk(quiet, time="08:30")


def incident(desk):
    return desk.get("/case")["incident"]


def actual(train, station, **fields):
    return {"train": train, "station": station} | fields


def test_every_order_of_messages_gives_the_same_day(quiet):
    # Reported, extended, and cleared at 08:30 by the day's clock.
    messages = [
        lambda desk: desk.report(tiny.blockage("AB", "08:10", "08:20"), at="08:10:00"),
        lambda desk: desk.report(tiny.blockage("AB", "08:10", "09:00"), at="08:15:00"),
        lambda desk: desk.clear(at="08:29:00"),
    ]
    for order in itertools.permutations(messages):
        desk = Desk(quiet, time="08:30")
        for send in order:
            send(desk)
        revision = desk.get()["revision"]
        assert {send(desk)["outcome"] for send in order} <= {"repeated", "outdated"}
        assert desk.get()["revision"] == revision
        assert incident(desk)["disruptions"] == [tiny.blockage("AB", "08:10:00", "08:30:00")]


def test_of_two_reports_of_one_moment_the_graver_counts(quiet):
    for ends in (("09:00", "09:30"), ("09:30", "09:00")):
        desk = Desk(quiet)
        for end in ends:
            desk.report(tiny.blockage("AB", "08:10", end), at="07:00:00")
        assert incident(desk)["disruptions"][0]["end"] == "09:30:00"


def test_a_disruption_is_shortened_withdrawn_and_reported_again(desk):
    desk.report(tiny.blockage("BC", "09:00", "10:00"))
    assert desk.report(tiny.blockage("BC", "09:00", "09:10"))["outcome"] == "applied"
    assert desk.clear()["outcome"] == "applied"
    assert (incident(desk)["disruptions"], desk.get()["disruptions"][0]["in_effect"]) == ([], False)
    assert desk.report(tiny.blockage("BC", "09:00", "09:10"))["outcome"] == "applied"
    assert len(incident(desk)["disruptions"]) == 1


def test_a_burst_makes_one_job(desk):
    receipts = [desk.report(tiny.blockage("BC", "09:00", f"10:{n % 60:02}"), f"n{n // 60}") for n in range(100)]
    assert len({receipt["job_id"] for receipt in receipts}) == 1
    assert receipts[-1]["revision"] - receipts[0]["revision"] == 99


@pytest.mark.parametrize(
    ("message", "problem"),
    [
        ({"disruption": tiny.blockage("AC", "09:00", "10:00")}, "disruption: no section joins A and C"),
        ({"disruption": tiny.blockage("AB", "09:00", "08:00")}, "disruption: it ends (08:00) no later than it starts"),
        ({"disruption": tiny.blockage("AB", 900, "10:00")}, "disruption.start: a time must be text"),
        ({"disruption": tiny.delay("T9", "A", "departure", 5)}, "disruption: unknown train T9"),
        (
            {"disruption": tiny.blockage("AB", "09:00", "10:00"), "reported_at": "2999-01-01T00:00Z"},
            "reported_at: it must",
        ),
        (
            {"disruption": tiny.blockage("AB", "09:00", "10:00"), "reported_at": "2020-01-01T00:00"},
            "reported_at: input",
        ),
    ],
)
def test_a_bad_report_is_named_and_changes_nothing(desk, message, problem):
    answer = desk.client.put(f"{desk.path}/disruptions/one", json=message)
    assert (refusal(answer), answer.json()["detail"][: len(problem)]) == ("bad_input", problem)
    assert (desk.get()["revision"], desk.get()["disruptions"]) == (1, [])


def test_one_bad_actual_does_not_cost_the_others(desk):
    receipt = desk.actuals(
        actual("T9", "A", departure="08:00"), actual("T2", "A", departure="08:25"), actual("T3", "A", departure="08:45")
    )
    assert receipt["refused"] == [
        "actuals[0]: unknown train T9",
        "actuals[2]: T3's departure at 08:45 is after now; report a forecast as a delay",
    ]
    assert (receipt["off_plan"], incident(desk)["actuals"]) == (["T2"], [actual("T2", "A", departure="08:25:00")])
    assert refusal(desk.client.post(f"{desk.path}/actuals", json={"cancelled": ["T9"]})) == "bad_input"


def test_a_train_within_the_tolerance_runs_to_plan(desk):
    receipt = desk.actuals(actual("T1", "A", departure="08:00:30"))
    assert (receipt["new"], receipt["job_id"], receipt["revision"]) == (1, None, 1)
    assert incident(desk)["actuals"] == [actual("T1", "A", departure="08:00:00")]
    assert desk.actuals(actual("T1", "B", arrival="08:12:31"))["off_plan"] == ["T1"]
    assert desk.actuals(actual("T1", "B", arrival="08:12:31"))["new"] == 0
    assert desk.actuals(actual("T1", "B", arrival="08:12"))["off_plan"] == ["T1"]
    assert desk.actuals(actual("T2", "A", departure="08:20", track="2"))["off_plan"] == ["T2"]


def test_a_late_train_shows_the_conflicts_that_it_will_cause(quiet):
    # T1 leaves 18 min late, so T2, at 08:20, would follow it by 2 min.
    desk = Desk(quiet, time="08:19")
    desk.actuals(actual("T1", "A", departure="08:18"))
    first = next(found for found in desk.get("/conflicts")["conflicts"] if found["rule"] == "R7")
    assert (first["kind"], first["trains"], first["missed_by_s"]) == ("departure_headway", ["T1", "T2"], 60)


def test_the_newer_of_two_reports_that_cannot_both_be_true_stands(quiet):
    wrong, right = (actual("T1", "B", arrival="08:03"), "08:03:00"), (actual("T1", "A", departure="08:05"), "08:05:00")
    for order in ((wrong, right), (right, wrong)):
        desk = Desk(quiet, time="08:10")
        for report, moment in order:
            desk.actuals(report, at=moment)
        assert incident(desk)["actuals"] == [actual("T1", "A", departure="08:05:00")]


def test_a_cancellation_is_withdrawn_and_never_outranks_a_running_train(desk):
    desk.actuals(reinstated=["T3"], at="08:20:00")
    assert desk.actuals(cancelled=["T3", "T2"], at="08:10:00")["off_plan"] == ["T2"]
    assert incident(desk)["cancelled"] == ["T2"]
    assert desk.actuals(actual("T2", "A", departure="08:20"))["off_plan"] == ["T2"]
    assert "cancelled" not in incident(desk)


def feed(desk, made, **trains):
    """Each train's delay in seconds from its departure at A on, or None if it is cancelled."""
    message = FeedMessage()
    message.header.gtfs_realtime_version = "2.0"
    message.header.timestamp = int(datetime.fromisoformat(desk.moment(made)).astimezone(UTC).timestamp())
    for name, delay_s in trains.items():
        update = message.entity.add(id=name).trip_update
        update.trip.trip_id = name
        if delay_s is None:
            update.trip.schedule_relationship = TripDescriptor.CANCELED
        else:
            update.stop_time_update.add(stop_id="A").departure.delay = delay_s
    return ok(desk.client.post(f"{desk.path}/trip-updates", content=message.SerializeToString()))


def test_realtime_feeds_start_a_job_only_when_they_matter(desk):
    first = feed(desk, "08:29:00", T2=300, T3=600, X=5)
    assert (first["off_plan"], first["refused"]) == (
        ["T2", "T3"],
        ["realtime entity X: trip X is not in the timetable"],
    )
    assert incident(desk)["actuals"] == [actual("T2", "A", departure="08:25:00")]
    assert feed(desk, "08:29:30", T2=300, T3=610)["off_plan"] == []
    assert feed(desk, "08:28:00", T3=0)["off_plan"] == []
    assert {found["delay_s"] for found in incident(desk)["disruptions"] if found["train"] == "T3"} == {600}
    assert feed(desk, "08:29:45", T3=0)["off_plan"] == ["T3"]
    assert {found["train"] for found in incident(desk)["disruptions"]} <= {"T2"}
    assert feed(desk, "08:29:50", T3=None)["off_plan"] == ["T3"]
    assert incident(desk)["cancelled"] == ["T3"]
    assert refusal(desk.client.post(f"{desk.path}/trip-updates", content=b"hello")) == "bad_input"


def test_a_timetable_cannot_be_swapped_under_a_day_in_use(desk):
    wanted = {"timetable_id": desk.get()["timetable_id"], "date": str(desk.date), "time_zone": "UTC"}
    assert ok(desk.admin.post("/days", json=wanted))["clock"]["training"] is False
    assert refusal(desk.client.put(f"{desk.path}/clock", json={"time": "09:00"})) == "not_a_training_day"
    desk.report(tiny.blockage("BC", "09:00", "10:00"))
    assert refusal(desk.admin.post("/days", json=wanted)) == "day_in_use"
    assert refusal(desk.client.post(f"{desk.path}/reset")) == "not_a_training_day"


def test_today_is_the_operating_day_and_its_clock_the_walls(desk):
    before = int(datetime.now(UTC).timestamp())
    date, zone = local_date(before - OPERATING_DAY_STARTS_S, "Pacific/Auckland"), "Pacific/Auckland"
    ok(
        desk.admin.post(
            "/days", json={"timetable_id": desk.get()["timetable_id"], "date": str(date), "time_zone": zone}
        )
    )
    today = ok(desk.client.get("/days/line-today"))
    assert today["id"] == f"line-{date}"
    assert before <= day_start(date, zone) + parse_clock(today["clock"]["now"]) <= datetime.now(UTC).timestamp()
    assert not FeedMessage.FromString(desk.client.get("/days/line-today/trip-updates").content).entity


def test_a_clearing_yields_to_a_report_of_the_same_moment_and_names_an_unknown_id(desk):
    assert desk.clear(at="08:00:00")["outcome"] == "unknown"
    assert desk.report(tiny.blockage("BC", "09:00", "10:00"), at="08:00:00")["outcome"] == "applied"


def test_no_train_is_presumed_into_a_known_blockage_even_with_no_worker(quiet):
    # T1 was due in before anyone knew. T2 has since come to B, and is still there.
    desk = Desk(quiet, time="08:16")
    desk.report(tiny.blockage("BC", "08:10", "09:00"))
    desk.set_clock("08:38")
    case = tiny.case_of(desk.get("/case"))
    past = Past(case).trains
    assert [(past[name].calls[1].arrival, past[name].calls[1].departure) for name in ("T1", "T2")] == [
        (parse_clock("08:12"), parse_clock("08:14")),
        (parse_clock("08:32"), None),
    ]
    assert tiny.times(tiny.solved(desk.get("/case")), "T2")[2] == "09:00"


def test_times_after_midnight(quiet):
    desk = Desk(quiet, tiny.railway(tiny.train("N1", "23:55", stop_min=2)), time="24:10")
    desk.actuals(actual("N1", "B", arrival="00:09"), actual("N1", "A", arrival="23:40", departure="23:57"))
    assert incident(desk)["actuals"] == [actual("N1", "A", departure="23:57:00"), actual("N1", "B", arrival="24:09:00")]
    answer = desk.client.put(f"{desk.path}/disruptions/one", json={"disruption": tiny.blockage("BC", "00:08", "01:30")})
    assert answer.json()["detail"].endswith("hours go past 24, as in 25:30")


def test_a_time_just_ahead_of_our_clock_has_happened(desk):
    desk.actuals(actual("T2", "A", departure="08:30:03"))
    assert incident(desk)["actuals"] == [actual("T2", "A", departure="08:30:00")]


def test_a_later_feed_takes_back_a_prediction_that_had_lapsed(desk):
    feed(desk, "08:20:10", T2=0)
    assert feed(desk, "08:20:40", T2=1800)["off_plan"] == ["T2"]
    feed(desk, "08:20:10", T2=0)
    assert ("actuals" in incident(desk), incident(desk)["disruptions"][0]["delay_s"]) == (False, 1800)
    feed(desk, "08:21:00", T1=0)
    assert feed(desk, "08:22:00", T1=None)["off_plan"] == ["T1"]


def test_a_feed_does_not_undo_a_control_rooms_cancellation(desk):
    feed(desk, "08:20:00", T3=0)
    desk.actuals(cancelled=["T3"], at="08:10:00")
    feed(desk, "08:21:00", T3=0)
    assert incident(desk)["cancelled"] == ["T3"]


def test_settings_that_are_not_named_stay(desk):
    ok(desk.client.put(f"{desk.path}/settings", json={"time_limit_s": 5, "policy": {"weights": {"unit_link": 3}}}))
    found = ok(desk.client.put(f"{desk.path}/settings", json={"policy": {"max_extra_run_s": 300}}))["settings"]
    assert (found["time_limit_s"], found["policy"]["lead_time_s"], found["policy"]["weights"]["unit_link"]) == (
        5,
        180,
        3,
    )
