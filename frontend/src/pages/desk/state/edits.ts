/** The dispatcher's edits. They belong to no one plan: each new proposal is shown with them applied. */

import { useEffect, useMemo, useState } from "preact/hooks";
import { at, callIndex, visitNumber } from "../../../charts/model/railway";
import type { Run, Schedule } from "../../../charts/model/schedule";
import { formatClock } from "../../../kit";
import type { Pin } from "../service";

interface History {
  done: Pin[][];
  undone: Pin[][];
}

const NONE: History = { done: [], undone: [] };

function restore(key: string): History {
  try {
    return { ...NONE, ...JSON.parse(sessionStorage.getItem(key) ?? "{}") };
  } catch {
    return NONE;
  }
}

/** They outlive a reload, and a visit to another page. */
export function useEdits(day: string) {
  const key = `railmend.edits.${day}`;
  const [history, setHistory] = useState(() => restore(key));
  useEffect(() => sessionStorage.setItem(key, JSON.stringify(history)), [history]);
  return {
    steps: history.done,
    pins: useMemo(() => history.done.flat(), [history.done]),
    canRedo: history.undone.length > 0,
    add: (step: Pin[]) => setHistory(({ done }) => ({ done: [...done, step], undone: [] })),
    remove: (index: number) =>
      setHistory(({ done, undone }) =>
        done.length ? { done: done.toSpliced(index, 1), undone: [...undone, done.at(index) ?? []] } : { done, undone },
      ),
    redo: () =>
      setHistory(({ done, undone }) => ({ done: [...done, ...undone.slice(-1)], undone: undone.slice(0, -1) })),
    clear: () => setHistory(NONE),
  };
}

export type Edits = ReturnType<typeof useEdits>;

const atCall = (run: Run, call: number) => ({
  train: run.id,
  station: at(run.calls, call).station,
  visit: visitNumber(run.train, call),
});

export function departureEdit(run: Run, call: number, time: number): Pin {
  return { kind: "time", ...atCall(run, call), event: "departure", time: formatClock(time, true) };
}

export const trackEdit = (run: Run, call: number, track: string): Pin => ({
  kind: "track",
  ...atCall(run, call),
  track,
});

/** Two pins with one subject cannot both hold. */
function subjectOf(pin: Pin): string {
  const kind = pin.kind === "cancel" ? "keep" : pin.kind;
  const place = "station" in pin ? [pin.station, pin.visit ?? 1] : [];
  return JSON.stringify([kind, pin.train, place, "event" in pin && pin.event, "before" in pin && pin.before]);
}

/** A later edit may have moved what an earlier one set, and it is the outcome that the dispatcher wants kept. */
function asShown(pin: Pin, schedule: Schedule): Pin {
  const run = schedule.get(pin.train);
  if (run && pin.kind === "unit") return { ...pin, unit: run.unit };
  if (!run || pin.kind !== "time") return pin;
  const call = at(run.calls, callIndex(run.train, pin.station, pin.visit));
  return { ...pin, time: formatClock(call[pin.event], true) };
}

/** The day's pins with the edits added, less any that the edits overrule. */
export function pinsWithEdits(pins: Pin[], edits: Pin[], edited: Schedule): Pin[] {
  const all = [
    ...new Map([...pins, ...edits.map((pin) => asShown(pin, edited))].map((pin) => [subjectOf(pin), pin])).values(),
  ];
  const cancelled = new Set(all.filter(({ kind }) => kind === "cancel").map(({ train }) => train));
  const needs = (pin: Pin) => [pin.train, "before" in pin && pin.before, pin.kind === "unit" && pin.unit.train];
  return all.filter((pin) => pin.kind === "cancel" || !needs(pin).some((train) => train && cancelled.has(train)));
}
