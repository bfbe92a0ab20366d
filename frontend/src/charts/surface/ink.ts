/** Marks that more than one chart makes. */

import type { Frame } from "./frame";

/** Asking a canvas for its font is slower than drawing with it, so widths are kept by the font last set. */
const widthsByFont = new Map<string, Map<string, number>>();
let widths = new Map<string, number>();

export function setFont({ context, colours }: Frame, size: number, weight = 400): void {
  const font = `${weight} ${size}px ${colours.font}`;
  widths = widthsByFont.get(font) ?? new Map();
  widthsByFont.set(font, widths);
  context.font = font;
  context.textBaseline = "middle";
}

export function textWidth(context: CanvasRenderingContext2D, text: string): number {
  if (widths.size > 50_000) widths.clear();
  if (!widths.has(text)) widths.set(text, context.measureText(text).width);
  return widths.get(text) ?? 0;
}

const LONGEST_NAME = 16;

/** The end of a long name is kept too: that is where generated ones differ. */
export function shortName(name: string): string {
  const letters = [...name];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, 8).join("")}…${letters.slice(-7).join("")}` : name;
}

/** Text on a filled tag, centred on a point but kept inside the chart. */
export function tag(frame: Frame, text: string, x: number, y: number, fill: string, ink = frame.colours.surface): void {
  const { context } = frame;
  setFont(frame, 11, 600);
  const width = textWidth(context, text) + 10;
  const left = Math.max(1, Math.min(x - width / 2, frame.width - width - 1));
  context.fillStyle = fill;
  context.beginPath();
  context.roundRect(left, y - 8, width, 16, 3);
  context.fill();
  context.fillStyle = ink;
  context.textAlign = "left";
  context.fillText(text, left + 5, y + 0.5);
}

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** A tinted, outlined box with slanting lines: `slants` has 1 for those that fall to the right, -1 for the others. */
export function hatch(frame: Frame, box: Box, colour: string, slants: readonly number[]): void {
  const { context } = frame;
  const [left, right] = [Math.max(box.left, -2), Math.min(box.right, frame.width + 2)];
  const [height, pitch] = [box.bottom - box.top, 10];
  context.save();
  context.beginPath();
  context.rect(left, box.top, right - left, height);
  context.fillStyle = context.strokeStyle = colour;
  context.lineWidth = 1;
  context.stroke();
  context.clip();
  context.globalAlpha = 0.09;
  context.fill();
  context.globalAlpha = 0.3;
  context.beginPath();
  for (let x = left - height - ((left - box.left) % pitch); x < right; x += pitch) {
    for (const slant of slants) {
      context.moveTo(x, slant > 0 ? box.top : box.bottom);
      context.lineTo(x + height, slant > 0 ? box.bottom : box.top);
    }
  }
  context.stroke();
  context.restore();
}

export function diamond(context: CanvasRenderingContext2D, x: number, y: number, radius: number): void {
  context.moveTo(x - radius, y);
  context.lineTo(x, y - radius);
  context.lineTo(x + radius, y);
  context.lineTo(x, y + radius);
  context.closePath();
}

export function circle(context: CanvasRenderingContext2D, x: number, y: number, radius: number): void {
  context.moveTo(x + radius, y);
  context.arc(x, y, radius, 0, 2 * Math.PI);
}
