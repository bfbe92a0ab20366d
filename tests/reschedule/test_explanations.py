"""Why trains are late, the plan's figures, and the warnings."""

from tests.tiny import blockage, closure, delay, railway, restriction, solved, tracks, train

D1, D2 = train("D1", "08:00"), train("D2", "08:10", tracks="212")


def chains(raw, method="fcfs"):
    return {
        late.train: [(reason.kind, reason.train, reason.other_train) for reason in late.reasons]
        for late in solved(raw, method).explanation.late_trains
    }


def test_a_chain_leads_through_unit_and_headway_to_the_blockage():
    trains = D1, D2 | {"next": "U1"}, train("U1", "08:47", "CBA", tracks="321")
    raw = railway(*trains, disruptions=[blockage("AB", "07:50", "08:20")])
    assert chains(raw)["U1"] == [("unit", "U1", "D2"), ("headway", "D2", "D1"), ("blockage", "D1", None)]
    texts = [reason.text for reason in solved(raw, "fcfs").explanation.late_trains[-1].reasons]
    assert texts[-2:] == [
        "D2, leaving A at 08:23, keeps the headway behind D1",
        "D1, leaving A at 08:20, waits for the end of the blockage of A–B from 07:50 to 08:20",
    ]


def test_a_train_kept_at_its_origin_is_explained_by_the_full_station_ahead():
    fields = {"stations": {"B": tracks("down")}, "policy": {"max_extra_run_s": 0}}
    raw = railway(
        train("D1", "08:00", stop_min=2),
        train("D2", "08:10", stop_min=2, tracks="212"),
        disruptions=[delay("D1", "B", "departure", 30)],
        **fields,
    )
    assert chains(raw)["D2"] == [("track", "D2", "D1"), ("delay", "D1", None)]


def test_every_kind_of_disruption_can_be_the_root():
    closed = [closure("B", track, "08:00", "08:30") for track in "13"]
    assert chains(railway(D1, disruptions=closed))["D1"] == [("track_closure", "D1", None)]
    assert chains(railway(D1, disruptions=[restriction("BC", "08:00", "09:00", 60)]))["D1"] == [
        ("speed_restriction", "D1", None)
    ]
    reports = {"actuals": [{"train": "D1", "station": "A", "departure": "08:05"}]}
    assert chains(railway(D1, now="08:06", incident=reports))["D1"] == [("actual", "D1", None)]


def test_a_wait_for_an_opposing_train_that_is_on_time_is_named():
    up = train("U1", "08:25", "CBA", tracks="222")
    raw = railway(D1, up, single=True, disruptions=[delay("D1", "A", "departure", 5)], policy={"max_extra_run_s": 0})
    assert chains(raw)["U1"] == [("single_track", "U1", "D1"), ("delay", "D1", None)]


def test_the_figures_stand_beside_those_of_first_come_first_served():
    raw = railway(D1, D2 | {"priority": 3}, disruptions=[blockage("AB", "07:50", "08:20")])
    explanation = solved(raw).explanation
    ours, fcfs = explanation.figures, explanation.fcfs
    assert (ours.cost, ours.total_delay_s, ours.destination_delay_s) == (212, 132 * 60, 33 * 60)  # 10 and 23 min late
    assert (ours.late_over_5_min, ours.late_over_15_min, ours.late_over_30_min) == (2, 1, 0)
    assert (ours.back_on_time, fcfs.cost) == (8 * 3600 + 45 * 60, 80 + 3 * 52)


def test_a_train_with_no_track_ahead_is_a_warning():
    raw = railway(
        D1, now="08:05", disruptions=[blockage("BC", "08:05", "09:00")], stations={"B": tracks("down", uses=["pass"])}
    )
    (warning,) = solved(raw).explanation.warnings
    assert warning.text == "D1 waits 49 min between A and B, which it reaches at 09:00"


def test_a_train_caught_inside_a_blockage_is_a_warning():
    (warning,) = solved(railway(D1, now="08:05", disruptions=[blockage("AB", "08:05", "09:00")])).explanation.warnings
    assert (warning.kind, warning.train, warning.place) == ("inside_blockage", "D1", "A–B")


def test_a_train_presumed_to_have_run_through_a_blockage_is_a_warning():
    (warning,) = solved(railway(D1, now="08:30", disruptions=[blockage("BC", "08:05", "09:00")])).explanation.warnings
    assert (warning.kind, warning.train, warning.place) == ("presumed_through_blockage", "D1", "B–C")
