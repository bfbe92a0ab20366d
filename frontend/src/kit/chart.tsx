import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const CLOCK_STEPS = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600];

/** Round times between `from` and `to`, at least `gap` pixels apart on an axis `width` pixels long. */
export function clockTicks(from: number, to: number, width: number, gap = 70): number[] {
  if (!(width > 0 && to > from)) return [];
  const least = ((to - from) * gap) / width;
  const step = CLOCK_STEPS.find((seconds) => seconds >= least) ?? Math.ceil(least / 43_200) * 43_200;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
}

export interface LegendItem {
  label: string;
  /** Any CSS colour, usually `var(--series-1)`. */
  colour: string;
  shape?: "line" | "dashed" | "box" | "outline" | "hatched" | "dot";
}

export function Legend({ items }: { items: readonly LegendItem[] }) {
  return (
    <ul class="legend">
      {items.map(({ label, colour, shape = "box" }) => (
        <li key={label}>
          <span data-shape={shape} style={{ color: colour }} />
          {label}
        </li>
      ))}
    </ul>
  );
}

/** Details beside the pointer, at its `clientX` and `clientY`, kept inside the window. */
export function ChartTip({ x, y, children }: { x: number; y: number; children: ComponentChildren }) {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const tip = ref.current;
    if (!tip) return;
    const beside = (at: number, size: number, room: number) => (at + 14 + size > room ? at - 10 - size : at + 14);
    tip.style.translate = `${beside(x, tip.offsetWidth, innerWidth)}px ${beside(y, tip.offsetHeight, innerHeight)}px`;
  });
  return (
    <div ref={ref} class="chart-tip" role="tooltip">
      {children}
    </div>
  );
}
