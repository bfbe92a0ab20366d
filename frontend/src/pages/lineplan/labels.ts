/** Puts each label where it covers nothing else, and leaves out those that have no such place. */

export interface Marked {
  x: number;
  y: number;
  radius: number;
  text: string;
}

type Box = [left: number, top: number, right: number, bottom: number];
type Segment = [x1: number, y1: number, x2: number, y2: number];

const HEIGHT = 13;
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [0.8, -0.8],
  [-0.8, -0.8],
  [0.8, 0.8],
  [-0.8, 0.8],
] as const;

const widthOf = (text: string) => [...text].reduce((sum, letter) => sum + (letter > "\u2000" ? 11 : 6), 0);
const overlap = (a: Box, b: Box) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

function crosses([x1, y1, x2, y2]: Segment, box: Box): boolean {
  if (!overlap([Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)], box)) return false;
  const sides = [box[0], box[2]].flatMap((x) =>
    [box[1], box[3]].map((y) => (x2 - x1) * (y - y1) > (y2 - y1) * (x - x1)),
  );
  return sides.includes(true) && sides.includes(false);
}

/** The middle of each label. Earlier marks choose first, and a place clear of the lines is preferred. */
export function placeLabels(marks: Marked[], lines: Segment[], width: number, height: number) {
  const taken = marks.map(({ x, y, radius: r }): Box => [x - r, y - r, x + r, y + r]);
  return marks.map(({ x, y, radius, text }, index) => {
    const half = widthOf(text) / 2;
    const free = SIDES.map(([across, down]): Box => {
      const middle = x + across * (radius + 3) + Math.sign(across) * half;
      const level = y + down * (radius + 3) + (Math.sign(down) * HEIGHT) / 2;
      return [middle - half, level - HEIGHT / 2, middle + half, level + HEIGHT / 2];
    }).filter(
      (box) =>
        box[0] >= 0 &&
        box[1] >= 0 &&
        box[2] <= width &&
        box[3] <= height &&
        !taken.some((other, at) => at !== index && overlap(box, other)),
    );
    const box = free.find((each) => !lines.some((line) => crosses(line, each))) ?? free[0];
    if (!box) return undefined;
    taken.push(box);
    return { x: box[0] + half, y: box[1] + HEIGHT / 2 };
  });
}
