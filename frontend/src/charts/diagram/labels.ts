/** Train numbers, each on its own line and clear of the others. */

import { lateness, MINUTE } from "../model/clock";
import { at, last, type Span } from "../model/railway";
import { type Frame, overlaps } from "../surface/frame";
import { type Box, setFont, shortName, textWidth } from "../surface/ink";
import { Room } from "./room";
import type { Trace } from "./traces";

export interface Label {
  trace: Trace;
  text: string;
  time: number;
  y: number;
  /** The line's way under the label: seconds across, and pixels down. */
  run: number;
  fall: number;
  width: number;
  late: boolean;
}

const FONT = 10;
/** A long line repeats its number this often, so that one is always near. */
const REPEAT_PX = 520;
const STEP_PX = 14;
const SPARE_PX = 200;
/** How many other lines a label may hide, for each 40 px of its length. */
const MOST_HIDDEN = { onTime: 1.6, late: 5, marked: Infinity };

/**
 * Labels for one scale and a few screens' width. Panning keeps them, so that they do not jump about.
 * `marked` has the selected train first, and then those related to it.
 */
export class Labels {
  readonly placed: Label[] = [];
  readonly room: Room;
  private readonly span: Span;
  readonly pxPerSecond: number;
  private readonly top: number;
  private readonly bottom: number;

  constructor(
    frame: Frame,
    traces: readonly Trace[],
    height: number,
    marked: readonly unknown[],
    taken: readonly Box[],
  ) {
    const width = frame.span.end - frame.span.start;
    this.span = { start: frame.span.start - width / 2, end: frame.span.end + width / 2 };
    this.pxPerSecond = frame.pxPerSecond;
    [this.top, this.bottom] = [frame.top - SPARE_PX, frame.bottom + SPARE_PX];
    this.room = new Room(this.span.start * this.pxPerSecond, 2 * frame.width, Math.min(height, this.bottom + 60));
    const shift = frame.span.start * this.pxPerSecond;
    for (const box of taken) this.room.takeBox({ ...box, left: box.left + shift, right: box.right + shift });
    const lines = traces
      .filter((trace) => overlaps(trace, this.span))
      .map((trace) => new Line(trace, this.pxPerSecond));
    for (const line of lines) this.room.addLine(line.points);
    const rank = ({ trace: { run } }: Line) =>
      run.id === marked[0] ? 4 : marked.includes(run.id) ? 3 : run.cancelled ? 2 : +(run.greatestDelay >= 60);
    setFont(frame, FONT, 500);
    for (const line of lines.sort((a, b) => rank(b) - rank(a))) {
      const most = rank(line) >= 2 ? MOST_HIDDEN.marked : rank(line) ? MOST_HIDDEN.late : MOST_HIDDEN.onTime;
      const parts = Math.max(1, Math.round(line.length / REPEAT_PX));
      for (let part = 0; part < parts; part++) {
        const apart = part ? REPEAT_PX / 4 : 0;
        this.place(frame, line, (line.length * part) / parts + apart, (line.length * (part + 1)) / parts, most);
      }
      if (line.trace.run.id === marked[0]) this.room.addLine(line.points, true);
    }
  }

  covers({ span, top, bottom }: Frame): boolean {
    return span.start >= this.span.start && span.end <= this.span.end && top >= this.top && bottom <= this.bottom;
  }

  private place(frame: Frame, line: Line, from: number, to: number, mostHidden: number): void {
    const { run } = line.trace;
    const name = shortName(run.id);
    let best: { score: number; label: Label; cells: number[] } | undefined;
    for (let along = from + STEP_PX; along < to; along += STEP_PX) {
      const middle = line.at(along);
      if (middle.y < this.top - 60 || this.room.isHopeless(middle, mostHidden)) continue;
      const note = run.cancelled ? "✕" : lateness(middle.delay);
      const text = note ? `${name} ${note}` : name;
      const width = textWidth(frame.context, text) + 4;
      if (along < width / 2 || along + width / 2 > line.length) continue;
      const [start, end] = [line.at(along - width / 2), line.at(along + width / 2)];
      const bend = Math.hypot((start.x + end.x) / 2 - middle.x, (start.y + end.y) / 2 - middle.y);
      const cells = bend < 3.5 && this.room.freeCellsAlong(start, end);
      if (!cells) continue;
      const hidden = (this.room.linesIn(cells, width) * 40) / width;
      // A number on a stand would hide how long it is, and one that is on time says nothing of a late train.
      const drawbacks = 3 * +(Math.abs(end.y - start.y) < 4) + 2 * +(run.greatestDelay >= MINUTE && !note);
      const across = frame.x(middle.x / this.pxPerSecond);
      const unseen =
        across < 20 || across > frame.width - 20 || middle.y < frame.top + 16 || middle.y > frame.bottom - 16;
      const score = hidden + drawbacks + 6 * +unseen + bend / 3 + Math.abs(along - (from + to) / 2) / 300;
      if (hidden > mostHidden || (best && best.score <= score)) continue;
      const way = { run: (end.x - start.x) / this.pxPerSecond, fall: end.y - start.y };
      const [time, y] = [(start.x + end.x) / 2 / this.pxPerSecond, (start.y + end.y) / 2];
      best = { score, cells, label: { trace: line.trace, text, time, y, ...way, width, late: note !== "" } };
    }
    if (!best) return;
    this.room.take(best.cells);
    this.placed.push(best.label);
  }
}

/** A trace in pixels from the start of the day, to be walked by distance. */
class Line {
  readonly points: { x: number; y: number; delay: number; along: number }[] = [];

  constructor(
    readonly trace: Trace,
    pxPerSecond: number,
  ) {
    for (const { time, y, delay } of trace.vertices) {
      const [x, before] = [time * pxPerSecond, this.points.at(-1)];
      const step = before ? Math.hypot(x - before.x, y - before.y) : 0;
      if (!before || step) this.points.push({ x, y, delay, along: (before?.along ?? 0) + step });
    }
  }

  get length(): number {
    return last(this.points).along;
  }

  at(along: number) {
    let index = 1;
    while (index < this.points.length - 1 && at(this.points, index).along < along) index++;
    const [from, to] = [at(this.points, index - 1), at(this.points, index)];
    const share = (along - from.along) / (to.along - from.along);
    return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y), delay: to.delay };
  }
}

export function paintLabels(frame: Frame, labels: readonly Label[], colourOf: (label: Label) => string): void {
  const { context, colours } = frame;
  setFont(frame, FONT, 500);
  context.textAlign = "center";
  const upright = context.getTransform();
  for (const label of labels) {
    const [x, { y, width }] = [frame.x(label.time), label];
    if (x < -width || x > frame.width + width || y < frame.top - width || y > frame.bottom + width) continue;
    context.translate(x, y);
    context.rotate(Math.atan2(label.fall, label.run * frame.pxPerSecond));
    context.fillStyle = colours.surface;
    context.fillRect(-width / 2, -4.5, width, 9);
    context.fillStyle = colourOf(label);
    context.fillText(label.text, 0, 0.5);
    context.setTransform(upright);
  }
}

/** The last digit of the minute, in the acute angle between the train's line and the station's. */
export function paintMinutes(frame: Frame, traces: readonly Trace[], ys: readonly number[], { room }: Labels): void {
  const { context, colours, pxPerSecond, span } = frame;
  if (pxPerSecond * MINUTE < 9) return;
  setFont(frame, 9);
  context.textAlign = "center";
  context.fillStyle = colours.muted;
  const used = new Set<number>();
  for (const { vertices } of traces.filter((trace) => overlaps(trace, span))) {
    vertices.forEach(({ time, y, row }, i) => {
      const leaving = i % 2 === 1;
      const other = vertices[leaving ? i + 1 : i - 1];
      const passing = !leaving && vertices[i + 2] && at(vertices, i + 1).time === time;
      if (!other || passing || Math.abs(at(ys, other.row) - at(ys, row)) < 22) return;
      const flatness = Math.abs(((other.time - time) * pxPerSecond) / (other.y - y));
      const across = time * pxPerSecond + (leaving ? 1 : -1) * Math.min(26, 4 + 10 * flatness);
      const down = y + Math.sign(other.y - y) * 5.5;
      const cells = room.freeCellsAlong({ x: across - 1, y: down }, { x: across + 1, y: down }, 2);
      if (!cells || room.linesIn(cells, 0) > 0.5 || cells.some((cell) => used.has(cell))) return;
      for (const cell of cells) used.add(cell);
      context.fillText(String(Math.floor(time / MINUTE) % 10), across - span.start * pxPerSecond, down + 0.5);
    });
  }
}
