/** The path through the network that a diagram shows, from its top row to its bottom row. */

import { at, type Call, first, last, type Railway, type Train } from "./railway";

/** A part of a run that follows the corridor: the index of its first call, and the row of each call. */
export interface Stretch {
  firstCall: number;
  rows: number[];
}

export class Corridor {
  /** A station has two rows where it closes a loop. */
  private readonly rowsOf = new Map<string, number[]>();

  constructor(
    /** Names the corridor in a link. */
    readonly key: string,
    readonly stations: string[],
  ) {
    stations.forEach((station, row) => {
      this.rowsOf.set(station, [...this.rows(station), row]);
    });
  }

  rows(station: string): number[] {
    return this.rowsOf.get(station) ?? [];
  }

  /** The rows between which a train runs from one station to the next. */
  leg(from: string, to: string): [number, number] | null {
    for (const row of this.rows(from)) {
      if (this.stations[row + 1] === to) return [row, row + 1];
      if (this.stations[row - 1] === to) return [row, row - 1];
    }
    return null;
  }

  /** A place is one station, or the two ends of a section. */
  includes(place: readonly string[]): boolean {
    return place.length === 2 ? this.leg(first(place), last(place)) !== null : place.some((id) => this.rowsOf.has(id));
  }

  stretches(calls: readonly Call[]): Stretch[] {
    const found: Stretch[] = [];
    let open: Stretch | null = null;
    for (let index = 0; index + 1 < calls.length; index++) {
      const leg = this.leg(at(calls, index).station, at(calls, index + 1).station);
      if (!leg) open = null;
      else if (open && last(open.rows) === leg[0]) open.rows.push(leg[1]);
      else {
        open = { firstCall: index, rows: leg };
        found.push(open);
      }
    }
    return found;
  }
}

/** Down runs down the sheet, as far as the sections agree on it. */
export function downwards(railway: Railway, line: string[]): string[] {
  const downs = line.slice(1).filter((station, i) => railway.way(at(line, i), station)?.direction === "down").length;
  return 2 * downs >= line.length - 1 ? line : [...line].reverse();
}

/** A train's stations, without any spur that it runs into and back out of. */
export function routeOf(train: Train): string[] {
  const line: string[] = [];
  for (const { station } of train.calls) {
    if (line[line.length - 2] === station && train.calls.length > 3) line.pop();
    else line.push(station);
  }
  return line.length > 1 ? line : [...new Set(train.calls.map((call) => call.station))];
}

/** By running time, which a case always has. */
export function quickestWay(railway: Railway, start: string, goal: string): string[] | null {
  const reached = new Map<string, string[]>();
  const open = new Map([[start, { seconds: 0, way: [start] }]]);
  while (open.size && !reached.has(goal)) {
    const [here, { seconds, way }] = [...open].reduce((a, b) => (b[1].seconds < a[1].seconds ? b : a));
    open.delete(here);
    reached.set(here, way);
    for (const [onward, { section }] of railway.waysFrom(here)) {
      const total = seconds + section.min_run_s.down + 1;
      if (!reached.has(onward) && total < (open.get(onward)?.seconds ?? Infinity)) {
        open.set(onward, { seconds: total, way: [...way, onward] });
      }
    }
  }
  return start === goal ? null : (reached.get(goal) ?? null);
}
