from collections import Counter

from app.examples.demo_day import demo_day


def test_the_day_is_the_same_each_time_and_says_that_it_is_synthetic():
    case = demo_day()
    assert case == demo_day()
    assert "synthetic" in case.name
    assert case.timetable.time_zone == "Asia/Shanghai"


def test_125_trains_run_each_way_with_peaks():
    trains = demo_day().timetable.trains
    down = [train for train in trains if train.calls[0].station == "北京南"]
    assert (len(down), len(trains)) == (125, 250)
    assert {int(train.id[1:]) % 2 for train in down} == {1}
    by_hour = Counter(train.calls[0].departure // 3600 for train in down)
    assert min(by_hour[7], by_hour[17]) >= 1.5 * by_hour[12]


def test_units_of_two_types_work_diagrams_of_many_trains():
    trains = demo_day().timetable.trains
    units = Counter(train.unit_type for train in trains if train.next is None)
    assert set(units) == {"CR400BF", "CRH3C"}
    assert units.total() < len(trains) / 8


def test_the_suggested_blockage_lies_ahead():
    incident = demo_day().incident
    (blockage,) = incident.disruptions
    assert incident.now < blockage.start < blockage.end
