import { formatClock, formatNumber, parseClock } from "../../kit";
import { t } from "./messages";
import type { Booking, Front, Point, StationCase, Stay, Wait } from "./types";

/** From arrival to departure, in seconds. An end that the train does not have is infinite. */
export type Span = readonly [number, number];

/** One train in one plan. */
export interface Run {
  id: string;
  train: Booking;
  stay: Stay;
  booked: Span;
  expected: Span;
  planned: Span;
  firstDelay: number;
  held: boolean;
  moved: boolean;
}

export const seconds = (clock: string | undefined, otherwise = 0) => parseClock(clock ?? "") ?? otherwise;
export const clock = (time: number) => formatClock(time, time % 60 !== 0);
export const times = ([from, to]: Span) =>
  from === to ? clock(from) : [from, to].map((time) => (Number.isFinite(time) ? clock(time) : "")).join("–");
export const minutes = (duration: number) => formatNumber(duration / 60, duration % 60 ? 1 : 0);

const span = (from?: string, to?: string): Span => [seconds(from, -Infinity), seconds(to, Infinity)];
/** How much later `a` is than `b`, at the worse of its two ends. */
export const later = (a: Span, b: Span) => Math.max(0, a[0] - b[0] || 0, a[1] - b[1] || 0);

export function runsOf(front: Front, point: Point): Run[] {
  return front.trains.flatMap((train, index) => {
    const stay = front.stays[point.stays[index] ?? -1];
    if (!stay) return [];
    const booked = span(train.arrival, train.departure);
    const expected = span(train.expected_arrival, train.expected_departure);
    const planned = span(stay.arrival, stay.departure);
    const moved = train.track !== undefined && train.track !== stay.track;
    const firstDelay = later(expected, booked);
    return [{ id: train.id, train, stay, booked, expected, planned, firstDelay, held: stay.knock_on_s > 0, moved }];
  });
}

/** Before solving: every train on its planned track, as late as reported and with its timetabled dwell. */
export function reportedRuns({ trains, delays = [] }: StationCase): Run[] {
  return trains.map((train) => {
    const own = delays.filter((delay) => delay.train === train.id);
    const worst = (some: typeof own) => Math.max(0, ...some.map((delay) => delay.delay_s));
    const booked = span(train.arrival, train.departure);
    const expected = [
      booked[0] + worst(own.filter(({ event }) => event !== "departure")),
      booked[1] + worst(own),
    ] as const;
    const stay = { train: train.id, track: train.track ?? "–", knock_on_s: 0, waits: [] };
    const untouched = { planned: expected, held: false, moved: false };
    return { id: train.id, train, stay, booked, expected, firstDelay: worst(own), ...untouched };
  });
}

export const isChanged = (run: Run) => run.held || run.moved || run.firstDelay > 0;

export function extent(runs: readonly Run[], margin: number): Span {
  const times = runs.flatMap((run) => [...run.booked, ...run.planned]).filter(Number.isFinite);
  return times.length ? [Math.min(...times) - margin, Math.max(...times) + margin] : [0, 3600];
}

/** The plan nearest to the best of both measures. */
export function balanced(points: readonly Point[]): number {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last || first === last) return 0;
  const distance = (point: Point) =>
    (point.penalty - first.penalty) / (last.penalty - first.penalty) +
    (point.delay_s - last.delay_s) / (first.delay_s - last.delay_s);
  const distances = points.map(distance);
  return distances.lastIndexOf(Math.min(...distances));
}

/** A departure that is late only because the arrival was needs no reason of its own. */
export const waitsOf = ({ stay }: Run) => stay.waits.filter((wait) => wait.cause !== "dwell" || stay.waits.length < 2);

export function reason(wait: Wait): string {
  const cause = t.causes[wait.cause](wait.train ?? "", t.events[wait.train_event ?? "arrival"], wait.place ?? "");
  return wait.at_departure ? t.putBack(cause) : t.waitsFor(t.events[wait.event], cause);
}

/** The moment that shows best why a train waits: just before its route is locked, while the obstacle is still there. */
export function tellingMoment(run: Run): number {
  const [wait] = waitsOf(run);
  const leaving = wait ? wait.at_departure || wait.event === "departure" : !run.stay.inbound;
  const move = leaving ? run.stay.outbound : run.stay.inbound;
  if (!move) return run.planned.find(Number.isFinite) ?? 0;
  return wait ? move.locked - 10 : move.starts;
}
