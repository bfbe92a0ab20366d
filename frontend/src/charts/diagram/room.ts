/** Which parts of the sheet have lines or text on them, on a grid of small cells. */

import { at } from "../model/railway";
import type { Box } from "../surface/ink";

interface Spot {
  x: number;
  y: number;
}

const CELL = 4;
/** The cells that one line fills as it crosses a label at a usual angle. */
const CELLS_OF_A_CROSSING = 4;

export class Room {
  private readonly left: number;
  private readonly columns: number;
  private readonly lines: Uint16Array;
  private readonly text: Uint8Array;

  constructor(
    left: number,
    private readonly width: number,
    private readonly height: number,
  ) {
    this.left = Math.floor(left / CELL) * CELL;
    this.columns = Math.ceil(width / CELL) + 1;
    this.lines = new Uint16Array(this.columns * (Math.ceil(height / CELL) + 1));
    this.text = new Uint8Array(this.lines.length);
  }

  /** A quick look at one cell, which spares the full one for most places on a crowded sheet. */
  isHopeless({ x, y }: Spot, mostHidden: number): boolean {
    const cell = this.cell(x, y);
    return cell < 0 || this.text[cell] === 1 || at(this.lines, cell) > 1 + mostHidden / 2;
  }

  private cell(x: number, y: number): number {
    const inside = x >= this.left && x < this.left + this.width && y >= 0 && y < this.height;
    return inside ? Math.floor(y / CELL) * this.columns + Math.floor((x - this.left) / CELL) : -1;
  }

  /** No text may cover a line that `isRaised`. */
  addLine(points: readonly Spot[], isRaised = false): void {
    let previous = -1;
    for (let i = 1; i < points.length; i++) {
      const [from, to] = [at(points, i - 1), at(points, i)];
      const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / CELL);
      for (let step = 0; step < steps; step++) {
        const cell = this.cell(from.x + ((to.x - from.x) * step) / steps, from.y + ((to.y - from.y) * step) / steps);
        if (cell >= 0 && cell !== previous) this.lines[cell] = at(this.lines, cell) + 1;
        if (cell >= 0 && isRaised) this.text[cell] = 1;
        previous = cell;
      }
    }
  }

  /** The cells under a strip of text, or false if there is text in any of them. */
  freeCellsAlong(start: Spot, end: Spot, halfHeight = 4.5): number[] | false {
    const length = Math.hypot(end.x - start.x, end.y - start.y);
    const [dx, dy] = [(end.x - start.x) / length, (end.y - start.y) / length];
    const cells: number[] = [];
    for (let along = 0; along <= length + 1; along += CELL - 1) {
      for (let aside = -halfHeight; aside <= halfHeight; aside += halfHeight) {
        const cell = this.cell(start.x + along * dx - aside * dy, start.y + along * dy + aside * dx);
        if (cell < 0 || this.text[cell]) return false;
        if (cells[cells.length - 3] !== cell) cells.push(cell);
      }
    }
    return cells;
  }

  /** About how many lines cross a strip of the given length, beside the one that it lies on. */
  linesIn(cells: readonly number[], length: number): number {
    let filled = 0;
    for (const cell of cells) filled += at(this.lines, cell);
    return Math.max(0, filled - length / CELL) / CELLS_OF_A_CROSSING;
  }

  take(cells: readonly number[]): void {
    for (const cell of cells) this.text[cell] = 1;
  }

  takeBox({ left, right, top, bottom }: Box): void {
    for (let y = top; y < bottom + CELL; y += CELL) {
      for (let x = left; x < right + CELL; x += CELL) this.take([this.cell(x, y)]);
    }
  }
}
