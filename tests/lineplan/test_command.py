import json

from openpyxl import load_workbook

from app.formats.lineplan.writing import write_lineplan
from tests.cli.test_docs import blocks, run_commands
from tests.lineplan.networks import fork, line, plan


def test_the_manuals_commands_run(railmend, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in zip(("sections.csv", "demand.csv", "lines.csv"), blocks("docs/lineplan.md", "csv"), strict=True):
        (tmp_path / name).write_text(text, encoding="utf-8")
    run_commands(railmend, "docs/lineplan.md", {"lineplan": ("--time-limit", 0)})
    assert load_workbook("plan.xlsx").sheetnames[:3] == ["Summary", "Lines", "Stopping chart"]


def test_a_plan_that_breaks_rules_is_scored_and_exits_with_1(railmend, tmp_path):
    write_lineplan(case := tmp_path / "case.json", fork(current=plan([line("x", "ABC", 2)])))
    status, out, _ = railmend("lineplan", case, "-o", tmp_path / "out.json", "--method", "evaluate", "--set", "fleet=1")
    assert status == 1
    assert "2 trains run, and the fleet is 1" in out
    assert "C–D: 30.0, no service" in out
    assert json.loads((tmp_path / "out.json").read_text())["plan"]["scores"]["carried"] == 220


def test_bad_input_exits_with_2_and_writes_nothing(railmend, tmp_path):
    write_lineplan(case := tmp_path / "case.json", fork())
    for flags, message in [
        (["--method", "evaluate"], "case.json: there is no current plan"),
        (["--set", "weights.time=-1"], "--set: time: input should be greater than or equal to 0"),
        (["--save-case", case], "would overwrite an input"),
    ]:
        status, _, err = railmend("lineplan", case, "-o", tmp_path / "out.json", *flags)
        assert (status, message in err) == (2, True), err
    assert [path.name for path in tmp_path.iterdir()] == ["case.json"]
