/** Where each station's line lies. */

import type { Corridor } from "../model/corridor";
import { at, type Railway } from "../model/railway";

const MARGIN = 16;
/** Room for a station's name. */
const LEAST_GAP = 15;

export interface Layout {
  corridor: Corridor;
  ys: number[];
  height: number;
}

/** Spaced by distance. A section too short for the names is widened, and a line too long for the room scrolls. */
export function layOut(railway: Railway, corridor: Corridor, room: number): Layout {
  const { stations } = corridor;
  const sections = stations.slice(1).map((station, i) => railway.way(at(stations, i), station)?.section);
  const measured = sections.some((section) => section?.length_km);
  const lengths = sections.map((section) => (measured ? section?.length_km : section?.min_run_s.down) || 0.001);
  const plot = Math.max(room - 2 * MARGIN, lengths.length * LEAST_GAP * 1.05);
  let [free, length] = [plot, lengths.reduce((sum, one) => sum + one, 0)];
  for (const shortest of lengths.toSorted((a, b) => a - b)) {
    if ((shortest * free) / length >= LEAST_GAP) break;
    free -= LEAST_GAP;
    length -= shortest;
  }
  let y = MARGIN;
  const ys = [MARGIN];
  for (const one of lengths) {
    y += Math.max(LEAST_GAP, (one * free) / length);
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
