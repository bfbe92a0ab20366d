/** The small signs on trains' lines. */

import { MINUTE } from "../model/clock";
import { at, type Railway, type Span } from "../model/railway";
import { hasOtherUnit, isHeld } from "../model/schedule";
import { type Frame, overlaps } from "../surface/frame";
import { type Box, circle, diamond } from "../surface/ink";
import { outline } from "./lines";
import type { Trace } from "./traces";

/** In the order of painting. */
const KINDS = ["end", "hold", "opposite", "unit"] as const;

export interface Sign extends Span {
  kind: (typeof KINDS)[number];
  y: number;
  late: boolean;
}

export function signsOf(railway: Railway, traces: readonly Trace[]): Sign[] {
  const signs: Sign[] = [];
  for (const { run, vertices } of traces) {
    for (let i = 0; i < vertices.length; i += 2) {
      const { call, time, y, delay } = at(vertices, i);
      const { stands, track } = at(run.calls, call);
      const add = (kind: Sign["kind"]) =>
        signs.push({ kind, start: time, end: at(vertices, i + 1).time, y, late: delay >= MINUTE });
      if (stands && (call === 0 || call === run.calls.length - 1)) add("end");
      if (isHeld(run, call)) add("hold");
      if (track !== at(run.train.calls, call).track && railway.isOpposite(run.train, call, track)) add("opposite");
      if (call === 0 && hasOtherUnit(run)) add("unit");
    }
  }
  return signs.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

/** Zoomed far out, all but the holds would merge. */
const legible = (frame: Frame, signs: readonly Sign[]) =>
  frame.pxPerSecond * MINUTE >= 2 ? signs : signs.filter(({ kind }) => kind === "hold");

/** What a train number must not cover. */
export function roomForSigns(frame: Frame, signs: readonly Sign[]): Box[] {
  return legible(frame, signs)
    .filter(({ kind }) => kind === "opposite" || kind === "unit")
    .map(({ start, end, y }) => {
      const x = frame.x((start + end) / 2);
      return { left: x - 3, right: x, top: y - 3, bottom: y };
    });
}

export function paintSigns(frame: Frame, signs: readonly Sign[]): void {
  const { context, colours, x } = frame;
  for (const sign of legible(frame, signs).filter((one) => overlaps(one, frame.span))) {
    const [left, right, y] = [x(sign.start), x(sign.end), sign.y];
    context.beginPath();
    if (sign.kind === "opposite") {
      circle(context, (left + right) / 2, y, 3.5);
      outline(frame, colours.surface, colours.text);
    } else if (sign.kind === "unit") {
      diamond(context, left, y, 5);
      outline(frame, colours.changed, colours.surface);
    } else {
      context.fillStyle = sign.late || sign.kind === "hold" ? colours.late : colours.muted;
      context.fillRect(left - 1.5, y - 1.5, right - left + 3, 3);
    }
  }
}
