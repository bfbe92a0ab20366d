/** The parts of a chart that are text rather than canvas. */

import type { Signal } from "@preact/signals";
import { ChartTip } from "../../kit";
import { AXIS } from "./frame";

export interface Row {
  y: number;
  name: string;
  note?: string;
  look?: "minor" | "marked" | "current";
  onPick?: () => void;
}

interface Props {
  rows: readonly Row[];
  height: number;
  top: number;
  room: number;
}

export function RowNames({ rows, height, top, room }: Props) {
  return (
    <div class="chart-rows" style={{ height: `${height + AXIS}px` }}>
      <div class="chart-corner" />
      {rows.map(({ y, name, note, look, onPick }) =>
        y < top - room || y > top + 2 * room ? null : (
          <div
            key={y}
            class="chart-row"
            data-look={look}
            title={note ? `${name} · ${note}` : name}
            style={{ top: `${y + AXIS}px`, cursor: onPick && "pointer" }}
            onPointerUp={onPick}
          >
            <span class="ellipsis">{name}</span>
            {note !== undefined && <small class="ellipsis">{note}</small>}
          </div>
        ),
      )}
    </div>
  );
}

export interface Tip {
  lines: string[];
  x: number;
  y: number;
}

export function Tooltip({ tip }: { tip: Signal<Tip | null> }) {
  if (!tip.value) return null;
  const { lines, x, y } = tip.value;
  return (
    <ChartTip x={x} y={y}>
      {lines.map((line, index) => (
        <div key={line}>{index ? line : <strong>{line}</strong>}</div>
      ))}
    </ChartTip>
  );
}
