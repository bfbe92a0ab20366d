import { formatClock } from "../kit";
import { t } from "./messages";
import { lateness, MINUTE } from "./model/clock";
import type { CallEvent, Conflict, Disruption } from "./model/json";
import { at, first, last, type Railway } from "./model/railway";
import { departureDelay, type Run, type Schedule } from "./model/schedule";
import type { TimeWindow } from "./surface/window";

/** A pin on one call of a train or, with no station, on the whole train. */
export interface PinMark {
  train: string;
  station?: string;
  visit?: number;
  event?: CallEvent;
  text: string;
}

/** What all three charts show. */
export interface Scene {
  railway: Railway;
  schedule: Schedule;
  /** Drawn faintly where the schedule leaves it: the timetable, or a plan to compare with. */
  baseline: Schedule;
  window: TimeWindow;
  now?: number;
  disruptions: readonly Disruption[];
  conflicts: readonly Conflict[];
  pins?: readonly PinMark[];
  selected?: string;
  /** The trains that the selected one waits for, or clashes with. */
  related?: ReadonlySet<string>;
  onSelect?: (train: string | undefined) => void;
}

export function describeRun(run: Run): string[] {
  const [start, end] = [first(run.calls), last(run.calls)];
  const minutes = Math.floor(run.greatestDelay / MINUTE);
  return [
    `${run.id} · ${run.cancelled ? t.cancelled : minutes ? t.lateBy(minutes) : t.onTime}`,
    `${start.station} ${formatClock(start.departure)} → ${end.station} ${formatClock(end.arrival)}`,
  ];
}

export function describeCall(run: Run, index: number): string {
  const { station, arrival, departure, track } = at(run.calls, index);
  const times = departure > arrival ? `${formatClock(arrival)}–${formatClock(departure)}` : formatClock(arrival);
  const due = at(run.train.calls, index).track;
  const where = track === due ? t.track(track) : `${t.track(track)} (${t.wasTrack(due)})`;
  return `${station} ${times} ${lateness(departureDelay(run, index))} · ${where}`;
}

/** For the parent of some charts: one width for their rows' names, so that their times line up. */
export function namesWidth(railway: Railway): Record<string, string> {
  const long = [...railway.stations.keys()].some((name) => name.length > 14);
  return { "--chart-names": long ? "164px" : "124px" };
}
