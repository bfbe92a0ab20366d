/** The dispatcher's pins, stuck into the trains' lines. */

import { callIndex } from "../model/railway";
import type { PinMark } from "../scene";
import type { Frame } from "../surface/frame";
import { circle } from "../surface/ink";
import { outline } from "./lines";
import type { Trace, Vertex } from "./traces";

const NEEDLE = 10;

/** A pin on a whole train stands where the train enters the corridor. */
function vertexOf({ run, vertices }: Trace, { station, visit, event }: PinMark): Vertex | undefined {
  if (station === undefined) return vertices[0];
  const call = callIndex(run.train, station, visit);
  return vertices.filter((vertex) => vertex.call === call)[event === "departure" ? 1 : 0];
}

export function paintPins(frame: Frame, pins: readonly PinMark[], byTrain: ReadonlyMap<string, Trace[]>): void {
  const { context, colours } = frame;
  const vertices = pins.flatMap((pin) => (byTrain.get(pin.train) ?? []).flatMap((trace) => vertexOf(trace, pin) ?? []));
  for (const { time, y } of vertices) {
    const x = frame.x(time);
    // On the top row, the time axis would hide a head that points up.
    const head = y + (y - frame.top < 20 ? NEEDLE : -NEEDLE);
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + NEEDLE, head);
    outline(frame, colours.text, colours.text, 1.5);
    context.beginPath();
    circle(context, x + NEEDLE, head, 4);
    outline(frame, colours.text, colours.surface);
  }
}
