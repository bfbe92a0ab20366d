/** Plans by name and in figures. */

import { MINUTE, seconds } from "../../../charts/model/clock";
import { formatClock, formatNumber } from "../../../kit";
import type { Figures, Version } from "../service";
import { t } from "./desk";

export type AllFigures = Figures & { changed_trains: number };
type Key = keyof typeof t.figures;

export function planName(version: Version): string {
  if (version.in_force) return t.planInForce(version.id);
  return version.what_if ? t.whatIf : t.options[version.option];
}

function figure(key: Exclude<Key, "back_on_time">, unit = 1) {
  const value = (figures: AllFigures) => Math.round(figures[key] / unit);
  return { key: key as Key, value, text: (figures: AllFigures) => formatNumber(value(figures)) };
}

const recovery = ({ back_on_time }: AllFigures) => (back_on_time ? seconds(back_on_time) : 0);

/** In all of them, less is better. */
export const FIGURES = [
  figure("cost"),
  figure("destination_delay_s", MINUTE),
  figure("late_over_5_min"),
  figure("late_over_15_min"),
  figure("late_over_30_min"),
  figure("cancelled_trains"),
  figure("changed_trains"),
  figure("holding_stops"),
  figure("track_changes"),
  figure("opposite_tracks"),
  figure("unit_changes"),
  {
    key: "back_on_time" as Key,
    value: (figures: AllFigures) => Math.floor(recovery(figures) / MINUTE),
    text: (figures: AllFigures) => (recovery(figures) ? formatClock(recovery(figures)) : "–"),
  },
];

export function summary(figures: Figures, changed: number): string {
  return t.summary(formatNumber(figures.destination_delay_s / MINUTE), figures.cancelled_trains, changed);
}

/** A person by their name alone. A key keeps its prefix, which says that it is not a person. */
export const who = (actor: string) => actor.replace(/^user:/, "");
