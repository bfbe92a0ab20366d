import json
from collections import Counter

import pytest

from app.examples import EXAMPLES
from app.examples.xinhui_maoming import xinhui_maoming
from app.formats.native import case_as_json, plan_as_json, read_case
from app.railway.checker import check_plan
from app.railway.plan import timetable_as_plan

LINES = [name for name, example in EXAMPLES.items() if example.command == "solve"]


def test_the_list_names_every_example(railmend):
    status, out, _ = railmend("example")
    assert (status, [line.split()[0] for line in out.splitlines()]) == (0, list(EXAMPLES))


@pytest.mark.parametrize("name", LINES)
def test_a_written_example_is_sound_and_needs_rescheduling(railmend, tmp_path, name):
    assert railmend("example", name, "-o", tmp_path / "case.json")[0] == 0
    case = read_case(tmp_path / "case.json", warn=pytest.fail)
    assert case == EXAMPLES[name].load()
    timetable = timetable_as_plan(case.timetable)
    undisturbed = check_plan(case.undisturbed(), timetable)
    assert (undisturbed.conflicts, undisturbed.cost) == ([], 0)
    assert {conflict.kind for conflict in check_plan(case, timetable).conflicts} == {"blockage"}


@pytest.mark.parametrize("name", LINES)
def test_the_referee_passes_each_timetable_at_no_cost(referee, name):
    case = EXAMPLES[name].load().undisturbed()
    faults, cost, _ = referee.judge(case_as_json(case), plan_as_json(timetable_as_plan(case.timetable)))
    assert (faults, cost) == ([], 0)


def test_xinhui_maoming_has_29_pairs_and_says_that_they_are_synthetic():
    case = xinhui_maoming()
    assert Counter(train.calls[0].station for train in case.timetable.trains) == {"新会": 29, "茂名": 29}
    assert "synthetic" in case.name
    assert case.policy.opposite_tracks.only_when_full


def test_xinhui_maoming_is_the_line_of_the_paper(data):
    theirs = json.loads((data / "cases" / "xinmao-s9-1600-180-opposite.json").read_bytes())
    ours = case_as_json(xinhui_maoming())
    assert ours["incident"] == theirs["incident"]
    assert ours["network"]["rules"] == theirs["network"]["rules"]
    for part, field in (("stations", "tracks"), ("sections", "min_run_s")):
        assert [item[field] for item in ours["network"][part]] == [item[field] for item in theirs["network"][part]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["beijing-tianjing", "-o", "x.json"], "did you mean beijing-tianjin?"),
        (["?", "-o", "x.json"], "there are beijing-tianjin"),
        (["beijing-tianjin"], "-o FILE"),
        (["-o", "x.json"], "say which example"),
        (["beijing-tianjin", "-o", "missing/x.json"], "there is no folder missing"),
    ],
)
def test_a_wrong_request_says_what_to_do(railmend, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, _, error = railmend("example", *arguments)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert message in error
