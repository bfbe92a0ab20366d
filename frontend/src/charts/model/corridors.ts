/** The corridors that a network offers, and the keys by which a link names one. */

import { Corridor, downwards, quickestWay, routeOf } from "./corridor";
import { at, first, last, type Railway, type Train } from "./railway";

const MOST_LINES = 40;

export class Corridors {
  /** Busiest first; each has a section that none before it has. */
  readonly lines: Corridor[] = [];
  /** The sections of each train, in order. */
  private readonly routes: number[][];
  private readonly traffic: number[];
  private readonly made = new Map<string, Corridor | null>();

  constructor(private readonly railway: Railway) {
    this.routes = [...railway.trains.values()].map(({ calls }) =>
      calls.slice(1).map((call, i) => railway.way(at(calls, i).station, call.station)?.index ?? 0),
    );
    this.traffic = this.count(this.routes);
    const busiest = railway.sections.map((_, i) => i).sort((a, b) => at(this.traffic, b) - at(this.traffic, a));
    for (const index of busiest) {
      const { from, to } = at(railway.sections, index);
      if (this.lines.length === MOST_LINES) break;
      if (!this.lines.some((line) => line.leg(from, to))) this.lines.push(this.lineThrough(index));
    }
  }

  find(key: string): Corridor | null {
    if (!this.made.has(key)) this.made.set(key, this.lines.find((line) => line.key === key) ?? this.make(key));
    return this.made.get(key) ?? null;
  }

  /** A line that shows a station, or a section given by its ends. */
  showing(place: readonly string[]): Corridor | null {
    const ways = this.railway.waysFrom(first(place));
    const way = ways.get(last(place)) ?? [...ways.values()][0];
    return this.lines.find((line) => line.includes(place)) ?? (way ? this.find(`line:${way.index}`) : null);
  }

  ofTrain(train: Train): Corridor | null {
    const whole = (line: Corridor) => line.stretches(train.calls)[0]?.rows.length === train.calls.length;
    return this.lines.find(whole) ?? this.find(`train:${train.id}`);
  }

  between(start: string, goal: string): Corridor | null {
    const names = [...this.railway.stations.keys()];
    return this.find(`way:${names.indexOf(start)}-${names.indexOf(goal)}`);
  }

  private make(key: string): Corridor | null {
    const [, kind, name = ""] = /^(\w+):(.*)$/s.exec(key) ?? [];
    if (kind === "line" && this.railway.sections[Number(name)]) return this.lineThrough(Number(name));
    const train = kind === "train" && this.railway.trains.get(name);
    if (train) return new Corridor(key, downwards(this.railway, routeOf(train)));
    const names = [...this.railway.stations.keys()];
    const [start, goal] = name.split("-").map((index) => names[Number(index)]);
    const way = kind === "way" && start && goal && quickestWay(this.railway, start, goal);
    return way ? new Corridor(key, way) : null;
  }

  private count(routes: number[][]): number[] {
    const trains = this.railway.sections.map(() => 0);
    for (const route of routes) for (const index of route) trains[index] = at(trains, index) + 1;
    return trains;
  }

  /** Grows from one section, each way, as most of the trains on that section go. */
  private lineThrough(seed: number): Corridor {
    const { from, to } = at(this.railway.sections, seed);
    const followed = this.count(this.routes.filter((route) => route.includes(seed)));
    const line = [from, to];
    for (let end = 0; end < 2; end++) {
      for (let next = this.onward(line, followed); next !== null; next = this.onward(line, followed)) line.push(next);
      line.reverse();
    }
    return new Corridor(`line:${seed}`, downwards(this.railway, line));
  }

  private onward(line: string[], followed: number[]): string | null {
    if (first(line) === last(line)) return null;
    const ways = this.railway.waysFrom(last(line));
    const behind = ways.get(at(line, line.length - 2))?.index;
    // At a junction, a branch that no train runs through to is another line.
    const runsThrough = (ahead: number) =>
      ways.size === 2 ||
      this.routes.some((route) => route.some((s, i) => s === ahead && [route[i - 1], route[i + 1]].includes(behind)));
    const [best] = [...ways]
      .filter(([station]) => !line.includes(station) || (station === first(line) && line.length > 2))
      .filter(([, way]) => runsThrough(way.index))
      .sort(
        ([, a], [, b]) =>
          at(followed, b.index) - at(followed, a.index) || at(this.traffic, b.index) - at(this.traffic, a.index),
      );
    return best ? best[0] : null;
  }
}
