/** Paints stations and trains. */

import { MINUTE } from "../model/clock";
import { at, type Railway } from "../model/railway";
import { type Frame, overlaps } from "../surface/frame";
import type { Layout } from "./layout";
import type { Trace, Vertex } from "./traces";

export function paintStations(frame: Frame, railway: Railway, { corridor, ys }: Layout, major: Set<string>): void {
  const { context, colours, width } = frame;
  corridor.stations.forEach((station, row) => {
    const y = at(ys, row);
    context.fillStyle = major.has(station) ? colours.gridStrong : colours.grid;
    context.fillRect(0, y, width, 1);
    if (railway.way(station, corridor.stations[row + 1] ?? "")?.section.tracks !== 1) return;
    context.fillStyle = colours.muted;
    for (let rung = y + 2; rung < at(ys, row + 1); rung += 4) context.fillRect(0, rung, 5, 1);
  });
}

type Wanted = (from: Vertex, to: Vertex) => boolean;

export const isLate: Wanted = (from, to) => Math.max(from.delay, to.delay) >= MINUTE;

/** One stroke for each train: without a graphics card, one path for them all is many times slower. */
export function stroke(frame: Frame, traces: readonly Trace[], colour: string, width: number, wanted?: Wanted): void {
  const { context, span, pxPerSecond, top, bottom } = frame;
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.lineJoin = "bevel";
  for (const trace of traces) {
    if (!overlaps(trace, span)) continue;
    context.beginPath();
    let joined = false;
    for (let i = 1; i < trace.vertices.length; i++) {
      const from = at(trace.vertices, i - 1);
      const to = at(trace.vertices, i);
      if (from.time === to.time && from.y === to.y) continue;
      const inHeight = Math.max(from.y, to.y) >= top - 4 && Math.min(from.y, to.y) <= bottom + 4;
      const drawn = inHeight && to.time >= span.start && from.time <= span.end && (!wanted || wanted(from, to));
      if (drawn && !joined) context.moveTo((from.time - span.start) * pxPerSecond, from.y);
      if (drawn) context.lineTo((to.time - span.start) * pxPerSecond, to.y);
      joined = drawn;
    }
    context.stroke();
  }
}

export function strokeDashed(frame: Frame, traces: readonly Trace[], colour: string, width: number): void {
  frame.context.setLineDash([5, 4]);
  stroke(frame, traces, colour, width);
  frame.context.setLineDash([]);
}

/** Over a margin of the background, so that it stands clear of the lines that it crosses. */
export function strokeRaised(frame: Frame, traces: readonly Trace[], colour: string, width: number): void {
  stroke(frame, traces, frame.colours.surface, width + 2);
  for (const trace of traces) (trace.run.cancelled ? strokeDashed : stroke)(frame, [trace], colour, width);
}

export function outline({ context }: Frame, fill: string, edge: string, width = 1.25): void {
  Object.assign(context, { fillStyle: fill, strokeStyle: edge, lineWidth: width });
  context.fill();
  context.stroke();
}
