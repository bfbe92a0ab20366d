/** Trains as lines, in seconds across and pixels down, so that panning and zooming need no new ones. */

import { MINUTE } from "../model/clock";
import { at, first, last, type Span } from "../model/railway";
import { arrivalDelay, departureDelay, type Run } from "../model/schedule";
import type { Point } from "../surface/frame";
import type { Layout } from "./layout";

/** A call has two: its arrival, then its departure. */
export interface Vertex {
  time: number;
  y: number;
  call: number;
  row: number;
  delay: number;
}

export interface Trace extends Span {
  run: Run;
  vertices: Vertex[];
}

export function trace(runs: Iterable<Run>, { corridor, ys }: Layout): Trace[] {
  const traces: Trace[] = [];
  for (const run of runs) {
    for (const { firstCall, rows } of corridor.stretches(run.calls)) {
      const vertices = rows.flatMap((row, offset) => {
        const [call, y] = [firstCall + offset, at(ys, row) + 0.5];
        const { arrival, departure } = at(run.calls, call);
        return [
          { time: arrival, y, call, row, delay: arrivalDelay(run, call) },
          { time: departure, y, call, row, delay: departureDelay(run, call) },
        ];
      });
      traces.push({ run, vertices, start: first(vertices).time, end: last(vertices).time });
    }
  }
  return traces;
}

const LANE = 3.5;

/** Late trains that wait at one station together get a lane each, on the side that they came from. */
export function spreadQueues(traces: Trace[], { ys }: Layout): Trace[] {
  const waits = traces.flatMap(({ vertices }) =>
    vertices.flatMap((arrival, i) => {
      const [before, departure] = [vertices[i - 1], vertices[i + 1]];
      const waiting = i % 2 === 0 && before && departure && departure.delay - arrival.delay >= MINUTE;
      return waiting ? [{ arrival, departure, side: Math.sign(before.row - arrival.row) }] : [];
    }),
  );
  const lanes = new Map<number, number[]>();
  for (const { arrival, departure, side } of waits.sort((a, b) => a.arrival.time - b.arrival.time)) {
    const busyUntil = lanes.get(arrival.row * 3 + side) ?? [];
    lanes.set(arrival.row * 3 + side, busyUntil);
    const free = busyUntil.findIndex((time) => time < arrival.time);
    const lane = free < 0 ? busyUntil.length : free;
    busyUntil[lane] = departure.time;
    const room = Math.abs(at(ys, arrival.row + side) - at(ys, arrival.row)) * 0.45;
    arrival.y = departure.y = arrival.y + side * Math.min(room, (lane + 0.6) * LANE);
  }
  return traces;
}

const REACH = 6;

/** The line nearest to the pointer, with its nearest call. */
export function traceAt(traces: readonly Trace[], { x, y, time, view }: Point): { trace: Trace; call: number } | null {
  const slack = REACH / view.pxPerSecond;
  let [least, found] = [REACH, null as { trace: Trace; call: number } | null];
  for (const trace of traces) {
    if (time < trace.start - slack || time > trace.end + slack) continue;
    for (let i = 1; i < trace.vertices.length; i++) {
      const [from, to] = [at(trace.vertices, i - 1), at(trace.vertices, i)];
      const [px, py] = [x - view.x(from.time), y - from.y];
      const [dx, dy] = [(to.time - from.time) * view.pxPerSecond, to.y - from.y];
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.hypot(px - along * dx, py - along * dy);
      if (distance < least) [least, found] = [distance, { trace, call: (along < 0.5 ? from : to).call }];
    }
  }
  return found;
}
