"""`railmend check`: the rules that a plan breaks."""

import argparse
import json
from pathlib import Path

from app.cli.console import Commands, load_case, load_plan, say
from app.formats.plain_text import counted
from app.railway.checker import check_plan


def register(commands: Commands) -> None:
    parser = commands.add_parser("check", help="list the rules that a plan breaks")
    parser.add_argument("case", type=Path, metavar="CASE")
    parser.add_argument("plan", type=Path, metavar="PLAN")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    case, plan = load_case(options.case), load_plan(options.plan)
    verdict = check_plan(case, plan)
    if options.json:
        conflicts = [conflict.model_dump(mode="json", exclude_none=True) for conflict in verdict.conflicts]
        print(json.dumps({"valid": verdict.valid, "cost": verdict.cost, "conflicts": conflicts}))
    elif verdict.valid:
        say(f"The plan keeps every rule. Its cost is {verdict.cost:.2f}.")
        if plan.cost is not None and abs(plan.cost - verdict.cost) > 0.011:
            say(f"The file states a different cost, {plan.cost:.2f}.")
    else:
        for conflict in verdict.conflicts:
            say(str(conflict))
        say(f"{counted(len(verdict.conflicts), 'conflict')}.")
    return 0 if verdict.valid else 1
