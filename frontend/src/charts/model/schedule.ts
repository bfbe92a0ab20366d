/** What every train does under one plan, beside its timetable. */

import type { TrainPlanJson, UnitJson } from "./json";
import { at, type Call, type Railway, readCall, type Train } from "./railway";

export interface Run {
  id: string;
  train: Train;
  cancelled: boolean;
  unit: UnitJson;
  /** A cancelled train keeps those of its timetable. */
  calls: Call[];
  greatestDelay: number;
}

export type Schedule = ReadonlyMap<string, Run>;

export function timetabledUnit(train: Train): UnitJson {
  return train.feeder === null ? { source: "own" } : { source: "train", train: train.feeder };
}

export function asTimetabled(railway: Railway): Schedule {
  const runs = new Map<string, Run>();
  for (const train of railway.trains.values()) {
    const { id, calls } = train;
    runs.set(id, { id, train, cancelled: false, unit: timetabledUnit(train), calls, greatestDelay: 0 });
  }
  return runs;
}

/** `base` with the given trains replaced: a whole plan, or only those that an edit changed. */
export function withTrains(base: Schedule, planned: readonly TrainPlanJson[]): Schedule {
  const runs = new Map(base);
  for (const { id, cancelled = false, unit, calls: given } of planned) {
    const train = base.get(id)?.train;
    if (!train) continue;
    const calls = cancelled || !given ? train.calls : given.map((call, i) => readCall(call, at(train.source, i)));
    const run: Run = { id, train, cancelled, unit: unit ?? { source: "own" }, calls, greatestDelay: 0 };
    run.greatestDelay = Math.max(0, ...calls.map((_, i) => Math.max(arrivalDelay(run, i), departureDelay(run, i))));
    runs.set(id, run);
  }
  return runs;
}

export const arrivalDelay = (run: Run, i: number) => at(run.calls, i).arrival - at(run.train.calls, i).arrival;
export const departureDelay = (run: Run, i: number) => at(run.calls, i).departure - at(run.train.calls, i).departure;
export const isHeld = (run: Run, i: number) => at(run.calls, i).stands && !at(run.train.calls, i).stands;

export function sameUnit(one: UnitJson, other: UnitJson): boolean {
  return one.source === other.source && (one.train ?? null) === (other.train ?? null);
}

export function hasOtherUnit(run: Run): boolean {
  return !run.cancelled && !sameUnit(run.unit, timetabledUnit(run.train));
}

export function sameTimes(one: Run, other: Run): boolean {
  return (
    one.calls === other.calls ||
    one.calls.every((call, i) => {
      const theirs = at(other.calls, i);
      return call.arrival === theirs.arrival && call.departure === theirs.departure;
    })
  );
}

/** For each train, the running train that takes its unit. */
export function onwardRuns(schedule: Schedule): Map<string, Run> {
  const onward = new Map<string, Run>();
  for (const run of schedule.values()) {
    if (!run.cancelled && run.unit.train && !onward.has(run.unit.train)) onward.set(run.unit.train, run);
  }
  return onward;
}
