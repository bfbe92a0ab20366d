"""The manual's commands and sample files work as printed."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/rescheduling.md"])
def test_the_commands_run(railmend, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]
    ours = [words[1:] for words in commands if words[:1] == ["railmend"]]
    assert ours
    for arguments in ours:
        status, _, err = railmend(*arguments)
        assert status == 0, (arguments, err)


def test_the_sample_plan_is_the_answer_to_the_sample_case(railmend, tmp_path):
    case, plan = tmp_path / "case.json", tmp_path / "plan.json"
    for path, text in zip((case, plan), blocks("docs/formats.md", "json"), strict=True):
        path.write_text(text, encoding="utf-8")
    assert railmend("check", case, plan)[:2] == (0, "The plan keeps every rule. Its cost is 40.00.\n")
    assert "Cost 40.00; proved optimal" in railmend("solve", case, "-o", plan)[1]
