/** A case, indexed for drawing. */

import { HOUR, seconds } from "./clock";
import type { CallJson, CaseJson, Direction, RulesJson, SectionJson, StationJson } from "./json";

/** At an end of a run, `arrival` and `departure` are the same time. */
export interface Call {
  station: string;
  track: string;
  arrival: number;
  departure: number;
  stands: boolean;
}

export interface Train {
  id: string;
  unitType: string | null;
  /** The train that is timetabled to bring this one's unit. */
  feeder: string | null;
  cancellable: boolean;
  calls: Call[];
  source: CallJson[];
}

export interface Way {
  section: SectionJson;
  index: number;
  direction: Direction;
}

export interface Span {
  start: number;
  end: number;
}

export function readCall(call: CallJson, timetabled: CallJson): Call {
  const arrival = seconds(call.arrival ?? call.departure ?? "0:00");
  const departure = call.departure ? seconds(call.departure) : arrival;
  const atEnd = !(call.arrival && call.departure);
  const stands = !timetabled.border && (atEnd || departure > arrival || timetabled.stop === true);
  return { station: call.station, track: call.track, arrival, departure, stands };
}

export class Railway {
  readonly rules: RulesJson;
  readonly stations: Map<string, StationJson>;
  readonly sections: SectionJson[];
  readonly trains = new Map<string, Train>();
  /** From the first departure to the last arrival. */
  readonly day: Span;
  private readonly ways = new Map<string, Map<string, Way>>();

  constructor({ network, timetable }: CaseJson) {
    this.rules = network.rules;
    this.stations = new Map(network.stations.map((station) => [station.id, station]));
    this.sections = network.sections;
    for (const station of network.stations) this.ways.set(station.id, new Map());
    network.sections.forEach((section, index) => {
      this.ways.get(section.from)?.set(section.to, { section, index, direction: "down" });
      this.ways.get(section.to)?.set(section.from, { section, index, direction: "up" });
    });
    const feeders = new Map(timetable.trains.map((train) => [train.next, train.id]));
    let [start, end] = [Infinity, 0];
    for (const train of timetable.trains) {
      const calls = train.calls.map((call) => readCall(call, call));
      start = Math.min(start, first(calls).departure);
      end = Math.max(end, last(calls).arrival);
      this.trains.set(train.id, {
        id: train.id,
        unitType: train.unit_type ?? null,
        feeder: feeders.get(train.id) ?? null,
        cancellable: train.cancellable ?? true,
        calls,
        source: train.calls,
      });
    }
    this.day = start <= end ? { start, end } : { start: 0, end: 24 * HOUR };
  }

  way(from: string, to: string): Way | undefined {
    return this.ways.get(from)?.get(to);
  }

  waysFrom(station: string): Map<string, Way> {
    return this.ways.get(station) ?? new Map();
  }

  /** At a station a train has the direction of the section that it came by; at its origin, the one that it leaves by. */
  directionAt(train: Train, index: number): Direction {
    const reached = Math.max(1, index);
    return this.way(at(train.calls, reached - 1).station, at(train.calls, reached).station)?.direction ?? "down";
  }

  isOpposite(train: Train, index: number, track: string): boolean {
    const timetabled = at(train.calls, index);
    const side = this.stations.get(timetabled.station)?.tracks.find(({ id }) => id === track)?.direction ?? "both";
    return track !== timetabled.track && side !== "both" && side !== this.directionAt(train, index);
  }
}

/** For an index that is known to be in range. */
export const at = <Item>(items: ArrayLike<Item>, index: number) => items[index] as Item;
export const first = <Item>(items: ArrayLike<Item>) => at(items, 0);
export const last = <Item>(items: ArrayLike<Item>) => at(items, items.length - 1);

/** The index of a train's call, where `visit: 2` is its second at that station. */
export function callIndex(train: Train, station: string, visit = 1): number {
  let seen = 0;
  return train.calls.findIndex((call) => call.station === station && ++seen === visit);
}

export function visitNumber(train: Train, index: number): number {
  const { station } = at(train.calls, index);
  return train.calls.slice(0, index + 1).filter((call) => call.station === station).length;
}
