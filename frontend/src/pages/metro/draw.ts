import type { Palette } from "../../kit";
import { type Call, drawAxes, type Frame, type Scene } from "./scene";

/** A fuller train is also drawn thicker, so that colour is not the only signal. */
export const LOAD_BANDS = [
  { from: 0, token: "series-6", width: 1, colour: (colours: Palette) => colours.series(5) },
  { from: 0.5, token: "series-1", width: 1.8, colour: (colours: Palette) => colours.series(0) },
  { from: 0.8, token: "series-2", width: 2.6, colour: (colours: Palette) => colours.series(1) },
  { from: 0.999, token: "bad", width: 4, colour: (colours: Palette) => colours.bad },
] as const;

type Context = CanvasRenderingContext2D;
type Point = [x: number, y: number];

export function drawScene(context: Context, scene: Scene, frame: Frame, colours: Palette): void {
  scene.panes.forEach((_, pane) => {
    if (!scene.stage || pane < scene.panes.length - 1 || scene.view !== "diagram") return;
    const [from, to] = scene.stage.map((time) => frame.x(pane, Math.min(Math.max(time, scene.from), scene.to)));
    context.fillStyle = colours.accentSoft;
    context.fillRect(from ?? 0, frame.top, (to ?? 0) - (from ?? 0), frame.tall);
  });
  drawAxes(context, scene, frame, colours);
  scene.panes.forEach((_, pane) => {
    context.save();
    context.beginPath();
    context.rect(frame.left(pane), frame.top - 4, frame.paneWidth, frame.tall + 8);
    context.clip();
    (scene.view === "diagram" ? drawTrains : drawCrowding)(context, scene, frame, colours, pane);
    context.restore();
  });
}

function stroke(context: Context, colour: string, width: number, ...points: Point[]): void {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  context.stroke();
}

function drawTrains(context: Context, scene: Scene, frame: Frame, colours: Palette, pane: number): void {
  const { line, direction } = scene;
  const at = (time: number, station: number): Point => [frame.x(pane, time), frame.y(station)];
  // A loop's first station is drawn again at the foot, where the run that closes the loop ends or begins.
  const foot = line.stations.length;
  const leaving = (call: Call) => (line.loop && direction === "up" && !call.station ? foot : call.station);
  const reaching = (call: Call) => (line.loop && direction === "down" && !call.station ? foot : call.station);
  const band = (load: number) => LOAD_BANDS.findLast(({ from }) => load >= from * line.capacity) ?? LOAD_BANDS[0];
  const trains = (scene.panes[pane]?.trains ?? []).map((calls): Call[] => {
    const [first] = calls;
    return first?.approach ? [{ ...first, ...first.approach, arrival: first.approach.departure }, ...calls] : calls;
  });
  context.lineJoin = context.lineCap = "round";
  for (const calls of trains) {
    context.setLineDash([2, 4]);
    calls.forEach((call, index) => {
      const next = calls[index + 1];
      if (next) stroke(context, colours.faint, 1, at(call.planned, leaving(call)), at(next.planned, reaching(next)));
    });
  }
  context.setLineDash([]);
  for (const calls of trains) {
    context.globalAlpha = !scene.train || calls[0]?.train === scene.train ? 1 : 0.25;
    calls.forEach((call, index) => {
      const next = calls[index + 1];
      const { colour, width } = band(call.load);
      const dwell = [at(call.arrival, leaving(call)), at(call.departure, leaving(call))];
      const thinner = scene.panes.length > 1 ? 0.75 : 1;
      stroke(context, colour(colours), width * thinner, ...dwell, ...(next ? [at(next.arrival, reaching(next))] : []));
    });
  }
  context.globalAlpha = 1;
  if (scene.panes.length === 1) drawNames(context, trains, frame, colours, (call) => at(call.departure, leaving(call)));
}

/** Each at the first call where there is room for it. */
function drawNames(
  context: Context,
  trains: Call[][],
  frame: Frame,
  colours: Palette,
  at: (call: Call) => Point,
): void {
  const taken: [...Point, number][] = [];
  context.textAlign = "left";
  for (const calls of trains) {
    const name = calls[0]?.train ?? "";
    const width = context.measureText(name).width;
    const free = ([x, y]: Point) =>
      x > frame.left(0) &&
      x + width + 6 < frame.left(0) + frame.paneWidth &&
      taken.every(
        ([otherX, otherY, other]) => Math.abs(otherY - y) > 14 || x > otherX + other + 6 || otherX > x + width + 6,
      );
    const place = calls.map(at).find(free);
    if (!place) continue;
    taken.push([...place, width]);
    const y = Math.min(Math.max(place[1], frame.top + 7), frame.top + frame.tall - 6);
    context.strokeStyle = colours.surface;
    context.lineWidth = 3;
    context.strokeText(name, place[0] + 6, y);
    context.fillStyle = colours.muted;
    context.fillText(name, place[0] + 6, y);
  }
}

function drawCrowding(context: Context, scene: Scene, frame: Frame, colours: Palette, pane: number): void {
  const last = new Map<number, number>();
  const calls = (scene.panes[pane]?.trains ?? []).flat().sort((a, b) => a.departure - b.departure);
  for (const call of calls) {
    const [from, to] = [frame.x(pane, last.get(call.station) ?? scene.from), frame.x(pane, call.departure)];
    const [y, height] = [frame.y(call.station), frame.row - 1];
    last.set(call.station, call.departure);
    context.globalAlpha = 0.04 + (0.96 * call.waiting) / scene.mostWaiting;
    context.fillStyle = colours.series(0);
    context.fillRect(from, y - height / 2, Math.max(1, to - from - 1), height);
    context.globalAlpha = 1;
    if (!call.leftBehind) continue;
    context.beginPath();
    context.arc(to - 6, y, Math.min(4, height / 2), 0, 2 * Math.PI);
    context.fillStyle = colours.bad;
    context.fill();
    context.strokeStyle = colours.surface;
    context.stroke();
  }
}
