import pytest

from app.formats.time_distance import draw_diagram
from app.railway.errors import BadInputError
from tests.output.railways import blockage, make_case

# A main line with two trains, a branch from B with one, and a separate line with none.
LINES = ["A B C D", "B X Y", "P Q"]
TRAINS = {
    "M1": "A 08:00 1, B 08:10 1, C 08:20 1, D 08:30 1",
    "M3": "A 09:00 1, B 09:10 1, C 09:20 1, D 09:30 1",
    "B1": "A 10:00 1, B 10:10 1, X 10:20 1, Y 10:30 1",
}
LOOP = {"L1": "A 08:00 1, B 08:10 1, C 08:20 1, D 08:30 1, A 08:40 1, B 08:50 1"}


def corridor(case, via=""):
    return "".join(draw_diagram(case, via=via.split()).stations)


@pytest.mark.parametrize(
    ("disruption", "expected"),
    [
        (None, "ABCD"),
        (blockage("Y X", "11:00", "12:00"), "ABXY"),
        (blockage("P Q", "11:00", "12:00"), "PQ"),
        ({"kind": "track_closure", "station": "X", "track": "3", "start": "11:00", "end": "12:00"}, "ABXY"),
        ({"kind": "delay", "train": "B1", "station": "Y", "event": "arrival", "delay_s": 60}, "ABXY"),
    ],
)
def test_the_default_follows_the_trains_through_the_disruption(disruption, expected):
    assert corridor(make_case(TRAINS, LINES, disruptions=[disruption] if disruption else [])) == expected


def test_a_blockage_counts_for_more_than_a_delay_or_one_that_is_over():
    delay = {"kind": "delay", "train": "M3", "station": "D", "event": "arrival", "delay_s": 60}
    disruptions = [delay, blockage("C D", "06:00", "07:00"), blockage("X Y", "11:00", "12:00")]
    diagram = draw_diagram(make_case(TRAINS, LINES, now="07:30", disruptions=disruptions))
    assert diagram.stations == list("ABXY")
    assert "Blockage of C–D from 06:00 to 07:00 (outside this diagram)." in diagram.svg


@pytest.mark.parametrize(("via", "expected"), [("D Y", "DCBXY"), ("C A", "CBA"), ("Y", "ABXY"), ("A C D", "ABCD")])
def test_via_chooses_the_corridor(via, expected):
    assert corridor(make_case(TRAINS, LINES), via) == expected


def test_a_loop_has_every_section_once_with_the_trouble_in_the_middle():
    case = make_case(LOOP, ["A B C D A"], disruptions=[blockage("A B", "11:00", "12:00")])
    assert corridor(case) in ("CDABC", "DABCD")
    assert corridor(case, "A B A") == "ABCDA"
    assert corridor(case, "A D A") == "ADCBA"


@pytest.mark.parametrize(
    ("via", "message"),
    [
        ("A Dd", "unknown station Dd; did you mean D?"),
        ("A P", "no way leads from A to P"),
        ("A D B", "no way leads from D to B without going back over a section"),
        ("A A", "A is given twice in a row"),
        ("Z", "no section leads to Z"),
    ],
)
def test_an_impossible_corridor_is_explained(via, message):
    with pytest.raises(BadInputError) as error:
        corridor(make_case(TRAINS, [*LINES, "Z"]), via)
    assert message in str(error.value)


def test_a_network_without_sections_is_refused():
    with pytest.raises(BadInputError, match="no line to draw"):
        draw_diagram(make_case({}, ["A"]))
