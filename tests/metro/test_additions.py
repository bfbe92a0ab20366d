"""Files that add to a case change what they name, and nothing else."""

import json

import pytest

from app.formats.report import Notes
from app.railway.errors import BadInputError
from tests.metro.cross import cross
from tests.metro.test_files import read

CASE = {"case.json": json.dumps(cross())}
TRAIN = {"mass": {"unit": "t", "value": 100}, "max speed": {"unit": "km/h", "value": 60}}


def test_new_platform_counts_keep_the_transfer_shares_and_the_scale():
    raw = cross()
    raw["demand"] |= {"scale": 0.5, "synthetic": True}
    table = "line,station,direction,arrivals_per_hour,alighting_share\nA,P,down,900,\nA,X,down,,0.4\n"
    demand = read({"case.json": json.dumps(raw), "demand.csv": table}).demand
    assert [one.arrivals_per_hour for one in demand.platforms] == [900, 0]
    assert (demand.scale, demand.synthetic, [one.share for one in demand.transfers]) == (0.5, True, [0.6])
    demand = read({"case.json": json.dumps(raw), "od.csv": "from,to,per_hour\nP,Q,70\n"}).demand
    assert (demand.scale, demand.synthetic, demand.platforms, demand.transfers) == (0.5, False, [], [])


def test_one_setting_of_a_lines_train_leaves_the_rest_as_the_cases():
    case = read(CASE | {"settings.csv": "setting,value,line\ntrain.efficiency,0.7,B\ntrain.auxiliary_kw,40,\n"})
    train = case.lines[1].train
    assert (train.efficiency, train.mass_kg, train.auxiliary_kw, case.lines[0].train) == (0.7, 100_000, 40, None)


def test_a_state_may_be_wrapped_as_in_a_request():
    assert read(CASE | {"now.json": '{"state": {"now": "08:01"}}'}).state.now == 8 * 3600 + 60


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a.json": {"now": "08:01"}, "b.json": {"now": "08:03"}}, "second state, after a.json"),
        ({"a.json": TRAIN, "b.json": TRAIN}, "second train, after a.json"),
        ({"a.json": {"trains": []}}, r"state\.now"),
    ],
)
def test_an_unclear_addition_is_refused(files, words):
    with pytest.raises(BadInputError, match=words):
        read(CASE | {name: json.dumps(raw) for name, raw in files.items()})


def test_a_ttobench_train_is_not_run_past_its_top_speed():
    notes = Notes()
    case = read(CASE | {"train.json": json.dumps(TRAIN | {"rho": {"unit": "%", "value": 6}})}, notes)
    assert [line.top_speed_kmh for line in case.lines] == [60, 60]
    assert any("do not allow for rho" in note.text for note in notes.all)
    # 1,000 m at 36 km/h take over 100 s.
    with pytest.raises(BadInputError, match="the profile of 90 s is faster than the train"):
        read(CASE | {"train.json": json.dumps(TRAIN | {"max speed": {"unit": "m/s", "value": 10}})})
