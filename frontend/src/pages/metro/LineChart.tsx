import { useEffect, useState } from "preact/hooks";
import { ChartTip, formatClock, formatNumber, formatPercent, useCanvas } from "../../kit";
import { drawScene } from "./draw";
import { signed, t } from "./messages";
import { frameOf, type Scene } from "./scene";

interface Cursor {
  pane: number;
  train: number;
  call: number;
}

const REACH_PX = 40;

export function LineChart({ scene, onSelect }: { scene: Scene; onSelect: (train: string | undefined) => void }) {
  const [cursor, setCursor] = useState<Cursor>();
  const call = cursor && scene.panes[cursor.pane]?.trains[cursor.train]?.[cursor.call];
  useEffect(() => setCursor(undefined), [scene.panes]);

  const { ref, size } = useCanvas(
    (context, canvasSize, colours) => {
      const frame = frameOf(scene, canvasSize);
      drawScene(context, scene, frame, colours);
      if (!cursor || !call) return;
      context.beginPath();
      context.arc(frame.x(cursor.pane, call.departure), frame.y(call.station), 5, 0, 2 * Math.PI);
      context.strokeStyle = colours.text;
      context.lineWidth = 2;
      context.stroke();
    },
    [scene, call],
  );
  const frame = frameOf(scene, size);

  function nearest({ offsetX, offsetY }: MouseEvent): Cursor | undefined {
    let [found, least]: [Cursor | undefined, number] = [undefined, REACH_PX];
    scene.panes.forEach(({ trains }, pane) => {
      trains.forEach((calls, train) => {
        calls.forEach(({ departure, station }, index) => {
          const distance = Math.hypot(frame.x(pane, departure) - offsetX, frame.y(station) - offsetY);
          if (distance < least && departure >= scene.from && departure <= scene.to) {
            [found, least] = [{ pane, train, call: index }, distance];
          }
        });
      });
    });
    return found;
  }

  function onKey(event: KeyboardEvent) {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (event.key === "Enter") onSelect(call?.train);
    if (event.key === "Escape") onSelect(undefined);
    if (!move) return;
    event.preventDefault();
    const pane = cursor?.pane ?? scene.panes.length - 1;
    const trains = scene.panes[pane]?.trains ?? [];
    const within = (index: number, length: number) => Math.max(0, Math.min(index, length - 1));
    const train = cursor ? within(cursor.train + (move[0] ?? 0), trains.length) : 0;
    setCursor({ pane, train, call: cursor ? within(cursor.call + (move[1] ?? 0), trains[train]?.length ?? 0) : 0 });
  }

  const box = ref.current?.getBoundingClientRect();
  return (
    <div class="canvas-box">
      <canvas
        ref={ref}
        tabIndex={0}
        aria-label={t.chartLabel(t[scene.view], scene.line.id)}
        onMouseMove={(event) => setCursor(nearest(event))}
        onMouseLeave={() => setCursor(undefined)}
        onBlur={() => setCursor(undefined)}
        onClick={() => onSelect(call?.train === scene.train ? undefined : call?.train)}
        onKeyDown={onKey}
      />
      <div aria-live="polite">
        {cursor && call && box && (
          <ChartTip x={box.left + frame.x(cursor.pane, call.departure)} y={box.top + frame.y(call.station)}>
            <strong>
              {call.train} · {scene.line.stations[call.station]}
            </strong>
            <div>{t.leaves(formatClock(call.departure, true), signed(call.departure - call.planned))}</div>
            <div>{t.onBoard(formatNumber(call.load), formatPercent(call.load / scene.line.capacity))}</div>
            <div>{t.onPlatform(formatNumber(call.waiting), formatNumber(call.leftBehind))}</div>
          </ChartTip>
        )}
      </div>
    </div>
  );
}
