/** Where each station's line lies. */

import type { Corridor } from "../model/corridor";
import { at, type Railway } from "../model/railway";

const MARGIN = 16;
const NAME_HEIGHT = 15;

/** At this height a train runs at about 45° in the window that the desk opens with. */
const PX_PER_RUNNING_SECOND = 0.1;
const [ROOMY_GAP, WIDEST_GAP] = [22, 60];

export interface Layout {
  corridor: Corridor;
  ys: number[];
  height: number;
}

const sectionsOf = (railway: Railway, { stations }: Corridor) =>
  stations.slice(1).map((station, i) => railway.way(at(stations, i), station)?.section);

export function roomyHeight(railway: Railway, corridor: Corridor): number {
  const running = sectionsOf(railway, corridor).reduce((sum, section) => sum + (section?.min_run_s.down ?? 0), 0);
  const rows = corridor.stations.length;
  return Math.min(rows * WIDEST_GAP, Math.max(running * PX_PER_RUNNING_SECOND, rows * ROOMY_GAP));
}

/**
 * Spaced by distance, with a section that is too short for the names widened. A long line squeezed into the room has
 * trains too flat to tell apart, so it scrolls unless it is to `fit`.
 */
export function layOut(railway: Railway, corridor: Corridor, room: number, fit: boolean): Layout {
  const sections = sectionsOf(railway, corridor);
  const measured = sections.some((section) => section?.length_km);
  const lengths = sections.map((section) => (measured ? section?.length_km : section?.min_run_s.down) || 0.001);
  const roomy = roomyHeight(railway, corridor);
  const plot = fit || roomy < 1.15 * room ? Math.max(room - 2 * MARGIN, 50) : roomy;
  const leastGap = Math.min(NAME_HEIGHT, (0.7 * plot) / lengths.length);
  let [free, length] = [plot, lengths.reduce((sum, one) => sum + one, 0)];
  for (const shortest of lengths.toSorted((a, b) => a - b)) {
    if ((shortest * free) / length >= leastGap) break;
    free -= leastGap;
    length -= shortest;
  }
  let y = MARGIN;
  const ys = [MARGIN];
  for (const one of lengths) {
    y += Math.max(leastGap, (one * free) / length);
    ys.push(Math.round(y));
  }
  return { corridor, ys, height: Math.floor(plot + 2 * MARGIN) };
}

/** The row of the upper end of the section at `y`. */
export function sectionAt({ ys }: Layout, y: number): number {
  return Math.min(
    ys.length - 2,
    Math.max(
      0,
      ys.findLastIndex((line) => line <= y),
    ),
  );
}

/** The rows that have room for their names, where those of a higher rank go first. */
export function namedRows({ ys }: Layout, rank: (row: number) => number): number[] {
  const named: number[] = [];
  for (const row of [...ys.keys()].sort((a, b) => rank(b) - rank(a))) {
    if (named.every((other) => Math.abs(at(ys, other) - at(ys, row)) >= NAME_HEIGHT - 2)) named.push(row);
  }
  return named.sort((a, b) => a - b);
}
