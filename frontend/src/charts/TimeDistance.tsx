import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { language } from "../kit";
import { departureAt, endAt, handlesOf, newSpanAt, paintHandles, type Sketch } from "./diagram/dragging";
import { layOut, namedRows } from "./diagram/layout";
import { Sheet } from "./diagram/sheet";
import { traceAt } from "./diagram/traces";
import { paintCaption, paintPatch, patchOf } from "./diagram/trouble";
import { t } from "./messages";
import type { Corridor } from "./model/corridor";
import type { Disruption } from "./model/json";
import { at, type Span } from "./model/railway";
import type { Run } from "./model/schedule";
import { describeCall, describeRun, type Scene } from "./scene";
import type { Frame, Point, Target } from "./surface/frame";
import type { Row } from "./surface/overlays";
import { Surface, useChartBox } from "./surface/Surface";

interface Props {
  scene: Scene;
  corridor: Corridor;
  /** The station whose name stands out, and that is kept in sight. */
  station?: string;
  /** A change in this brings `station` into sight again. */
  looks?: number;
  onStation?: (station: string) => void;
  /** Squeezes a long line into the room. */
  fit?: boolean;
  /** A disruption that is being reported. While there is one, every drag draws it anew. */
  draft?: Disruption;
  onDraw?: (section: [string, string], span: Span) => void;
  onMoveEnd?: (disruption: Disruption, end: number) => void;
  onMoveDeparture?: (run: Run, call: number, time: number) => void;
}

/** For the first render, which only finds out how much room there is. */
const NO_TRAINS = { schedule: new Map(), baseline: new Map() };

export function TimeDistance(props: Props) {
  const { scene, corridor, station, onStation, draft, onDraw, onMoveEnd, onMoveDeparture } = props;
  const { railway, schedule, baseline, disruptions, selected, now = 0 } = scene;
  const { box, room } = useChartBox();
  const fit = props.fit || scene.window.isOverview.value;
  const sheet = useMemo(
    () => new Sheet(room ? scene : { ...scene, ...NO_TRAINS }, layOut(railway, corridor, room, fit)),
    [schedule, baseline, disruptions, corridor, room, fit, language.value],
  );
  const { layout } = sheet;
  const hovered = useSignal<string>();
  const sketch: Sketch = useSignal(null);
  const handles = onMoveDeparture && !draft ? handlesOf(sheet.tracesOf([selected]), now) : [];

  function paint(frame: Frame): void {
    sheet.paint(frame, scene, hovered.value);
    paintHandles(frame, handles);
    for (const patch of draft && !sketch.value ? patchOf(railway, layout, draft) : []) {
      paintPatch(frame, patch, frame.colours.accent);
      paintCaption(frame, patch, frame.colours.accent);
    }
    sketch.value?.(frame);
  }

  function targetAt(point: Point): Target | null {
    if (onDraw && (point.shift || (draft && "section" in draft))) return newSpanAt(point, layout, sketch, onDraw);
    const draggable =
      (onMoveDeparture && departureAt(point, handles, sketch, now, onMoveDeparture)) ??
      (onMoveEnd && endAt(point, sheet.patches, sketch, onMoveEnd));
    const found = traceAt(sheet.traces, point);
    if (!found || draggable?.train) return draggable ?? null;
    const { run } = found.trace;
    const pinned = (scene.pins ?? [])
      .filter(({ train }) => train === run.id)
      .map(({ text }) => `${t.pinned} · ${text}`);
    return { ...draggable, train: run.id, tip: [...describeRun(run), describeCall(run, found.call), ...pinned] };
  }

  const rank = (row: number) => {
    const name = at(corridor.stations, row);
    return name === station ? 3 : row === 0 || row === layout.ys.length - 1 ? 2 : Number(sheet.major.has(name));
  };
  const rows = namedRows(layout, rank).map((row): Row => {
    const name = at(corridor.stations, row);
    const look = name === station ? "current" : rank(row) ? undefined : "minor";
    return { name, y: at(layout.ys, row), look, onPick: onStation && (() => onStation(name)) };
  });
  return (
    <Surface
      label={t.diagram}
      box={box}
      window={scene.window}
      now={scene.now}
      rows={rows}
      rowsHeight={layout.height}
      reveal={{ y: rows.find(({ name }) => name === station)?.y, when: `${props.looks} ${corridor.key} ${station}` }}
      stretches
      paint={paint}
      watch={() => [hovered.value, sketch.value]}
      targetAt={targetAt}
      onHover={(target) => {
        hovered.value = target?.train;
      }}
      onPick={(target) => scene.onSelect?.(target?.train)}
    />
  );
}
