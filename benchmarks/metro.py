"""Metro regulation on ten Beijing lines and on BART: optimised against rule-based control, in closed loop.

`python -m benchmarks.metro [PART...]`, where the parts are base, disturbances, demand, weights, variants and bart.
"""

import argparse
import gc
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import mean, median, stdev

from app.metro.case import MeasuredState, MetroCase
from app.metro.checker import broken_rules
from app.metro.closed_loop import in_period, require_rules_kept, run_period
from app.metro.controllers import Recovery, Target
from app.metro.result import Advice, Figures, Strategy
from app.metro.scoring import score
from app.metro.simulator import Simulator, draw_upsets
from app.metro.snapshot import snapshot_of
from app.metro.solve import STRATEGIES, solve
from app.metro.system import build_system
from app.railway.budget import Budget
from benchmarks.common import print_table
from benchmarks.metro_cases import bart, beijing, beijing_with_peak_as_minimum, changed

SEEDS = range(1, 6)
EARLY_S = 18
GAINED = ("deviation_s", "waiting_s", "energy_kwh")
GAINS = ("Deviation gain, %", "Waiting gain, %", "Energy gain, %")
FIGURES = {
    "deviation_s": ("Deviation, s", ".1f"),
    "timetable_deviation_s": ("Mean off the timetable, s", ".1f"),
    "headway_deviation_s": ("Mean off the headway, s", ".1f"),
    "waiting_s": ("Waiting, s", ".1f"),
    "left_behind": ("Left behind", ",.0f"),
    "energy_kwh": ("Energy, kWh", ",.0f"),
}


@dataclass(frozen=True)
class Trial:
    figures: dict[Strategy, Figures]
    stages: list[Advice]
    cpu_per_stage: float

    def gain(self, name: str) -> float:
        return float(100 * (1 - getattr(self.figures["optimised"], name) / getattr(self.figures["rule"], name)))


def trials(case: MetroCase, strategies: Sequence[Strategy] = ("rule", "optimised")) -> list[Trial]:
    # A stage ends by converging. Without a limit its result is the same under any load, and its time is reported.
    system = build_system(changed(case, "control", stage_limit_s=900))
    start, found = snapshot_of(system, MeasuredState(now=system.start)), []
    for seed in SEEDS:
        upsets, figures = draw_upsets(system, seed), {}
        for strategy in strategies:
            began = time.process_time()
            outcome = run_period(system, start, upsets, strategy, Budget(86_400))
            figures[strategy] = outcome.figures
        found.append(Trial(figures, outcome.stages, (time.process_time() - began) / len(outcome.stages)))
    return found


@cache
def base_trials() -> list[Trial]:
    return trials(beijing(), STRATEGIES)


def spread(values: Iterable[float], style: str = ".2f") -> str:
    return f"{mean(found := list(values)):{style}} ± {stdev(found):{style}}"


def widest_gap(found: list[Trial]) -> str:
    return f"{max(1 if stage.gap is None else stage.gap for trial in found for stage in trial.stages):.1%}"


def print_comparison(title: str, found: list[Trial]) -> None:
    print_table(
        [title, "No control", "Rule-based", "Optimised", "Gain over the rule, %"],
        (
            [
                label,
                *(spread((getattr(trial.figures[way], name) for trial in found), style) for way in STRATEGIES),
                spread(trial.gain(name) for trial in found)
                if all(getattr(t.figures["rule"], name) for t in found)
                else "",
            ]
            for name, (label, style) in FIGURES.items()
        ),
    )
    seconds = [stage.seconds for trial in found for stage in trial.stages]
    gaps = [stage.gap or 0 for trial in found for stage in trial.stages]
    row = [len(seconds), f"{median(seconds):.2f}", f"{max(seconds):.2f}", f"{mean(t.cpu_per_stage for t in found):.2f}"]
    header = ["Stages", "Median, s", "Slowest, s", "Mean CPU, s", "Mean gap", "Widest gap"]
    print_table(header, [[*row, f"{mean(gaps):.1%}", widest_gap(found)]])


def print_sweep(title: str, cases: dict[str, MetroCase], averaged: list[list[Trial]] | None = None) -> None:
    def rows() -> Iterator[list[str]]:
        for name, case in cases.items():
            found = base_trials() if case == beijing() else trials(case)
            if averaged is not None:
                averaged.append(found)
            yield [name, *(spread(trial.gain(figure) for trial in found) for figure in GAINED), widest_gap(found)]

    print_table([title, *GAINS, "Widest gap"], rows())


def against_an_early_rule() -> list[Trial]:
    """The base case against a rule that aims as far ahead of the timetable as the optimiser does."""
    system = build_system(beijing())
    start, calls, rule = snapshot_of(system, MeasuredState(now=system.start)), system.calls, Recovery(system.calls)
    for number, call in enumerate(calls):
        rule.targets[number] = Target(call.departure - EARLY_S, calls[call.next].arrival - EARLY_S)
    found = []
    for seed, trial in zip(SEEDS, base_trials(), strict=True):
        simulator = Simulator(system, start, rule, draw_upsets(system, seed))
        simulator.run_through(scored := in_period(system))
        require_rules_kept(broken_rules(simulator))
        found.append(replace(trial, figures=trial.figures | {"rule": score(system, simulator.log, scored)}))
    return found


def base() -> None:
    print_comparison("Beijing", base_trials())
    baselines = {"The rule": base_trials(), f"The rule, aiming {EARLY_S} s early": against_an_early_rule()}
    print_table(
        ["Against", *GAINS, "Cost gain, %"],
        (
            [name, *(spread(t.gain(one) for t in found) for one in (*GAINED, "cost"))]
            for name, found in baselines.items()
        ),
    )
    budget, began = Budget(86_400), time.process_time()
    advice = solve(changed(beijing(), "control", stage_limit_s=900), budget, "advise").stages[0]
    loose = 1 - (advice.lower_bound_any_flows or 0) / advice.cost
    print(
        f"\nAdvice from the case alone, with preparing and checking: {budget.elapsed:.2f} s, "
        f"{time.process_time() - began:.2f} s of CPU. Its gap is {advice.gap:.1%}, and {loose:.0%} for any flows."
    )


def weights() -> dict[str, MetroCase]:
    usual = beijing().weights.model_dump()
    return {
        f"{name} × {factor}": changed(beijing(), "weights", **{name: factor * weight})
        for name, weight in usual.items()
        for factor in (10, 100)
    }


def main() -> None:
    parts = ("base", "disturbances", "demand", "weights", "variants", "bart")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    if unknown := set(chosen := parser.parse_args().parts or parts) - set(parts):
        parser.error(f"{', '.join(unknown)}: the parts are {', '.join(parts)}")
    gc.set_threshold(200_000, 30, 30)  # As the command does.
    swept: list[list[Trial]] = []
    if "base" in chosen:
        base()
    if "disturbances" in chosen:
        rates = {f"{rate}": changed(beijing(), "disturbances", rate=rate) for rate in (0.15, 0.2, 0.25, 0.3)}
        print_sweep("Disturbance rate", rates, swept)
    if "demand" in chosen:
        scales = {f"× {scale}": changed(beijing(), "demand", scale=scale) for scale in (0.95, 1, 1.05, 1.1)}
        print_sweep("Demand", scales, swept)
    if swept:
        by_seed = [
            spread(mean(trial.gain(name) for trial in seed) for seed in zip(*swept, strict=True)) for name in GAINED
        ]
        print_table(["Sweeps", *GAINS], [[f"Mean of the {len(swept)} cases", *by_seed]])
    if "weights" in chosen:
        print_sweep("Weight", weights())
    if "variants" in chosen:
        variants = {
            "No early departures": changed(beijing(), "rules", max_early_s=0),
            "The file's headway as the minimum": beijing_with_peak_as_minimum(),
        }
        print_sweep("Variant", variants)
    if "bart" in chosen:
        print_comparison("BART", trials(bart(), STRATEGIES))


if __name__ == "__main__":
    main()
