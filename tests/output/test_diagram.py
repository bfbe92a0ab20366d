import math
import random
import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from app.examples import EXAMPLES
from app.formats.native import read_case, write_case, write_plan
from app.formats.time_distance import draw_diagram
from app.railway.clock import parse_clock, short_clock
from app.railway.errors import BadInputError
from tests.output.railways import blockage, incident_and_plan, make_case, make_plan

ONE = {"T1": "A 08:00 1, B 08:13-08:17 1, C 08:29 1"}


class Sheet:
    """A drawn diagram, read back the way that a person would: by its clock and its station names."""

    def __init__(self, case, plan=None, **options):
        options |= {edge: parse_clock(options[edge]) for edge in ("start", "end") if edge in options}
        self.diagram = draw_diagram(case, plan, **options)
        self.root = ElementTree.fromstring(self.diagram.svg)
        self.lines = points(self.find("stations", "grid")[0])

    def find(self, kind, layer=None):
        return [found for found in (self.find(layer)[0] if layer else self.root).iter() if found.get("class") == kind]

    def texts(self, layer):
        return ["".join(text.itertext()) for found in self.find(layer) for text in found.findall(".//{*}text")]

    def time(self, x):
        (left, _), (right, _) = self.lines[:2]
        seconds = self.diagram.start + (float(x) - left) / (right - left) * (self.diagram.end - self.diagram.start)
        return short_clock(round(seconds / 10) * 10)

    def station(self, y):
        rows = [row for _, row in self.lines[::2]]
        return self.diagram.stations[min(range(len(rows)), key=lambda row: abs(rows[row] - float(y)))]

    def route(self, path):
        return ", ".join(f"{self.station(y)} {self.time(x)}" for x, y in points(path))

    def area(self, kind):
        (box,) = self.find(kind, "disruptions")
        x, y, width, height = (float(box.get(name)) for name in ("x", "y", "width", "height"))
        return self.station(y), self.station(y + height), self.time(x), self.time(x + width)


def points(path):
    return [(float(x), float(y)) for x, y in re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path.get("d"))]


def test_a_plan_is_drawn_at_its_times_with_every_measure_marked():
    sheet = Sheet(*incident_and_plan())
    assert [sheet.route(path) for path in sheet.find("hold", "trains")] == ["B 08:10, B 08:38"]
    assert [sheet.route(path) for path in sheet.find("late", "trains")] == ["B 08:38, C 08:47:30"]
    assert [sheet.route(path) for path in sheet.find("timetable", "timetabled-paths")] == ["B 08:10, C 08:20"]
    assert [sheet.route(path) for path in sheet.find("cancelled", "trains")] == ["A 08:50, B 09:00, C 09:10"]
    assert [sheet.route(path) for path in sheet.find("opposite-track", "marks")] == ["B 08:10"]
    assert [sheet.route(path) for path in sheet.find("other-unit", "marks")] == ["C 08:40"]
    assert sheet.area("blockage") == ("B", "C", "08:05", "08:30")
    past = sheet.find("past", "grid")[0]
    assert sheet.time(float(past.get("x")) + float(past.get("width"))) == "08:05"
    assert {"T0", "T1 +28", "T2", "T3", "T5 cancelled"} <= set(sheet.texts("numbers"))
    assert "Plan: keeps every rule" in sheet.texts("heading")[1]


def test_the_legend_explains_what_is_drawn_and_nothing_else():
    assert Sheet(make_case(ONE)).texts("legend") == ["On time", "Starts or ends"]
    assert {"Holding stop", "Opposite track", "Cancelled", "Blocked"} < set(Sheet(*incident_and_plan()).texts("legend"))


def test_single_track_is_marked():
    (ladder,) = (sheet := Sheet(make_case(ONE, single=True))).find("single-track", "grid")
    assert [sheet.station(y) for _, y in points(ladder)] == ["A", "B", "C"]


def test_the_grid_has_hours_half_hours_and_ten_minutes():
    sheet = Sheet(make_case(ONE), start="08:00", end="09:00")
    lines = {
        k: [sheet.time(x) for x, _ in points(sheet.find(k)[0])[::2]] for k in ("hours", "half-hours", "ten-minutes")
    }
    assert lines == {
        "hours": ["08:00", "09:00"],
        "half-hours": ["08:30"],
        "ten-minutes": ["08:10", "08:20", "08:40", "08:50"],
    }


def test_minute_digits_appear_when_zoomed_in():
    assert sorted(Sheet(make_case(ONE)).texts("minutes")) == ["0", "3", "7", "9"]
    assert Sheet(make_case(ONE), start="00:00", end="24:00").texts("minutes") == []


@pytest.mark.parametrize(("lengths", "ratio"), [([10, 30], 3), ([0, 0], 1)])
def test_stations_are_spaced_by_distance_or_else_by_running_time(lengths, ratio):
    a, b, c = (y for _, y in Sheet(make_case(ONE, lengths=lengths)).lines[::2])
    assert (c - b) / (b - a) == pytest.approx(ratio, rel=0.01)


def test_a_very_short_section_keeps_room_for_its_names():
    a, b, _ = (y for _, y in Sheet(make_case(ONE, lengths=[0, 900])).lines[::2])
    assert b - a >= 20


def test_each_kind_of_disruption_has_its_own_sign():
    disruptions = [
        blockage("B A", "09:00", "09:40", direction="up"),
        blockage("B C", "09:10", "09:50", speed_kmh=80) | {"kind": "speed_restriction"},
        {"kind": "track_closure", "station": "C", "track": "3", "start": "08:40", "end": "09:00"},
        {"kind": "delay", "train": "T1", "station": "B", "event": "departure", "delay_s": 600},
    ]
    sheet = Sheet(make_case(ONE, disruptions=disruptions), end="10:00")
    assert sheet.area("one-way-blockage") == ("A", "B", "09:00", "09:40")
    assert sheet.area("speed-restriction") == ("B", "C", "09:10", "09:50")
    assert sheet.area("track-closure") == ("C", "C", "08:40", "09:00")
    assert sheet.route(sheet.find("delay", "disruptions")[0]) == "B 08:17"
    assert {"Blocked ▲ 09:00–09:40", "80 km/h 09:10–09:50", "Track 3 closed", "T1 +10 min"} <= set(
        sheet.texts("trouble-labels")
    )
    upside_down = Sheet(make_case(ONE, disruptions=disruptions), via=["C", "A"], end="10:00")
    assert "Blocked ▼ 09:00–09:40" in upside_down.texts("trouble-labels")


def test_conflicts_lie_under_the_lines_and_are_listed():
    case, _ = incident_and_plan()
    sheet = Sheet(case, case.running_plan())
    assert [sheet.route(path) for path in sheet.find("conflict", "conflicts")] == ["B 08:10, C 08:20"]
    assert list(sheet.root).index(sheet.find("conflicts")[0]) < list(sheet.root).index(sheet.find("trains")[0])
    assert "NOT VALID, 1 conflict" in sheet.texts("heading")[1]
    assert str(sheet.diagram.conflicts[0]) in sheet.texts("notes")
    assert "And 1 more conflict, 1 not drawn here." in Sheet(case, start="10:00").texts("notes")


def test_trains_that_stand_together_do_not_hide_each_other():
    trains = {"T1": "A 08:00 1, B 08:10 1, C 08:20 1", "T3": "A 08:05 3, B 08:15 3, C 08:25 3"}
    held = {"T1": "A 08:00 1, B 08:10-12:00 1, C 12:10 1", "T3": "A 08:05 3, B 08:15-12:05 3, C 12:15 3"}
    sheet = Sheet(make_case(trains), make_plan(held))
    first, second = (points(path)[0][1] for path in sheet.find("hold", "trains"))
    assert abs(first - second) > 4
    assert sheet.diagram.end >= parse_clock("12:15")


def test_a_train_is_numbered_where_it_is_latest():
    trains = {"T1": "A 08:00 1, B 08:30 1, C 09:00 1"}
    numbers = Sheet(make_case(trains), make_plan({"T1": "A 08:02 1, B 08:32-09:20 1, C 09:50 1"})).texts("numbers")
    assert numbers[0] == "T1 +50"


def test_the_window_cuts_lines_at_its_edges():
    sheet = Sheet(make_case(ONE), start="08:14", end="08:27")
    assert sheet.route(sheet.find("on-time", "trains")[0]) == "B 08:14, B 08:17, C 08:27"


def test_a_page_shows_the_incident_and_a_small_case_on_screen_the_whole_day():
    trains = ONE | {"T0": "A 03:00 1, B 03:10 1", "T9": "A 20:00 1, B 20:10 1"}
    case = make_case(trains, disruptions=[blockage("A B", "08:00", "09:00")])
    screen, page = Sheet(case), Sheet(case, paper="a4")
    assert (screen.diagram.trains, page.diagram.trains) == (3, 1)
    assert (page.root.get("width"), page.root.get("height")) == ("297mm", "210mm")
    assert "07:30–09:30 · 1 of 3 trains" in page.texts("heading")[1]


def test_a_blockage_until_further_notice_ends_with_the_last_train():
    case = make_case(ONE, disruptions=[blockage("A B", "08:00", "999:00")])
    assert draw_diagram(case, paper="a4").end <= parse_clock("10:00")


def test_names_stay_text():
    name = '<script>alert("x")</script>&\x00\uffff'
    trains = {name: "<a/> 08:00 1, ]]> 08:30 1"}
    sheet = Sheet(make_case(trains, ["<a/> ]]>"], name="</title><b>"), make_plan(trains), plan_name="<i>")
    assert not {element.tag.split("}")[1] for element in sheet.root.iter()} & {"script", "a", "b", "i"}
    assert sheet.texts("station-names") == ["<a/>", "]]>"]
    assert sheet.find("train")[0][0].text.startswith('<script>alert("x")</script>&\ufffd\ufffd')


def label_boxes(sheet):
    """The corners of each train number's background."""
    for label in sheet.find("numbers")[0]:
        x, y, degrees = map(float, re.findall(r"-?[\d.]+", label.get("transform")))
        half, turn = (
            float(label[0].get("width")) / 2,
            complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees))),
        )
        yield [complex(x, y) + complex(a * half, b * 4) * turn for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def overlap(first, second):
    """Two rectangles overlap unless a side of one separates them."""
    for side in (box[n + 1] - box[n] for box in (first, second) for n in (0, 1)):
        a, b = ([(corner / side).real for corner in box] for box in (first, second))
        if max(a) < min(b) or max(b) < min(a):
            return False
    return True


def require_clear_numbers(sheet):
    pairs = combinations(label_boxes(sheet), 2)
    assert not [(a, b) for a, b in pairs if abs(a[0] - b[0]) < 250 and overlap(a, b)]


@pytest.mark.parametrize("name", ["beijing-tianjin", "xinhui-maoming"])
def test_every_train_of_an_example_has_a_clear_number(name):
    case = EXAMPLES[name].load()
    sheet = Sheet(case)
    assert set(sheet.texts("numbers")) == {train.id for train in case.timetable.trains}
    require_clear_numbers(sheet)


def test_a_whole_day_of_601_trains_stays_readable(data):
    sheet = Sheet(read_case(data / "cases" / "jinghu-s10-1500-120.json"), start="00:00", end="30:00")
    assert sheet.diagram.trains == len(sheet.find("train")) == 601
    assert len(set(sheet.texts("numbers"))) >= 595
    require_clear_numbers(sheet)


def random_railway(chance):
    """Any graph, with trains that wander and reverse, and a plan that may break any rule."""
    names = [f"S{n}" for n in range(chance.randint(2, 9))]
    links = {tuple(sorted(chance.sample(names, 2))) for _ in range(chance.randint(1, 12))}
    links = sorted(links)
    trains, runs = {}, {}
    for number in range(chance.randint(0, 8)):
        route = list(chance.choice(links))
        for _ in range(chance.randint(0, 8)):
            route.append(chance.choice([b if a == route[-1] else a for a, b in links if route[-1] in (a, b)]))
        start = chance.randrange(0, 30 * 3600, 60)
        for table, spread in ((trains, 0), (runs, chance.choice([0, 900, 9000]))):
            times = [max(0, start + 600 * n + chance.randint(-spread // 9, spread)) for n in range(len(route))]
            tracks = "12349" if spread > 900 else "1234"
            table[f"T{number}"] = ", ".join(
                f"{name} {short_clock(time)}-{short_clock(time + chance.choice([0, 120]))} {chance.choice(tracks)}"
                for name, time in zip(route, times, strict=True)
            )
        runs[f"T{number}"] = runs[f"T{number}"] if chance.random() < 0.8 else None
    disruptions = [blockage(" ".join(chance.choice(links)), "08:00", chance.choice(["08:01", "20:00", "900:00"]))]
    lengths = [chance.choice([0, 0.1, 10, 2000]) for _ in links]
    lines = [" ".join(link) for link in links]
    return make_case(trains, lines, now="09:00", disruptions=disruptions, lengths=lengths), make_plan(runs)


@pytest.mark.parametrize("seed", range(60))
def test_any_railway_and_any_plan_stay_on_the_sheet(seed):
    chance = random.Random(seed)
    case, plan = random_railway(chance)
    window = chance.choice([{}, {}, {"start": "08:00"}, {"end": "00:01"}, {"start": "00:00", "end": "999:00"}])
    sheet = Sheet(case, plan, paper=chance.choice([None, "a4", "letter"]), **window)
    links = [frozenset(ends) for ends in pairwise(sheet.diagram.stations)]
    assert len(links) == len(set(links))
    assert frozenset(case.incident.disruptions[0].section) in links
    width, height = map(float, sheet.root.get("viewBox").split()[2:])
    drawn = [point for path in sheet.root.findall(".//{*}path") for point in points(path)]
    drawn += [(float(text.get("x")), float(text.get("y"))) for text in sheet.root.findall(".//{*}text[@x]")]
    assert all(0 <= x <= width and 0 <= y <= height for x, y in drawn)
    require_clear_numbers(sheet)


def test_a_plan_for_another_case_is_refused():
    with pytest.raises(BadInputError, match="train X is not in the timetable"):
        draw_diagram(make_case(ONE), make_plan({"X": None}))


def test_the_command_draws_a_plan_with_conflicts_and_says_so(railmend, tmp_path):
    case, _ = incident_and_plan()
    write_case(tmp_path / "case.json", case)
    write_plan(tmp_path / "plan.json", case.running_plan())
    options = ["-o", tmp_path / "d.svg", "--via", "C", "B", "--start", "8:00", "--end", "9:00", "--paper", "A3"]
    status, out, _ = railmend("draw", tmp_path / "case.json", tmp_path / "plan.json", *options)
    assert status == 0
    assert out.endswith("d.svg: C to B, 08:00 to 09:00, 3 of 5 trains.\nThe plan has 1 conflict.\n")
    assert ElementTree.parse(tmp_path / "d.svg").getroot().get("width") == "420mm"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o d.pdf", "must end in .svg"),
        ("-o d.svg --start 930", "'930' is not a time"),
        ("-o d.svg --start 23:00 --end 01:00", "write hours past 24"),
        ("-o d.svg --end 00:00", "write 24:00"),
        ("-o d.svg --paper a5", "there are a4, a3, letter"),
        ("-o d.svg --via A Nowhere", "unknown station Nowhere"),
    ],
)
def test_a_wrong_request_says_what_to_do(railmend, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    write_case(tmp_path / "case.json", make_case(ONE))
    status, _, error = railmend("draw", "case.json", *arguments.split())
    assert (status, list(tmp_path.glob("d.*"))) == (2, [])
    assert message in error
