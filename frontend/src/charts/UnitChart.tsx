import { group } from "d3-array";
import { useMemo } from "preact/hooks";
import { Empty, language } from "../kit";
import { conflictSpan } from "./diagram/trouble";
import type { Bar, Lane, Part } from "./gantt/bars";
import { Gantt } from "./gantt/Gantt";
import { t } from "./messages";
import { lateness, MINUTE } from "./model/clock";
import type { UnitJson } from "./model/json";
import { first, last } from "./model/railway";
import { hasOtherUnit, onwardRuns, type Run } from "./model/schedule";
import { describeRun, type Scene } from "./scene";
import { overlaps } from "./surface/frame";
import { shortName } from "./surface/ink";

interface Props {
  scene: Scene;
  changedOnly: boolean;
  onMoveUnit?: (run: Run, unit: UnitJson) => void;
}

/** A row for each unit at work in the window, named after its first train. Cancelled trains and spares come first. */
export function UnitChart({ scene, changedOnly, onMoveUnit }: Props) {
  const all = useMemo(() => unitLanes(scene), [scene.schedule, scene.conflicts, language.value]);
  const inSight = { start: scene.window.roughStart.value, end: scene.window.roughEnd.value };
  const lanes = all
    .filter(({ bars }) => bars.some((bar) => overlaps(bar, inSight)))
    .filter(({ look, bars }) => !changedOnly || look || bars.some((bar) => runOf(bar).id === scene.selected));
  function dropOn({ run }: Part, lane: number) {
    const { station, departure } = first(run.calls);
    const feeder = lanes[lane]?.bars.map(runOf).findLast((other) => first(other.calls).departure < departure);
    if (!onMoveUnit || !feeder || feeder.cancelled || run.cancelled || departure < (scene.now ?? 0)) return;
    const suits = feeder.train.unitType === run.train.unitType && last(feeder.calls).station === station;
    if (suits && feeder.id !== run.unit.train) return () => onMoveUnit(run, { source: "train", train: feeder.id });
  }
  if (!lanes.length && changedOnly) return <Empty title={t.noUnitChanges} hint={t.noUnitChangesHint} />;
  return <Gantt label={t.unitChart} scene={scene} lanes={lanes} dropOn={dropOn} />;
}

const runOf = (bar: Bar) => first(bar.parts).run;

function unitLanes({ schedule, railway, conflicts }: Scene): Lane[] {
  const runs = [...schedule.values()].sort((a, b) => first(a.calls).departure - first(b.calls).departure);
  const onward = onwardRuns(schedule);
  const unitConflicts = group(
    conflicts.filter(({ rule }) => rule === "R10"),
    ({ trains }) => trains[0],
  );
  const laneOf = (chain: Run[], name: string, marked: boolean): Lane => ({
    name,
    note: (!first(chain).cancelled && first(chain).train.unitType) || "",
    look: marked ? "marked" : undefined,
    bars: chain.map((run) => barOf(run, onward.has(run.id) ? railway.rules.turnaround_s : 0)),
    closures: [],
    conflicts: chain.flatMap((run) => unitConflicts.get(run.id) ?? []).map(conflictSpan),
  });

  const [spares, units, drawn] = [[] as Lane[], [] as Lane[], new Set<Run>()];
  for (const start of runs.filter((run) => !run.cancelled)) {
    const chain: Run[] = [];
    for (let run: Run | undefined = start; run && !drawn.has(run); run = onward.get(run.id)) {
      drawn.add(run);
      chain.push(run);
    }
    if (!chain.length) continue;
    const name = { own: start.id, spare: t.spare, train: t.noUnit }[start.unit.source];
    const marked = start.unit.source !== "own" || chain.some(hasOtherUnit);
    (start.unit.source === "own" ? units : spares).push(laneOf(chain, name, marked));
  }
  const cancelled = sideBySide(runs.filter((run) => run.cancelled));
  return [...cancelled.map((chain) => laneOf(chain, t.cancelled, true)), ...spares, ...units];
}

/** As few rows as keep the runs from overlapping. */
function sideBySide(runs: Run[]): Run[][] {
  const rows: Run[][] = [];
  for (const run of runs) {
    const free = rows.find((row) => last(last(row).calls).arrival < first(run.calls).departure);
    if (free) free.push(run);
    else rows.push([run]);
  }
  return rows;
}

function barOf(run: Run, tail: number): Bar {
  const [start, end] = [first(run.calls), last(run.calls)];
  const name = `${shortName(run.id)} ${lateness(run.greatestDelay)}`.trim();
  return {
    start: start.departure,
    end: end.arrival,
    tail,
    parts: [{ run, call: 0, from: start.departure, tip: describeRun(run) }],
    texts: [`${name}  ${start.station}–${end.station}`, name, shortName(run.id)],
    look: run.cancelled ? "cancelled" : run.greatestDelay >= MINUTE ? "late" : "plain",
    changed: hasOtherUnit(run),
  };
}
