"""`solve`, `check`, `explain` and `schema` as a user meets them."""

import json
import os
import signal
import subprocess
import sys

import jsonschema
import pytest

from app.reschedule import METHODS as OFFERED
from app.reschedule.solve import METHODS
from tests.tiny import blockage, plan_json, railway, train

COMMAND = [sys.executable, "-c", "import sys; from app.cli.main import main; sys.exit(main())"]
D1, D2 = train("D1", "08:00"), train("D2", "08:10", tracks="212")
BLOCKED = railway(D1, D2, disruptions=[blockage("AB", "07:50", "08:20")])


@pytest.fixture
def write(tmp_path):
    def to_file(name, content):
        (tmp_path / name).write_text(json.dumps(content), encoding="utf-8")
        return tmp_path / name

    return to_file


def test_every_method_is_offered():
    assert set(OFFERED) == set(METHODS)


def test_solve_check_and_explain(railmend, write, tmp_path):
    case, plan = write("case.json", BLOCKED), tmp_path / "plan.json"
    status, out, _ = railmend("solve", case, "-o", plan)
    assert (status, "Cost 132.00; proved optimal" in out) == (0, True)
    assert railmend("check", case, plan)[:2] == (0, "The plan keeps every rule. Its cost is 132.00.\n")
    status, out, _ = railmend("explain", case, plan, "--train", "D2")
    assert (status, "waits for the end of the blockage of A–B" in out) == (0, True)
    assert "Trains over 5 min late" in railmend("explain", case, plan)[1]


def test_check_lists_conflicts_and_exits_1(railmend, write):
    case, plan = write("case.json", BLOCKED), write("plan.json", plan_json(BLOCKED))
    status, out, _ = railmend("check", case, plan)
    assert (status, out.splitlines()[-1]) == (1, "2 conflicts.")
    assert json.loads(railmend("check", case, plan, "--json")[1])["conflicts"][0]["missed_by_s"] == 1200
    assert railmend("explain", case, plan)[0] == 1


def test_a_plan_from_another_program_may_have_fields_of_its_own(railmend, write):
    plan = write("plan.json", plan_json(railway(D1)) | {"seconds": 3.2, "solver": "other"})
    status, _, err = railmend("check", write("case.json", railway(D1)), plan)
    assert (status, "seconds: unknown field, ignored" in err) == (0, True)


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        (["--block", "A", "B", "07:50", "08:20"], 132),
        (["--block", "B", "A", "7:50", "+30"], 132),
        (["--block-one-way", "A", "B", "07:50", "08:20"], 132),
        (["--block-one-way", "B", "A", "07:50", "08:20"], 0),
        (["--block", "A", "B", "07:50", "08:20", "--now", "08:01"], 40),
    ],
)
def test_a_blockage_by_flags(railmend, write, tmp_path, flags, cost):
    plan, saved = tmp_path / "plan.json", tmp_path / "saved.json"
    assert railmend("solve", write("case.json", railway(D1, D2)), "-o", plan, "--save-case", saved, *flags)[0] == 0
    assert json.loads(plan.read_text())["cost"] == cost
    assert railmend("check", saved, plan)[0] == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--block", "A", "X", "08:00", "09:00"], "--block: unknown station X; the case has A, B, C"),
        (["--block", "A", "C", "08:00", "09:00"], "no section joins A and C; A is next to B"),
        (["--block", "A", "B", "09:00", "08:00"], "ends (08:00) no later than it starts (09:00)"),
        (["--now", "noon"], "--now: 'noon' is not a time"),
        (["--time-limit", "nan"], "not a number of seconds"),
    ],
)
def test_bad_flags(railmend, write, tmp_path, flags, message):
    status, _, err = railmend("solve", write("case.json", BLOCKED), "-o", tmp_path / "plan.json", *flags)
    assert (status, message in err) == (2, True)


def test_a_blockage_that_is_over_by_now_gets_a_warning(railmend, write, tmp_path):
    _, _, err = railmend(
        "solve", write("case.json", BLOCKED), "-o", tmp_path / "plan.json", "--block", "A", "B", "6:00", "+30"
    )
    assert "warning: the blockage of A–B from 06:00 to 06:30 is over by now, 07:00" in err


def test_replanning_by_flags_when_the_blockage_lasts_longer(railmend, write, tmp_path):
    case, first, second = write("case.json", BLOCKED), tmp_path / "first.json", tmp_path / "second.json"
    railmend("solve", case, "-o", first)
    flags = ["--in-force", first, "--now", "08:15", "--clear", "--block", "A", "B", "07:50", "08:30"]
    assert railmend("solve", case, "-o", second, *flags)[0] == 0
    # Both trains ten minutes later again: 80 more of delay, 20 for the minutes moved and 10 for the two trains.
    assert json.loads(second.read_text())["cost"] == 132 + 80 + 20 + 10


def test_no_plan_exits_1_and_leaves_the_old_one(railmend, write):
    pins = [{"kind": "time", "train": "D1", "station": "A", "event": "departure", "time": "08:05"}]
    plan = write("plan.json", "earlier")
    status, _, err = railmend("solve", write("case.json", BLOCKED | {"pins": pins}), "-o", plan)
    assert (status, "These cannot all hold" in err, plan.read_text()) == (1, True, '"earlier"')


def test_the_output_never_replaces_the_case(railmend, write, tmp_path):
    case = write("case.json", BLOCKED)
    assert (
        railmend("solve", case, "-o", case)[0] == railmend("solve", case, "-o", tmp_path / "none" / "plan.json")[0] == 2
    )
    assert json.loads(case.read_text()) == BLOCKED


def test_what_the_product_writes_fits_its_schemas(railmend, tmp_path):
    case, plan = tmp_path / "case.json", tmp_path / "plan.json"
    railmend("example", "beijing-tianjin", "-o", case)
    railmend("solve", case, "-o", plan, "--method", "fcfs")
    for name, path in (("case", case), ("plan", plan)):
        schema = json.loads(railmend("schema", name)[1])
        jsonschema.validate(json.loads(path.read_text(encoding="utf-8")), schema)
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({"format": "other"}, schema)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_so_far(railmend, tmp_path):
    case, plan = tmp_path / "case.json", tmp_path / "plan.json"
    railmend("example", "xinhui-maoming", "-o", case)
    screen, terminal = os.openpty()
    arguments = ["solve", case, "-o", plan, "--time-limit", "600"]
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 1000)
        assert railmend("check", case, plan)[0] == 0
        process.send_signal(signal.SIGINT)
        out = process.communicate(timeout=120)[0]
    os.close(screen)
    assert (process.returncode, b"\r" in shown, out.startswith("Stopped early")) == (0, True, True)
    assert railmend("check", case, plan)[0] == 0
