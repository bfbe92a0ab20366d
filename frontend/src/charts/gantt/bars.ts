/** Rows of bars, as the track chart and the unit chart both draw them. */

import type { Span } from "../model/railway";
import type { Run } from "../model/schedule";
import type { Scene } from "../scene";
import { type Frame, overlaps, type Point } from "../surface/frame";
import { diamond, hatch, setFont, textWidth } from "../surface/ink";
import type { Row } from "../surface/overlays";

/** One train's part of a bar. */
export interface Part {
  run: Run;
  call: number;
  /** It is this train's from here on. */
  from: number;
  tip: string[];
}

export interface Bar extends Span {
  /** Two for a unit that turns on its track. */
  parts: Part[];
  /** The longest first. */
  texts: string[];
  look: "plain" | "late" | "cancelled";
  /** Its track, or its unit, is not the timetabled one. */
  changed: boolean;
  /** How long afterwards nothing else may follow: the track's clearance, or the unit's turnaround. */
  tail: number;
}

export interface Lane extends Omit<Row, "y"> {
  /** By their start. */
  bars: Bar[];
  closures: Span[];
  conflicts: Span[];
}

export function paintLane(frame: Frame, lane: Lane, top: number, height: number, scene: Scene): void {
  const { context, colours, x } = frame;
  context.fillStyle = colours.grid;
  context.fillRect(0, top + height - 1, frame.width, 1);
  for (const closure of lane.closures.filter((span) => overlaps(span, frame.span))) {
    hatch(
      frame,
      { left: x(closure.start), right: x(closure.end), top, bottom: top + height - 1 },
      colours.bad,
      [1, -1],
    );
  }
  context.fillStyle = colours.bad;
  context.globalAlpha = 0.45;
  for (const { start, end } of lane.conflicts) context.fillRect(x(start) - 3, top, x(end) - x(start) + 6, height - 1);
  context.globalAlpha = 1;
  const middle = top + Math.floor((height - 1) / 2);
  const half = Math.min(9, Math.floor(height / 2) - 3);
  lane.bars.forEach((bar, index) => {
    if (x(bar.start) > frame.width || x(bar.end + bar.tail) < -120) return;
    const next = lane.bars[index + 1];
    paintBar(frame, bar, middle, half, next ? x(next.start) : Infinity, scene);
  });
}

function paintBar(frame: Frame, bar: Bar, middle: number, half: number, limit: number, scene: Scene): void {
  const { context, colours, x } = frame;
  const selected = bar.parts.some(({ run }) => run.id === scene.selected);
  const related = bar.parts.some(({ run }) => scene.related?.has(run.id));
  const [fill, edge] = selected
    ? [colours.accent, colours.accent]
    : {
        plain: [colours.border, colours.faint],
        late: [colours.warnSoft, colours.series(1)],
        cancelled: [colours.surface, colours.series(4)],
      }[bar.look];
  const left = Math.round(x(bar.start));
  const right = Math.max(left + 2, Math.round(Math.min(x(bar.end), frame.width + 9)));
  context.fillStyle = edge ?? "";
  context.fillRect(right, middle + half - 2, bar.tail * frame.pxPerSecond, 2);
  context.fillStyle = fill ?? "";
  context.fillRect(left, middle - half, right - left, 2 * half);
  context.strokeStyle = related && !selected ? colours.text : (edge ?? "");
  context.lineWidth = 1;
  context.setLineDash(bar.look === "cancelled" ? [3, 2] : []);
  context.strokeRect(left + 0.5, middle - half + 0.5, right - left - 1, 2 * half - 1);
  if (bar.changed) {
    context.fillStyle = colours.series(3);
    context.beginPath();
    diamond(context, left, middle, 4.5);
    context.fill();
  }

  setFont(frame, 10.5, selected || related ? 650 : 500);
  const fitting = (room: number) => bar.texts.find((text) => textWidth(context, text) <= room);
  const from = Math.max(left + (bar.changed ? 4 : 0), 0);
  const inside = fitting(Math.min(right, frame.width) - from - 4);
  const beside = inside ? undefined : fitting(limit - right - 9);
  context.textAlign = inside ? "center" : "left";
  context.fillStyle = !selected ? colours.text : inside ? colours.surface : colours.accent;
  if (inside) context.fillText(inside, (from + Math.min(right, frame.width)) / 2, middle + 0.5);
  if (beside) context.fillText(beside, Math.max(right + 3, left + (bar.changed ? 6 : 0)), middle - 0.5);
}

export function partAt(lane: Lane | undefined, { time, view }: Point): { bar: Bar; part: Part } | undefined {
  const slack = 4 / view.pxPerSecond;
  const bar = lane?.bars.findLast(({ start, end }) => time >= start - slack && time <= end + slack);
  const part = bar?.parts.findLast(({ from }, index) => index === 0 || from <= time);
  return bar && part && { bar, part };
}
