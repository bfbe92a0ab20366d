import { useSignal } from "@preact/signals";
import type { Scene } from "../scene";
import type { Frame, Point, Target } from "../surface/frame";
import { Surface, useChartBox } from "../surface/Surface";
import { type Bar, type Lane, type Part, paintLane, partAt } from "./bars";

interface Props {
  label: string;
  scene: Scene;
  lanes: readonly Lane[];
  /** For a bar of the selected train that is dragged to a row: what that does, or nothing if it cannot go there. */
  dropOn?: (part: Part, lane: number) => (() => void) | undefined;
}

const [LOWEST_ROW, HIGHEST_ROW] = [20, 44];

export function Gantt({ label, scene, lanes, dropOn }: Props) {
  const { box, room } = useChartBox();
  const height = Math.max(LOWEST_ROW, Math.min(HIGHEST_ROW, Math.floor(room / lanes.length)));
  const carried = useSignal<{ bar: Bar; part: Part; lane: number } | null>(null);
  const laneAt = ({ y }: Point) => Math.floor(y / height);

  function paint(frame: Frame): void {
    const { context, colours, x } = frame;
    const held = carried.value;
    for (let index = Math.floor(frame.top / height); index * height < frame.bottom; index++) {
      const lane = lanes[index];
      if (!lane) break;
      if (held && dropOn?.(held.part, index)) {
        context.fillStyle = colours.accentSoft;
        context.fillRect(0, index * height, frame.width, height - 1);
      }
      paintLane(frame, lane, index * height, height, scene);
    }
    if (!held) return;
    context.strokeStyle = dropOn?.(held.part, held.lane) ? colours.accent : colours.faint;
    context.lineWidth = 2;
    context.setLineDash([4, 3]);
    context.strokeRect(x(held.bar.start), held.lane * height + 2, x(held.bar.end) - x(held.bar.start) + 1, height - 5);
  }

  function targetAt(point: Point): Target | null {
    const found = partAt(lanes[laneAt(point)], point);
    if (!found) return null;
    const { part } = found;
    const target = { train: part.run.id, tip: part.tip };
    if (part.run.id !== scene.selected || !lanes.some((_, index) => dropOn?.(part, index))) return target;
    const move = (to: Point) => {
      carried.value = { ...found, lane: laneAt(to) };
    };
    const end = (to: Point | null) => {
      carried.value = null;
      if (to && lanes[laneAt(to)]) dropOn?.(part, laneAt(to))?.();
    };
    return { ...target, cursor: "ns-resize", drag: () => ({ move, end }) };
  }

  const rows = lanes.map((lane, index) => ({ ...lane, y: (index + 0.5) * height }));
  const holdsSelected = ({ parts }: Bar) => parts.some(({ run }) => run.id === scene.selected);
  return (
    <Surface
      label={label}
      box={box}
      window={scene.window}
      now={scene.now}
      rows={rows}
      rowsHeight={lanes.length * height}
      wheelScrolls={lanes.length * height > room}
      reveal={{ y: rows.find(({ bars }) => bars.some(holdsSelected))?.y, when: scene.selected }}
      paint={paint}
      watch={() => carried.value}
      targetAt={targetAt}
      onPick={(target) => scene.onSelect?.(target?.train)}
    />
  );
}
