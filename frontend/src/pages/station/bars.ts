/** The track chart's bars, and how they are drawn. */

import type { Frame } from "../../charts/surface/frame";
import { hatch, setFont, shortName, textWidth } from "../../charts/surface/ink";
import { later, minutes, type Run, type Span, seconds } from "./runs";
import type { Backdrop } from "./types";

export interface Stretch {
  row: number;
  span: Span;
}

export interface Bar extends Stretch {
  run: Run;
}

export interface Scene {
  backdrop: Backdrop;
  after: boolean;
  rowHeight: number;
  bars: readonly Bar[];
  booked: readonly Bar[];
  clashes: readonly Stretch[];
  selected: Run | undefined;
  moment: number | undefined;
}

/** In order of time. A train with no track at this stage has no bar. */
export function barsOf(backdrop: Backdrop, runs: readonly Run[], stage: "booked" | "expected" | "planned"): Bar[] {
  const rows = new Map(backdrop.schematic.tracks.map(({ id }, row) => [id, row]));
  return runs
    .flatMap((run) => {
      const row = rows.get((stage === "planned" ? run.stay : run.train).track ?? "");
      return row === undefined ? [] : [{ run, row, span: run[stage] }];
    })
    .sort((a, b) => a.span[0] - b.span[0] || 0);
}

/** Where two trains on a track are within the clearance of each other. */
export function clashesOf(bars: readonly Bar[], clearance: number): Stretch[] {
  const lastEnds = new Map<number, number>();
  return bars.flatMap(({ row, span: [from, to] }) => {
    const lastEnd = lastEnds.get(row) ?? -Infinity;
    lastEnds.set(row, Math.max(lastEnd, to));
    const until = Math.min(lastEnd, to) + clearance;
    return from < until ? [{ row, span: [from, until] as const }] : [];
  });
}

function place({ x, width }: Frame, [from, to]: Span): [left: number, right: number] {
  const pixel = (time: number) => (Number.isFinite(time) ? x(time) : time);
  const [left, right] = [from, to].map((time) => Math.min(Math.max(pixel(time), -20), width + 20)) as [number, number];
  return right - left < 3 ? [left - 1.5, left + 1.5] : [left, right];
}

export function paintTracks(frame: Frame, scene: Scene): void {
  const { context, colours } = frame;
  const { rowHeight, backdrop } = scene;
  const { tracks } = backdrop.schematic;
  const boxOf = ({ row, span }: Stretch) => {
    const [left, right] = place(frame, span);
    return { left, right, top: row * rowHeight + 1, bottom: (row + 1) * rowHeight };
  };
  tracks.forEach(({ yard }, row) => {
    context.fillStyle = yard === tracks[row + 1]?.yard ? colours.grid : colours.gridStrong;
    context.fillRect(0, Math.round((row + 1) * rowHeight), frame.width, 1);
  });
  for (const { track, start, end } of backdrop.closures) {
    const row = tracks.findIndex(({ id }) => id === track);
    if (row >= 0) hatch(frame, boxOf({ row, span: [seconds(start), seconds(end)] }), colours.bad, [-1]);
  }
  for (const bar of scene.booked) {
    const { left, right, top } = boxOf(bar);
    context.fillStyle = bar.run === scene.selected ? colours.text : colours.faint;
    context.fillRect(left, Math.round(top) + 1, right - left, 2);
  }
  const nextStarts = new Map<number, number>();
  const rooms = scene.bars.toReversed().map((bar) => {
    const nextStart = nextStarts.get(bar.row) ?? Infinity;
    nextStarts.set(bar.row, place(frame, bar.span)[0]);
    return { bar, nextStart };
  });
  for (const { bar, nextStart } of rooms.toReversed()) paintBar(frame, scene, bar, nextStart);
  for (const clash of scene.clashes) hatch(frame, boxOf(clash), colours.bad, [1, -1]);
  if (scene.moment === undefined) return;
  context.fillStyle = colours.text;
  context.fillRect(Math.round(frame.x(scene.moment)), frame.top, 1, frame.bottom - frame.top);
}

function paintBar(frame: Frame, scene: Scene, { run, row, span }: Bar, nextStart: number): void {
  const { context, colours } = frame;
  const [left, right] = place(frame, span);
  if (right < 0 || left > frame.width) return;
  const [top, height] = [Math.round(row * scene.rowHeight) + 5.5, Math.round(scene.rowHeight) - 7];
  const held = scene.after && run.held;
  const fill = run.firstDelay ? colours.series(1) : held ? colours.series(0) : undefined;
  const blocks = scene.after && !!scene.selected?.stay.waits.some((wait) => wait.train === run.id);
  const marked = blocks || run === scene.selected;

  context.fillStyle = colours.faint;
  context.fillRect(right, top + height - 0.5, scene.backdrop.track_clearance_s * frame.pxPerSecond, 1);
  context.beginPath();
  context.roundRect(left, top, right - left, height, held ? 6 : 1);
  context.fillStyle = fill ?? colours.grid;
  context.strokeStyle = marked ? colours.text : (fill ?? colours.faint);
  context.lineWidth = marked ? 2 : 1;
  context.setLineDash(blocks ? [4, 2] : []);
  context.fill();
  context.stroke();
  context.setLineDash([]);

  setFont(frame, 11, fill ? 600 : 400);
  const name = `${scene.after && run.moved ? "→ " : ""}${shortName(run.id)}`;
  const lateness = later(span, run.booked);
  const fitting = (room: number) =>
    [lateness ? `${name} +${minutes(lateness)}` : name, name].find((text) => textWidth(context, text) + 8 < room);
  const start = Math.max(left, 0);
  const inside = fitting(Math.min(right, nextStart) - start);
  context.fillStyle = inside && fill ? colours.surface : colours.text;
  context.textAlign = "left";
  context.fillText(inside ?? fitting(nextStart - right) ?? "", (inside ? start : right) + 5, top + height / 2 + 0.5);
}
