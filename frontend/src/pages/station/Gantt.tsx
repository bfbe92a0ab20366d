import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { ZoomButtons } from "../../charts/controls";
import type { Point, Target } from "../../charts/surface/frame";
import { Surface, useChartBox } from "../../charts/surface/Surface";
import { TimeWindow } from "../../charts/surface/window";
import { choiceParam, Legend, type LegendItem, Panel, Segmented, setParams } from "../../kit";
import { barsOf, clashesOf, paintTracks } from "./bars";
import { t } from "./messages";
import { extent, type Run, reason, seconds, times, waitsOf } from "./runs";
import type { Backdrop } from "./types";

const LEAST_ROW = 19;
const MOST_ROW = 28;
const LONGEST_OPENING_S = 3 * 3600;

interface Props {
  backdrop: Backdrop;
  runs: readonly Run[];
  /** Left out until there is a plan. */
  plan?: {
    selected: Run | undefined;
    moment: number;
    onSelect: (run: Run) => void;
    onMoment: (time: number) => void;
  };
}

/** It opens on the trouble, and then holds still while plans are compared. */
function openingWindow(runs: readonly Run[], moment = 0): TimeWindow {
  const [start, end] = extent(runs, 0);
  const troubled = runs.filter((run) => run.firstDelay || run.held);
  const [first, last] = troubled.length ? extent(troubled, 900) : [start - 900, end + 900];
  const from = Math.max(first, moment - LONGEST_OPENING_S / 2);
  return new TimeWindow({ start, end }, { start: from, end: Math.min(last, from + LONGEST_OPENING_S) });
}

export function Gantt({ backdrop, runs, plan }: Props) {
  const { selected, moment } = plan ?? {};
  const { box, room } = useChartBox();
  const [window] = useState(() => openingWindow(runs, moment));
  const pointed = useRef(0);
  const side = choiceParam("show", ["after", "before"]);
  const after = !!plan && side === "after";
  const { tracks } = backdrop.schematic;
  const rowHeight = Math.min(MOST_ROW, Math.max(LEAST_ROW, (room - 1) / tracks.length));
  const drawn = useMemo(() => {
    const bars = barsOf(backdrop, runs, after ? "planned" : "expected");
    const clashes = after ? [] : clashesOf(bars, backdrop.track_clearance_s);
    return { bars, clashes, booked: barsOf(backdrop, runs, "booked") };
  }, [backdrop, runs, after]);
  useEffect(() => {
    if (moment !== undefined) window.reveal({ start: moment, end: moment });
  }, [moment]);

  function targetAt({ y, time, view }: Point): Target | null {
    pointed.current = time;
    const near = 4 / view.pxPerSecond;
    const run = drawn.bars.find(
      ({ row, span }) => row === Math.floor(y / rowHeight) && span[0] - near <= time && time <= span[1] + near,
    )?.run;
    if (!run) return null;
    const tip = [
      `${run.id} · ${t.kinds[run.train.kind]}`,
      `${t.timetable} ${times(run.booked)} · ${t.trackNamed(run.train.track ?? "–")}`,
      `${plan ? t.after : t.expected} ${times(run.planned)} · ${t.trackNamed(run.stay.track)}`,
      ...waitsOf(run).map(reason),
    ];
    return { train: run.id, tip };
  }

  function pick(target: Target | null) {
    const run = runs.find(({ id }) => id === target?.train);
    if (run) plan?.onSelect(run);
    else plan?.onMoment(10 * Math.round(pointed.current / 10));
  }

  const legend: LegendItem[] = [
    { label: t.timetable, colour: "var(--faint)", shape: "line" },
    { label: t.firstDelay, colour: "var(--series-2)" },
    after
      ? { label: t.knockOn, colour: "var(--series-1)", shape: "dot" }
      : { label: t.clash, colour: "var(--bad)", shape: "outline" },
  ];
  if (backdrop.closures.some(({ track }) => track))
    legend.push({ label: t.closed, colour: "var(--bad)", shape: "hatched" });
  const selectedRow = drawn.bars.find(({ run }) => run === selected)?.row;
  return (
    <Panel
      title={t.tracks}
      actions={
        <>
          <Legend items={legend} />
          {after && <span class="muted small">{t.movedLegend}</span>}
          {plan && (
            <Segmented
              label={t.beforeOrAfter}
              value={side}
              options={(["before", "after"] as const).map((value) => ({ value, label: t[value] }))}
              onChange={(show) => setParams({ show })}
            />
          )}
          <ZoomButtons window={window} />
        </>
      }
    >
      <Surface
        {...{ box, window, targetAt }}
        label={t.ganttHelp}
        now={seconds(backdrop.now) || undefined}
        rows={tracks.map(({ id, yard, main, water }, row) => ({
          y: (row + 0.5) * rowHeight,
          name: id,
          note: [yard && t.yard(yard), main && t.main, water && t.water].filter(Boolean).join(" · "),
        }))}
        rowsHeight={rowHeight * tracks.length}
        wheelScrolls={rowHeight * tracks.length > room}
        reveal={{ y: selectedRow === undefined ? undefined : (selectedRow + 0.5) * rowHeight, when: selected?.id }}
        paint={(frame) => paintTracks(frame, { ...drawn, backdrop, after, rowHeight, selected, moment })}
        onPick={pick}
      />
    </Panel>
  );
}
