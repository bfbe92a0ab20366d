"""What the four solvers' commands have in common."""

import json

import pytest
from openpyxl import load_workbook

from tests.lineplan.networks import fork
from tests.metro.cross import cross
from tests.platforming import tiny
from tests.tiny import blockage, railway, train

CASES = {
    "solve": railway(train("D1", "08:00"), disruptions=[blockage("AB", "07:50", "08:20")]),
    "platform": tiny.case(tiny.train("A", "WE", 10, 20, "1")).model_dump(mode="json", exclude_none=True),
    "regulate": cross(),
    "lineplan": fork().model_dump(mode="json", exclude_none=True),
}


@pytest.fixture
def saved_name(railmend, tmp_path):
    """Runs the command on its case under a name, and gives the name as the command has read it."""

    def run(command, name, encoding, *flags):
        case, saved = tmp_path / "case.json", tmp_path / "saved.json"
        case.write_text(json.dumps(CASES[command] | {"name": name}, ensure_ascii=False), encoding=encoding)
        status, _, err = railmend(command, case, "-o", tmp_path / "out.json", "--save-case", saved, *flags)
        assert status == 0, err
        return json.loads(saved.read_bytes())["name"]

    return lambda *arguments: run(*arguments, "--time-limit", 0)


@pytest.mark.parametrize("command", CASES)
def test_the_result_never_replaces_the_saved_case(railmend, tmp_path, command):
    case, both = tmp_path / "case.json", tmp_path / "both.json"
    case.write_text(json.dumps(CASES[command]))
    status, _, err = railmend(command, case, "-o", both, "--save-case", both)
    assert (status, "one output would overwrite another" in err, both.exists()) == (2, True, False)


@pytest.mark.parametrize("command", ["platform", "regulate", "lineplan"])
def test_json_in_a_code_page_is_read(saved_name, command):
    assert saved_name(command, "北京南站", "gbk") == "北京南站"
    assert saved_name(command, "Москва", "cp1251", "--encoding", "cp1251") == "Москва"


@pytest.mark.parametrize("command", ["platform", "regulate", "lineplan"])
def test_the_encoding_of_tables_does_not_garble_json_in_utf8(saved_name, command):
    assert saved_name(command, "Москва", "utf-8", "--encoding", "cp1251") == "Москва"


@pytest.mark.parametrize("command", CASES)
def test_a_name_in_xlsx_gives_a_workbook_and_a_saved_one_is_the_same_case(railmend, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.json").write_text(json.dumps(CASES[command]))
    for source, saved in (("case.json", "a.json"), ("case.json", "b.xlsx"), ("b.xlsx", "c.json")):
        status, _, err = railmend(command, source, "-o", "out.xlsx", "--save-case", saved, "--time-limit", 0)
        assert status == 0, err
    assert load_workbook("b.xlsx").sheetnames and (command == "solve" or load_workbook("out.xlsx").sheetnames)
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "c.json").read_bytes()


def test_a_plan_as_a_table_is_not_taken_for_damaged_json(railmend, tmp_path):
    case, plan = tmp_path / "case.json", tmp_path / "plan.xlsx"
    case.write_text(json.dumps(CASES["solve"]))
    railmend("solve", case, "-o", plan)
    assert railmend("check", case, plan)[0] == 0, "what solve writes, under any name, the other commands read"
    railmend("export", case, plan.rename(tmp_path / "plan.json"), "-o", plan)
    assert railmend("check", case, plan)[::2] == (2, f"{plan}: expected JSON, but this is a workbook or an archive\n")


def test_json_that_an_earlier_release_wrote_under_a_workbooks_name_is_read(railmend, tmp_path):
    (case := tmp_path / "case.xlsx").write_text(json.dumps(CASES["solve"]))
    assert railmend("solve", case, "-o", tmp_path / "plan.json")[0] == 0
