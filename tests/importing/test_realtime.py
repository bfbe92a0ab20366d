"""GTFS-Realtime trip updates, in and out."""

import json
from datetime import UTC, date, datetime

import pytest
from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor

from app.formats.gtfs_realtime import trip_updates
from app.formats.native import case_as_json
from app.railway.plan import TrainPlan


def at(clock, day="2024-03-05", zone="+01:00"):
    return int(datetime.fromisoformat(f"{day}T{clock}{zone}").timestamp())


def updates(now, *trips):
    entities = [{"id": str(number), "trip_update": trip} for number, trip in enumerate(trips)]
    raw = {"header": {"gtfs_realtime_version": "2.0", "timestamp": now}, "entity": entities}
    return ParseDict(raw, FeedMessage()).SerializeToString()


def trip(name, *stops, **more):
    return {"trip": {"trip_id": name} | more, "stop_time_update": list(stops)}


def reported(imported):
    incident = imported.case.incident
    return (
        [(actual.station, actual.visit, actual.arrival, actual.departure) for actual in incident.actuals],
        [(delay.station, delay.visit, delay.event, delay.delay_s) for delay in incident.disruptions],
    )


LATE = trip(
    "local",
    {"stop_sequence": 1, "departure": {"time": at("08:02")}},
    {"stop_id": "b", "arrival": {"delay": 180}, "departure": {"time": at("08:11")}},
)


def test_the_past_is_actual_and_a_forecast_is_a_delay(load, feed):
    imported = load(feed, realtime=updates(at("08:05"), LATE, trip("express", schedule_relationship="CANCELED")))
    assert reported(imported) == ([("A", 1, None, 8 * 3600 + 120)], [("B", 1, "arrival", 180)])
    assert (imported.case.incident.now, imported.case.incident.cancelled) == (8 * 3600 + 300, ["express"])
    assert imported.case.timetable.service_date == date(2024, 3, 5)


def test_a_later_feed_on_the_case_keeps_its_past_and_replaces_its_delays(load, feed, refusal):
    case = json.dumps(case_as_json(load(feed, realtime=updates(at("08:05"), LATE)).case))
    later = trip("local", {"stop_id": "b", "arrival": {"delay": 240}}, {"stop_id": "c", "arrival": {"delay": 200}})
    assert reported(load(case, realtime=updates(at("08:15"), later))) == (
        [("A", 1, None, 28920), ("B", 1, 29640, None)],
        [("C", 1, "arrival", 200)],
    )
    assert "has already reached 08:05" in refusal(case, realtime=updates(at("08:01")))
    assert "--date 2024-03-08" in refusal(case, realtime=updates(at("08:01", "2024-03-08")))


def test_what_does_not_match_is_listed(load, feed):
    stops = {"stop_id": "z", "arrival": {"delay": 60}}, {"stop_id": "b", "schedule_relationship": "SKIPPED"}
    others = trip("ghost"), trip("extra", schedule_relationship="ADDED"), trip("express", start_date="20240304")
    imported = load(feed, realtime=updates(at("08:05"), trip("local", *stops), *others), service_date=date(2024, 3, 5))
    assert [note.text for note in imported.report.notes if note.topic.startswith("realtime")] == [
        "stop z of train local is not a call of its timetable, in that order",
        "stop b of train local is skipped, and a plan keeps every call",
        "trip ghost is not in the timetable",
        "trip extra is marked ADDED, and a case has only the timetable's trains",
        "trip express is of another day, 20240304",
    ]
    assert "1 of 4 trips match" in imported.report.summary[1]


def test_the_stop_id_wins_over_a_wrong_sequence(load, feed):
    wrong = trip("local", {"stop_sequence": 2, "stop_id": "c", "arrival": {"delay": 60}})
    assert reported(load(feed, realtime=updates(at("08:05"), wrong)))[1] == [("C", 1, "arrival", 60)]


@pytest.mark.parametrize("event", [{"time": at("08:33")}, {"delay": 180}])
def test_a_loop_with_no_sequence(load, feed, event):
    feed["stop_times.txt"] += "local,08:30:00,08:31:00,b,4\nlocal,08:40:00,08:40:00,a,5\n"
    imported = load(feed, realtime=updates(at("08:25"), trip("local", {"stop_id": "b", "arrival": event})))
    assert reported(imported)[1] == [("B", 2, "arrival", 180)]


def test_a_day_on_which_the_clocks_change(load, feed):
    # On 31 March 08:00 is seven hours after midnight, and still 08:00:00 in the feed.
    feed["calendar_dates.txt"] = "service_id,date,exception_type\nweek,20240331,1\n"
    late = trip("local", {"stop_id": "a", "departure": {"time": at("08:04", "2024-03-31", "+02:00")}})
    imported = load(feed, realtime=updates(at("07:50", "2024-03-31", "+02:00"), late))
    assert reported(imported)[1] == [("A", 1, "departure", 240)]


def test_a_frequency_trip_is_found_by_its_start_time(load, feed):
    feed["frequencies.txt"] = "trip_id,start_time,end_time,headway_secs\nlocal,06:00:00,07:00:00,1800\n"
    cancelled = trip("local", start_time="06:30:00", schedule_relationship="CANCELED")
    assert load(feed, realtime=updates(at("05:00"), cancelled)).case.incident.cancelled == ["local@06:30"]


def test_a_table_needs_a_time_zone(load, refusal):
    table = "train,station,arr,dep\n1,A,,8:00\n1,B,8:10,\n"
    late = updates(at("07:00"), trip("1") | {"delay": 90})
    assert "--time-zone" in refusal(table, realtime=late)
    assert reported(load(table, realtime=late, time_zone="Europe/Berlin"))[1] == [("A", 1, "departure", 90)]
    assert "not a GTFS-Realtime feed" in refusal(table, realtime=b"hello")
    assert "name a case or a timetable" in refusal(late)


def test_a_plan_as_trip_updates_reads_back(load, feed):
    case = load(feed, service_date=date(2024, 3, 5)).case
    plan = case.running_plan()
    express = plan.trains[1]
    late = [*express.calls[:2], express.calls[2].model_copy(update={"arrival": express.calls[2].arrival + 420})]
    trains = [TrainPlan(id="local", cancelled=True), express.model_copy(update={"calls": late})]
    content = trip_updates(case, plan.model_copy(update={"trains": trains}))
    message = FeedMessage.FromString(content)
    cancelled, delayed = (entity.trip_update for entity in message.entity)
    assert (cancelled.trip.schedule_relationship, cancelled.trip.start_date) == (TripDescriptor.CANCELED, "20240305")
    assert [(stop.stop_id, stop.stop_sequence) for stop in delayed.stop_time_update] == [("c", 10), ("a", 20)]
    assert datetime.fromtimestamp(delayed.stop_time_update[1].arrival.time, UTC).isoformat()[11:16] == "08:23"
    again = load(feed, realtime=content)
    assert (reported(again)[1], again.case.incident.cancelled) == ([("A", 1, "arrival", 420)], ["local"])
