/** The time grid of a train diagram: ten-minute lines, dashed half hours and bold hours. */

import { formatClock } from "../../kit";
import { HOUR, MINUTE } from "../model/clock";
import { AXIS, crisp, type Frame } from "./frame";
import { setFont, tag } from "./ink";

function stepOf(frame: Frame, minutes: number[], leastPx: number): number {
  return (minutes.find((step) => step * MINUTE * frame.pxPerSecond >= leastPx) ?? 24 * 60) * MINUTE;
}

function* multiples({ span }: Frame, step: number) {
  for (let time = Math.ceil(span.start / step) * step; time <= span.end; time += step) yield time;
}

export function paintGrid(frame: Frame, now: number | undefined): void {
  const { context, colours, x, top, bottom } = frame;
  if (now !== undefined && x(now) > 0) {
    context.fillStyle = colours.grid;
    context.globalAlpha = 0.55;
    context.fillRect(0, top, Math.min(x(now), frame.width), bottom - top);
    context.globalAlpha = 1;
  }
  for (const time of multiples(frame, stepOf(frame, [2, 10, 30, 60, 360], frame.pxPerSecond > 0.1 ? 28 : 12))) {
    const across = Math.round(x(time));
    context.fillStyle = time % (HOUR / 2) ? colours.grid : colours.gridStrong;
    if (time % HOUR === HOUR / 2) for (let y = top - (top % 8); y < bottom; y += 8) context.fillRect(across, y, 1, 4);
    else context.fillRect(across, top, 1, bottom - top);
  }
}

export function paintNow({ context, colours, x, top, bottom }: Frame, now: number): void {
  context.fillStyle = colours.good;
  context.fillRect(Math.round(x(now)) - 0.5, top, 1.5, bottom - top);
}

export function paintAxis(frame: Frame, now: number | undefined): void {
  const { context, colours, x, width } = frame;
  context.fillStyle = colours.surface2;
  context.fillRect(0, 0, width, AXIS);
  context.fillStyle = colours.border;
  context.fillRect(0, AXIS - 1, width, 1);
  context.textAlign = "center";
  const nowAt = now === undefined ? -Infinity : x(now);
  for (const time of multiples(frame, stepOf(frame, [2, 10, 30, 60, 120, 360], 46))) {
    const across = crisp(x(time));
    if (across < 18 || across > width - 18 || Math.abs(across - nowAt) < 42) continue;
    setFont(frame, 11, time % HOUR ? 400 : 600);
    context.fillStyle = time % HOUR ? colours.muted : colours.text;
    context.fillText(formatClock(time), across, AXIS / 2);
  }
  if (now !== undefined && nowAt >= 0 && nowAt <= width) tag(frame, formatClock(now), nowAt, AXIS / 2, colours.good);
}
