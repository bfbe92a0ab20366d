/** Paints disruptions and conflicts. */

import { formatClock } from "../../kit";
import { t } from "../messages";
import { lateness, seconds } from "../model/clock";
import type { Conflict, Disruption } from "../model/json";
import { at, callIndex, first, last, type Railway, type Span } from "../model/railway";
import { type Frame, overlaps, type View } from "../surface/frame";
import { type Box, hatch, setFont, tag, textWidth } from "../surface/ink";
import type { Layout } from "./layout";
import { stroke } from "./lines";
import type { Trace } from "./traces";

/** A disruption that lies on the corridor. */
export interface Patch extends Span {
  disruption: Disruption;
  top: number;
  bottom: number;
  /** The longest first. */
  captions: string[];
  slants: number[];
}

export const placeOf = (found: Disruption) => ("section" in found ? found.section : [found.station]);

export const closesTheWay = ({ kind }: Disruption) => kind === "blockage" || kind === "track_closure";

export function spanOf(railway: Railway, found: Disruption): Span {
  if (found.kind !== "delay") return { start: seconds(found.start), end: seconds(found.end) };
  const train = railway.trains.get(found.train);
  const due = train?.calls[callIndex(train, found.station, found.visit ?? 1)]?.[found.event] ?? 0;
  return { start: due, end: due + found.delay_s };
}

export function patchOf(railway: Railway, { corridor, ys }: Layout, disruption: Disruption): Patch[] {
  const span = spanOf(railway, disruption);
  const period = `${formatClock(span.start)}–${formatClock(span.end)}`;
  if (!("section" in disruption)) {
    const words =
      disruption.kind === "delay"
        ? [`${disruption.train} ${lateness(disruption.delay_s)}`]
        : [`${t.track(disruption.track)} ${t.closed} ${period}`, `${t.track(disruption.track)} ${t.closed}`];
    return corridor.rows(disruption.station).map((row) => ({
      ...span,
      disruption,
      top: at(ys, row) - 4,
      bottom: at(ys, row) + 5,
      captions: words,
      slants: [1],
    }));
  }
  const leg = corridor.leg(...disruption.section);
  if (!leg) return [];
  const [upper, lower] = [Math.min(...leg), Math.max(...leg)];
  const way = railway.way(at(corridor.stations, upper), at(corridor.stations, lower));
  const direction = way?.section.tracks === 1 ? "both" : (disruption.direction ?? "both");
  const what = disruption.kind === "blockage" ? t.blocked : `${disruption.speed_kmh} km/h`;
  const name = direction === "both" ? what : `${what} ${direction === way?.direction ? "▼" : "▲"}`;
  // The hatching lies across the trains that it stops.
  const slants =
    disruption.kind !== "blockage" ? [] : direction === "both" ? [1, -1] : [direction === way?.direction ? -1 : 1];
  return [
    {
      ...span,
      disruption,
      top: at(ys, upper),
      bottom: at(ys, lower) + 1,
      captions: [`${name} ${period}`, name],
      slants,
    },
  ];
}

export function boxOf({ x }: View, { start, end, top, bottom }: Patch): Box {
  return { left: x(start), right: Math.max(x(end), x(start) + 2), top, bottom };
}

const colourOf = ({ colours }: Frame, { disruption }: Patch) => (closesTheWay(disruption) ? colours.bad : colours.warn);

export function paintPatch(frame: Frame, patch: Patch, colour = colourOf(frame, patch)): void {
  if (overlaps(patch, frame.span)) hatch(frame, boxOf(frame, patch), colour, patch.slants);
}

/** The caption that fits the part of the patch that is in sight, and where it goes. */
export function captionOf(frame: Frame, patch: Patch): (Box & { text: string }) | null {
  const box = boxOf(frame, patch);
  const [left, right] = [Math.max(0, box.left), Math.min(frame.width, box.right)];
  setFont(frame, 11, 600);
  const text = patch.captions.find((caption) => textWidth(frame.context, caption) + 12 <= right - left);
  if (!text) return null;
  const [x, half] = [(left + right) / 2, textWidth(frame.context, text) / 2 + 5];
  const y = "section" in patch.disruption ? (box.top + box.bottom) / 2 : box.top + (box.top < 20 ? 18 : -9);
  return { text, left: x - half, right: x + half, top: y - 8, bottom: y + 8 };
}

export function paintCaption(frame: Frame, patch: Patch, colour = colourOf(frame, patch)): void {
  const caption = captionOf(frame, patch);
  if (caption) tag(frame, caption.text, (caption.left + caption.right) / 2, caption.top + 8, colour);
}

export const conflictSpan = ({ start, end }: Conflict): Span => ({ start: seconds(start), end: seconds(end) });

/** Broad bands, to go under the trains' lines. */
export function paintConflicts(
  frame: Frame,
  conflicts: readonly Conflict[],
  layout: Layout,
  traces: Map<string, Trace[]>,
) {
  const { context, colours, x } = frame;
  context.save();
  context.globalAlpha = 0.35;
  context.fillStyle = colours.bad;
  for (const conflict of conflicts) {
    const span = conflictSpan(conflict);
    if (!overlaps(span, frame.span)) continue;
    if (conflict.stations.length === 2) {
      const rows = layout.corridor.leg(first(conflict.stations), last(conflict.stations)) ?? ([] as number[]);
      const lines = conflict.trains.flatMap((train) => traces.get(train) ?? []);
      stroke(frame, lines, colours.bad, 6, (from, to) => {
        const inTime = from.time <= span.end && to.time >= span.start;
        return inTime && from.row !== to.row && rows.includes(from.row) && rows.includes(to.row);
      });
      continue;
    }
    for (const row of layout.corridor.rows(conflict.stations[0] ?? "")) {
      context.beginPath();
      context.roundRect(x(span.start) - 6, at(layout.ys, row) - 5.5, x(span.end) - x(span.start) + 12, 12, 6);
      context.fill();
    }
  }
  context.restore();
}
