/** Rows of bars, as the track chart and the unit chart both draw them. */

import { last, type Span } from "../model/railway";
import type { Run } from "../model/schedule";
import type { Scene } from "../scene";
import { type Frame, overlaps, type Point } from "../surface/frame";
import { type Box, diamond, hatch, setFont, textWidth } from "../surface/ink";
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

  const middle = top + Math.floor((height - 1) / 2);
  const half = height >= 36 ? Math.floor(height / 2) - 2 : Math.min(10, Math.floor(height / 2) - 3);
  lane.bars.forEach((bar, index) => {
    if (x(bar.start) > frame.width || x(bar.end + bar.tail) < -120) return;
    const next = lane.bars[index + 1];
    paintBar(frame, bar, middle, half, next ? x(next.start) : Infinity, scene);
  });
  for (const { start, end } of lane.conflicts) {
    hatch(frame, { left: x(start) - 3, right: x(end) + 3, top: top + 1, bottom: top + height - 2 }, colours.bad, [1]);
    context.fillStyle = colours.bad;
    context.fillRect(x(start) - 3, top + height - 4, x(end) - x(start) + 6, 3);
  }
}

function paintBar(frame: Frame, bar: Bar, middle: number, half: number, limit: number, scene: Scene): void {
  const { context, colours, x } = frame;
  const selected = bar.parts.some(({ run }) => run.id === scene.selected);
  const related = bar.parts.some(({ run }) => scene.related?.has(run.id));
  const [fill, edge] = selected
    ? [colours.accent, colours.accent]
    : {
        plain: [colours.border, colours.faint],
        late: [colours.warnSoft, colours.late],
        cancelled: [colours.surface, colours.cancelled],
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
    context.fillStyle = colours.changed;
    context.beginPath();
    diamond(context, left, middle - half + 2, 4);
    context.fill();
  }
  setFont(frame, 10.5, selected || related ? 650 : 500);
  const inks = selected ? { on: colours.surface, off: colours.accent } : { on: colours.text, off: colours.text };
  writeOn(frame, bar, { left, right, top: middle - half, bottom: middle + half }, limit, inks);
}

const MOST_SQUEEZED = 1.7;

/** On the bar if it fits; else after it, before `limit`; else upright, as for trains that pass in quick succession. */
function writeOn(frame: Frame, { texts }: Bar, box: Box, limit: number, inks: { on: string; off: string }): void {
  const { context } = frame;
  const [left, right, middle] = [Math.max(box.left, 0), Math.min(box.right, frame.width), (box.top + box.bottom) / 2];
  const fitting = (room: number) => texts.find((text) => textWidth(context, text) <= room);
  const inside = fitting(right - left - 6);
  const name = last(texts);
  // Passing trains all have their numbers one way up, however far apart they are.
  const upright = right - left < 12 && box.bottom - box.top >= Math.max(30, textWidth(context, name) * 0.8);
  context.fillStyle = inside ? inks.on : inks.off;
  context.textAlign = "center";
  if (inside) context.fillText(inside, (left + right) / 2, middle + 0.5);
  else if (box.left < 0) return;
  else if (!upright && textWidth(context, name) + 9 <= limit - right) {
    context.textAlign = "left";
    context.fillText(name, right + 4, middle - 0.5);
  } else if (textWidth(context, name) <= 1.3 * (right - left - 3)) {
    context.fillStyle = inks.on;
    context.fillText(name, (left + right) / 2, middle + 0.5, right - left - 3);
  } else if (box.bottom - box.top >= 30) {
    setFont(frame, 9);
    const length = box.bottom - box.top - 3;
    const onBar = right - left >= 12;
    if (textWidth(context, name) > MOST_SQUEEZED * length || (!onBar && limit - right < 11)) return;
    context.save();
    context.fillStyle = onBar ? inks.on : inks.off;
    context.translate(onBar ? (left + right) / 2 + 1 : right + 6, middle - 1);
    context.rotate(-Math.PI / 2);
    context.fillText(name, 0, 0, length);
    context.restore();
  }
}

export function partAt(lane: Lane | undefined, { time, view }: Point): { bar: Bar; part: Part } | undefined {
  const slack = 4 / view.pxPerSecond;
  const bar = lane?.bars.findLast(({ start, end }) => time >= start - slack && time <= end + slack);
  const part = bar?.parts.findLast(({ from }, index) => index === 0 || from <= time);
  return bar && part && { bar, part };
}
