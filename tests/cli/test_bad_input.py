"""Bad input gets exit status 2 and a message with the file, the place and the cause; ordinary files are read."""

import json

import pytest

from app.railway.limits import MAX_FILE_BYTES, MAX_TRAINS
from tests.tiny import blockage, delay, railway, train

SOUND = railway(
    train("D1", "08:00", next="U1"), train("U1", "09:00", "CBA", tracks="121"), train("D2", "08:10", tracks="212")
)
TRAINS = "timetable", "trains"
REMOVED = object()


@pytest.fixture
def solve(railmend, tmp_path):
    def run(content):
        path = tmp_path / "case.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        status, _, err = railmend("solve", path, "-o", tmp_path / "plan.json")
        assert (tmp_path / "plan.json").exists() == (status == 0)
        assert status == 0 or err.startswith(f"{path}: ")
        return status, err

    return run


def changed(path, value):
    raw = owner = json.loads(json.dumps(SOUND))
    for step in path[:-1]:
        owner = owner[step]
    if value is REMOVED:
        del owner[path[-1]]
    else:
        owner[path[-1]] = value
    return raw


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ((*TRAINS, 0, "calls", 1, "station"), "X", "train D1: unknown station X"),
        ((*TRAINS, 0, "calls", 1, "track"), "9", "train D1: station B has no track 9"),
        ((*TRAINS, 0, "calls", 1, "track"), REMOVED, "trains[0] (D1).calls[1] (B).track: this field is required"),
        ((*TRAINS, 0, "calls", 1), REMOVED, "train D1: no section joins A and C"),
        ((*TRAINS, 0, "calls", 2, "arrival"), "08:05", "train D1: times run backwards: the arrival at C (08:05)"),
        ((*TRAINS, 0, "calls", 2, "arrival"), "8h22", "(C).arrival: '8h22' is not a time"),
        ((*TRAINS, 0, "calls", 2, "arrival"), 822, "(C).arrival: a time must be text"),
        ((*TRAINS, 0, "calls", 0, "arrival"), "07:50", "train D1: its first call, A, must have no arrival"),
        ((*TRAINS, 1, "next"), "D1", "train D1: its unit links form a loop: D1 → U1 → D1"),
        ((*TRAINS, 2, "next"), "U1", "train U1: it is the next train of both D1 and D2"),
        ((*TRAINS, 0, "next"), "D2", "its next train D2 starts at A, but its unit ends at C"),
        ((*TRAINS, 0, "next"), "Z", "train D1: its next train Z is not in the timetable"),
        ((*TRAINS, 2, "id"), "D1", "train D1: listed twice"),
        ((*TRAINS, 2), train("D2", "08:00", tracks="232"), "the timetable conflicts with itself: R7 D1 and D2, A–B"),
        ((*TRAINS, 2), train("D2", "08:04"), "conflicts with itself: R9 D1 and D2, A track 1"),
        (("incident", "disruptions"), [blockage("AB", "09:00", "08:00")], "disruptions[0] (blockage): it ends (08:00)"),
        (("incident", "disruptions"), [blockage("AC", "08:00", "09:00")], "no section joins A and C"),
        (("incident", "disruptions"), [{"kind": "blockage", "start": "08:00"}], "[0] (blockage).end: this field is"),
        (("incident", "disruptions"), [{"kind": "flood"}], "disruptions[0] (flood): input tag 'flood'"),
        (("incident", "disruptions"), [delay("D1", "A", "arrival", 5)], "D1 has no arrival at A"),
        (("incident", "actuals"), [{"train": "D1", "station": "A", "departure": "08:00"}], "is after now"),
        (
            ("pins",),
            [{"kind": "track", "train": "D7", "station": "A", "track": "1"}],
            "pins[0] (track): unknown train D7",
        ),
        (("plan_in_force",), {"trains": []}, "plan_in_force: train D1 is missing from the plan"),
        (("policy",), {"max_extra_run": 300}, "policy.max_extra_run: unknown field; did you mean max_extra_run_s?"),
        (("policy",), {"delay_minute": 2}, "policy.delay_minute: this field belongs in weights"),
        (("policy",), {"weights": {"unit_link": -1}}, "unit_link: input should be greater than or equal to 0, not -1"),
        (("network", "rules", "min_dwell_s"), float("nan"), "rules.min_dwell_s: input should be a finite number"),
        (("format",), "railmend-plan/1", "expected railmend-case/1, but this file is railmend-plan/1"),
        (TRAINS, [{}] * (MAX_TRAINS + 1), "20,001 trains, and the limit is 20,000"),
    ],
)
def test_a_fault_in_a_case(solve, path, value, message):
    status, err = solve(changed(path, value))
    assert (status, message in err) == (2, True), err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b'{\n "format": }', "line 2, column 12: not valid JSON"),
        (b"[]", "expected a JSON object"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"a": 1, "a": 2}', "the field 'a' is given twice"),
        ('{"name": "北京"}'.encode("gbk"), "line 1: not UTF-8 text"),
        (b'{"name": "\\ud800"}', "half of a surrogate pair"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_case(solve, content, message):
    status, err = solve(content)
    assert (status, message in err) == (2, True), err


def test_a_missing_and_an_oversize_file(railmend, tmp_path):
    path = tmp_path / "case.json"
    assert railmend("check", path, path)[::2] == (2, f"{path}: cannot be read: No such file or directory\n")
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert railmend("check", path, path)[::2] == (2, f"{path}: larger than the limit of 128 MB\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_case_saved_by_another_editor_is_read(solve, encoding):
    assert solve(json.dumps(SOUND, indent=1).replace("\n", "\r\n").encode(encoding))[0] == 0


def test_an_empty_timetable_has_an_empty_plan(solve):
    assert solve(changed(TRAINS, []))[0] == 0


def test_a_name_cannot_drive_the_terminal(solve):
    assert "unknown station \\x1b[2J" in solve(changed((*TRAINS, 0, "calls", 1, "station"), "\x1b[2J"))[1]
