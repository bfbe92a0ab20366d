import { clockTicks, formatClock, type Palette, type Size } from "../../kit";
import type { Direction, Line, Run, TrainPath } from "./types";

export type View = "diagram" | "crowding";

export interface Call {
  train: string;
  station: number;
  planned: number;
  arrival: number;
  departure: number;
  load: number;
  waiting: number;
  leftBehind: number;
  /** Only on a train's first call. */
  approach?: TrainPath["approach"];
}

/** One strategy's trains on the line and direction in view. */
export interface Pane {
  title: string;
  trains: Call[][];
}

export interface Scene {
  view: View;
  line: Line;
  direction: Direction;
  panes: Pane[];
  from: number;
  to: number;
  stage?: [number, number];
  train?: string;
  /** Over all strategies, so that their shades can be compared. */
  mostWaiting: number;
}

export function trainsOf(run: Run, line: Line, direction: Direction): Call[][] {
  return run.trains
    .filter((path) => path.line === line.id && path.direction === direction)
    .map((path) =>
      path.stations.map((station, index) => ({
        train: path.train,
        station,
        planned: path.planned[index] ?? 0,
        arrival: path.arrival[index] ?? 0,
        departure: path.departure[index] ?? 0,
        load: path.load[index] ?? 0,
        waiting: path.waiting[index] ?? 0,
        leftBehind: path.left_behind[index] ?? 0,
        approach: index ? undefined : path.approach,
      })),
    );
}

const LABELS = 112;
const TOP = 26;
const BOTTOM = 28;
const BETWEEN = 14;
const LABEL_HEIGHT = 12;

/** Where things are on the canvas. The diagram spaces stations by distance, and the crowding chart evenly. */
export function frameOf({ view, line, panes, from, to }: Scene, { width, height }: Size) {
  const paneWidth = (width - LABELS) / panes.length - BETWEEN;
  const left = (pane: number) => LABELS + pane * (paneWidth + BETWEEN);
  const tall = height - TOP - BOTTOM;
  const row = tall / line.stations.length;
  const length = line.metres.at(-1) || 1;
  return {
    left,
    paneWidth,
    row,
    top: TOP,
    tall,
    x: (pane: number, time: number) => left(pane) + ((time - from) / (to - from)) * paneWidth,
    y: (station: number) =>
      TOP + (view === "diagram" ? ((line.metres[station] ?? 0) / length) * tall : (station + 0.5) * row),
  };
}

export type Frame = ReturnType<typeof frameOf>;

export function drawAxes(context: CanvasRenderingContext2D, scene: Scene, frame: Frame, colours: Palette): void {
  const { line, panes } = scene;
  const rows = [...(scene.view === "diagram" ? line.metres : line.stations).keys()];
  const changes = (station: number) => line.interchanges.includes(station % line.stations.length);
  const labelled: number[] = [];
  context.textBaseline = "middle";
  context.textAlign = "right";
  // Where names would overlap, the ends and the interchanges keep theirs.
  for (const station of [0, rows.length - 1, ...line.interchanges, ...rows]) {
    const y = frame.y(station);
    if (labelled.some((other) => Math.abs(other - y) < LABEL_HEIGHT)) continue;
    labelled.push(y);
    context.font = `${changes(station) ? 600 : 400} 11px ${colours.font}`;
    context.fillStyle = changes(station) ? colours.text : colours.muted;
    context.fillText(fitted(context, line.stations[station % line.stations.length] ?? "", LABELS - 14), LABELS - 8, y);
  }
  context.font = `11px ${colours.font}`;
  context.textAlign = "center";
  panes.forEach((pane, index) => {
    context.fillStyle = colours.text;
    context.fillText(pane.title, frame.left(index) + frame.paneWidth / 2, TOP / 2 - 1);
    for (const station of scene.view === "diagram" ? rows : []) {
      context.fillStyle = changes(station) ? colours.gridStrong : colours.grid;
      context.fillRect(frame.left(index), Math.round(frame.y(station)), frame.paneWidth, 1);
    }
    for (const time of clockTicks(scene.from, scene.to, frame.paneWidth, 56)) {
      const x = Math.round(frame.x(index, time));
      context.fillStyle = colours.grid;
      context.fillRect(x, TOP, 1, frame.tall + 4);
      context.fillStyle = colours.muted;
      if (x < frame.left(index) + frame.paneWidth - 18) {
        context.fillText(formatClock(time, time % 60 !== 0), x, TOP + frame.tall + 16);
      }
    }
  });
}

function fitted(context: CanvasRenderingContext2D, text: string, width: number): string {
  if (context.measureText(text).width <= width) return text;
  const letters = [...text];
  while (letters.length > 1 && context.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("")}…`;
}
