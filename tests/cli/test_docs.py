"""The manual's commands and sample files work as printed."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHORT_SEARCH = ("--time-limit", 0.5)
"""Outranks a limit that the page gives. The commands that follow need a plan, not a good one."""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def run_commands(railmend, page, more_flags=None):
    """Those of `railmend` on the page, in the current folder. `more_flags` are by command."""
    commands = [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]
    ours = [words[1:] for words in commands if words[:1] == ["railmend"]]
    assert ours
    for arguments in ours:
        status, _, err = railmend(*arguments, *(more_flags or {}).get(arguments[0], ()))
        assert status == 0, (arguments, err)


@pytest.mark.parametrize("page", ["README.md", "docs/rescheduling.md"])
def test_the_commands_run(railmend, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_commands(railmend, page, {"solve": SHORT_SEARCH})


def test_the_table_of_exports_runs(railmend, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in zip(("CASE", "PLAN"), blocks("docs/formats.md", "json"), strict=True):
        Path(name).write_text(text, encoding="utf-8")
    commands = re.findall(r"^\|.*`railmend (.*?)`", (ROOT / "docs/exporting.md").read_text(encoding="utf-8"), re.M)
    commands = [command for command in commands if " -o " in command]
    assert commands
    for command in commands:
        for form in {re.sub(r"\[(.*?)\]", optional, command) for optional in ("", r"\1")}:
            status, _, err = railmend(*form.split())
            assert status == 0, (form, err)


def test_the_sample_plan_is_the_answer_to_the_sample_case(railmend, tmp_path):
    case, plan = tmp_path / "case.json", tmp_path / "plan.json"
    for path, text in zip((case, plan), blocks("docs/formats.md", "json"), strict=True):
        path.write_text(text, encoding="utf-8")
    assert railmend("check", case, plan)[:2] == (0, "The plan keeps every rule. Its cost is 40.00.\n")
    assert "Cost 40.00; proved optimal" in railmend("solve", case, "-o", plan)[1]
