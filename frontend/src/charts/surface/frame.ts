import type { ScaleLinear } from "d3-scale";
import type { Palette } from "../../kit";
import type { Span } from "../model/railway";

/** The height of the strip that carries the clock times. */
export const AXIS = 22;

/** How time maps to the canvas. `y` is always measured from the top of the rows, however far they are scrolled. */
export interface View {
  x: ScaleLinear<number, number>;
  span: Span;
  pxPerSecond: number;
  width: number;
  top: number;
  bottom: number;
}

export interface Frame extends View {
  context: CanvasRenderingContext2D;
  colours: Palette & { late: string; changed: string; cancelled: string };
  /** Asks for one more frame once the chart has been still for a moment, and says whether this is that frame. */
  whenStill: () => boolean;
}

export interface Point {
  x: number;
  y: number;
  time: number;
  view: View;
  shift: boolean;
}

export interface Drag {
  move: (point: Point) => void;
  /** Null if the drag was called off, or was only a click. */
  end: (point: Point | null) => void;
}

/** What lies under the pointer. */
export interface Target {
  train?: string;
  tip?: string[];
  cursor?: string;
  /** Without it, dragging pans. */
  drag?: () => Drag;
}

export const overlaps = (one: Span, other: Span) => one.start <= other.end && other.start <= one.end;

/** For a line one pixel wide that does not blur over two. */
export const crisp = (position: number) => Math.round(position) + 0.5;

type Scaled = Pick<View, "pxPerSecond">;

export const sameScale = (one: Scaled, other: Scaled) => Math.abs(one.pxPerSecond / other.pxPerSecond - 1) < 1e-6;
