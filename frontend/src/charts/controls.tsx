/** The controls and the key that go with the diagram. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button, Dialog, Select } from "../kit";
import { t } from "./messages";
import type { Corridor } from "./model/corridor";
import type { Corridors } from "./model/corridors";
import { first, last, type Railway } from "./model/railway";
import type { TimeWindow } from "./surface/window";

export function ZoomButtons({ window }: { window: TimeWindow }) {
  return (
    <div class="row" style={{ gap: "0" }}>
      <Button kind="quiet" icon="zoomOut" label={t.zoomOut} onClick={() => window.zoom(1 / 1.5)} />
      <Button kind="quiet" icon="zoomIn" label={t.zoomIn} onClick={() => window.zoom(1.5)} />
      <Button kind="quiet" icon="fit" label={t.wholeDay} onClick={() => window.showDay()} />
    </div>
  );
}

const endsOf = ({ stations }: Corridor) =>
  first(stations) === last(stations) ? t.ring(first(stations)) : `${first(stations)} – ${last(stations)}`;

/** Two lines with the same ends are told apart by a station that only one of them has. */
function nameOf(corridor: Corridor, all: Corridor[]): string {
  const twins = all.filter((other) => other !== corridor && endsOf(other) === endsOf(corridor));
  const own = twins.length && corridor.stations.find((station) => twins.every((twin) => !twin.includes([station])));
  return own ? t.via(endsOf(corridor), own) : endsOf(corridor);
}

interface PickerProps {
  railway: Railway;
  corridors: Corridors;
  value: Corridor;
  onChange: (corridor: Corridor) => void;
}

export function CorridorPicker(props: PickerProps) {
  const { corridors, value, onChange } = props;
  const [asking, setAsking] = useState(false);
  const all = corridors.lines.includes(value) ? corridors.lines : [value, ...corridors.lines];
  function choose(list: HTMLSelectElement): void {
    const chosen = corridors.find(list.value);
    list.value = value.key;
    if (chosen) onChange(chosen);
    else setAsking(true);
  }
  return (
    <>
      <select
        class="chart-corridor"
        aria-label={t.corridor}
        value={value.key}
        onChange={(event) => choose(event.currentTarget)}
      >
        {all.map((corridor) => (
          <option key={corridor.key} value={corridor.key}>
            {nameOf(corridor, all)}
          </option>
        ))}
        <option value="">{t.otherCorridor}</option>
      </select>
      {asking && <EndsDialog {...props} onClose={() => setAsking(false)} />}
    </>
  );
}

export const choices = (names: Iterable<string>) => [...names].map((name) => ({ value: name, label: name }));

function EndsDialog({ railway, corridors, value, onChange, onClose }: PickerProps & { onClose: () => void }) {
  const [start, setStart] = useState(first(value.stations));
  const [goal, setGoal] = useState(last(value.stations));
  function run(): void {
    const corridor = corridors.between(start, goal);
    if (!corridor) throw new Error(t.noWay);
    onChange(corridor);
  }
  const stations = choices(railway.stations.keys());
  return (
    <Dialog title={t.corridor} onClose={onClose} submit={{ label: t.show, run }}>
      <Select label={t.from} value={start} onChange={setStart} options={stations} />
      <Select label={t.to} value={goal} onChange={setGoal} options={stations} />
    </Dialog>
  );
}

/** `baseline` names what the faint lines are. */
export function Legend({ baseline, pins }: { baseline: string; pins: boolean }) {
  const line = (colour: string, width: number, dash?: string) => (
    <path d="M0 5.5h16" stroke={`var(--${colour})`} stroke-width={width} stroke-dasharray={dash} />
  );
  const signs: [string, ComponentChildren][] = [
    [t.onTime, line("muted", 1)],
    [t.late, line("series-2", 2)],
    [baseline, line("faint", 1)],
    [t.cancelled, line("series-5", 1.5, "4 2")],
    [t.conflict, <path key="band" d="M0 5h16" stroke="var(--bad)" stroke-width="7" opacity="0.4" />],
    [t.held, line("series-2", 4)],
    [t.otherUnit, <path key="diamond" d="m3 5 5-5 5 5-5 5z" fill="var(--series-4)" />],
    [t.oppositeTrack, <circle key="ring" cx="8" cy="5" r="3.5" fill="none" stroke="var(--text)" />],
  ];
  const pin = <path d="m4 10 4-4a2.5 2.5 0 1 1 .1.1z" fill="var(--text)" stroke="var(--text)" stroke-width="1.5" />;
  // First, since a narrow screen cuts the key short.
  if (pins) signs.unshift([t.pinned, pin]);
  return (
    <ul class="chart-legend">
      {signs.map(([name, sign]) => (
        <li key={name}>
          <svg width="16" height="10" aria-hidden="true">
            {sign}
          </svg>
          {name}
        </li>
      ))}
    </ul>
  );
}
