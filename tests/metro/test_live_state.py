import pytest

from app.railway.errors import BadInputError
from tests.metro.cross import cross, line, solved

JOURNEYS = {"journeys": [{"from": "P", "to": "S", "per_hour": 600}, {"from": "P", "to": "Q", "per_hour": 120}]}


def test_advice_goes_on_after_one_line_has_closed():
    raw = cross(lines=[line("A", "PXQ", "07:55:00"), line("B", "RXS", "06:00:00")], demand=JOURNEYS)
    paths = solved(raw, "advise").runs[0].trains
    # Only those for Q travel: 120 an hour over a headway of 300 s.
    assert next(path.load[0] for path in paths if path.train == "A3") == pytest.approx(10, abs=1)
    with pytest.raises(BadInputError, match="leads from P to S"):
        solved(raw, "simulate")


def test_advice_refuses_a_journey_that_the_lines_do_not_connect():
    raw = cross(lines=[line("A", "PXQ", "07:55:00"), line("B", "RYS", "07:55:00")], transfers=[], demand=JOURNEYS)
    with pytest.raises(BadInputError, match="leads from P to S"):
        solved(raw, "advise")


def test_trains_reported_out_of_order_are_refused():
    trains = [
        {"line": "A", "train": train, "station": "P", "departure": time}
        for train, time in (("A2", "08:06"), ("A3", "08:05"))
    ]
    with pytest.raises(BadInputError, match="A3 has left P on line A down before A2"):
        solved(cross(state={"now": "08:06:30", "trains": trains}))
