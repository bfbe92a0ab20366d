"""`railmend explain`: a plan's figures, and why its trains are late."""

import argparse
from pathlib import Path

from app.cli.console import Commands, load_case, load_plan_for, say
from app.cli.summaries.solve import chain, figures_table, warnings
from app.railway.checker import Checker
from app.railway.errors import BadInputError, NoPlanError


def register(commands: Commands) -> None:
    parser = commands.add_parser("explain", help="say why each train of a plan is late")
    parser.add_argument("case", type=Path, metavar="CASE")
    parser.add_argument("plan", type=Path, metavar="PLAN")
    parser.add_argument("--train", metavar="ID", help="only this train, with every step of its chain")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.reschedule.explain import STEPS_KEPT, explain

    case = load_case(options.case)
    plan, checker = load_plan_for(case, options.plan), Checker(case)
    if options.train and options.train not in plan.trains_by_id():
        raise BadInputError(f"unknown train {options.train}", "--train")
    verdict = checker.check(plan, most=5)
    if not verdict.valid:
        raise NoPlanError(
            "The plan breaks rules; `railmend check` lists them all.", map(str, verdict.conflicts), proved=False
        )
    priced = plan.model_copy(update={"cost": verdict.cost})
    explanation = explain(checker, priced, most_steps=None if options.train else STEPS_KEPT)
    if options.train:
        state = "cancelled" if plan.trains_by_id()[options.train].cancelled else "on time"
        lines = next((chain(late) for late in explanation.late_trains if late.train == options.train), None)
        say("\n".join(lines or [f"{options.train} is {state}."]))
        return 0
    lines = figures_table(explanation) + warnings(explanation)
    say("\n".join(lines + [line for late in explanation.late_trains for line in ["", *chain(late)]]))
    return 0
