/** What can be dragged on the diagram: a departure, the end of a disruption, or a new one. */

import type { Signal } from "@preact/signals";
import { formatClock } from "../../kit";
import { lateness, MINUTE, nearestMinute, nextMinute } from "../model/clock";
import type { Disruption } from "../model/json";
import { at, type Span } from "../model/railway";
import type { Run } from "../model/schedule";
import type { Frame, Point, Target } from "../surface/frame";
import { circle, hatch, tag } from "../surface/ink";
import { type Layout, sectionAt } from "./layout";
import { outline, strokeDashed } from "./lines";
import type { Trace, Vertex } from "./traces";
import { boxOf, type Patch } from "./trouble";

/** Paints what is being dragged. */
export type Sketch = Signal<((frame: Frame) => void) | null>;

const REACH = 7;

/** `read` says what the pointer's place would mean, `paint` shows that, and `commit` makes it so. */
function dragTarget<Value>(
  sketch: Sketch,
  cursor: string,
  read: (point: Point) => Value,
  paint: (frame: Frame, value: Value) => void,
  commit: (value: Value) => void,
): Target {
  const move = (point: Point) => {
    sketch.value = (frame) => paint(frame, read(point));
  };
  const end = (point: Point | null) => {
    sketch.value = null;
    if (point) commit(read(point));
  };
  return { cursor, drag: () => ({ move, end }) };
}

export interface Handle {
  trace: Trace;
  vertex: Vertex;
}

/** The departures that are still to come. Dragging one where the train passes holds it there. */
export function handlesOf(traces: readonly Trace[], now: number): Handle[] {
  return traces.flatMap((trace) =>
    trace.vertices
      .filter(({ call, time }, i) => i % 2 && call < trace.run.calls.length - 1 && time >= now && !trace.run.cancelled)
      .map((vertex) => ({ trace, vertex })),
  );
}

export function paintHandles(frame: Frame, handles: readonly Handle[]): void {
  for (const { trace, vertex } of handles) {
    frame.context.beginPath();
    circle(frame.context, frame.x(vertex.time), vertex.y, at(trace.run.calls, vertex.call).stands ? 4.5 : 2.75);
    outline(frame, frame.colours.surface, frame.colours.accent, 1.75);
  }
}

export function departureAt(
  point: Point,
  handles: readonly Handle[],
  sketch: Sketch,
  now: number,
  onMove: (run: Run, call: number, time: number) => void,
): Target | undefined {
  const near = ({ vertex }: Handle) => Math.hypot(point.view.x(vertex.time) - point.x, vertex.y - point.y) <= REACH;
  const handle = handles.find(near);
  if (!handle) return;
  const { trace, vertex } = handle;
  const due = vertex.time - vertex.delay;
  const paint = (frame: Frame, time: number) => {
    const onward = trace.vertices.slice(trace.vertices.indexOf(vertex));
    const vertices = [vertex, ...onward.map((one) => ({ ...one, time: one.time + time - vertex.time }))];
    strokeDashed(frame, [{ ...trace, vertices, start: -Infinity, end: Infinity }], frame.colours.accent, 2);
    const y = vertex.y + (vertex.y - frame.top < 30 ? 18 : -16);
    tag(frame, `${formatClock(time)} ${lateness(time - due)}`.trim(), frame.x(time), y, frame.colours.accent);
  };
  const read = ({ time }: Point) => Math.max(nearestMinute(time), due, nextMinute(now));
  const commit = (time: number) => time !== vertex.time && onMove(trace.run, vertex.call, time);
  return { ...dragTarget(sketch, "ew-resize", read, paint, commit), train: trace.run.id };
}

function paintSpan(frame: Frame, span: Span, top: number, bottom: number): void {
  const [left, right] = [frame.x(span.start), frame.x(span.end)];
  hatch(frame, { left, right, top, bottom }, frame.colours.accent, [1]);
  const text = `${formatClock(span.start)}–${formatClock(span.end)}`;
  tag(frame, text, (left + right) / 2, (top + bottom) / 2, frame.colours.accent);
}

export function endAt(
  point: Point,
  patches: readonly Patch[],
  sketch: Sketch,
  onMove: (disruption: Disruption, end: number) => void,
): Target | undefined {
  const patch = patches.find((one) => {
    const { right, top, bottom } = boxOf(point.view, one);
    return one.disruption.kind !== "delay" && Math.abs(right - point.x) <= 4 && point.y >= top && point.y <= bottom;
  });
  if (!patch) return;
  return dragTarget(
    sketch,
    "col-resize",
    ({ time }) => Math.max(nearestMinute(time), patch.start + MINUTE),
    (frame, end) => paintSpan(frame, { start: patch.start, end }, patch.top, patch.bottom),
    (end) => end !== patch.end && onMove(patch.disruption, end),
  );
}

/** The section is the one that the middle of the drag lies in. */
export function newSpanAt(
  from: Point,
  layout: Layout,
  sketch: Sketch,
  onDraw: (section: [string, string], span: Span) => void,
): Target {
  const { ys, corridor } = layout;
  const read = (to: Point) => {
    const start = nearestMinute(Math.min(from.time, to.time));
    const end = Math.max(nearestMinute(Math.max(from.time, to.time)), start + MINUTE);
    return { row: sectionAt(layout, (from.y + to.y) / 2), span: { start, end } };
  };
  return dragTarget(
    sketch,
    "crosshair",
    read,
    (frame, { row, span }) => paintSpan(frame, span, at(ys, row), at(ys, row + 1)),
    ({ row, span }) => onDraw([at(corridor.stations, row), at(corridor.stations, row + 1)], span),
  );
}
