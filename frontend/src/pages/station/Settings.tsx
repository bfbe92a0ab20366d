import type { ComponentChildren } from "preact";
import { Button, Checkbox, ClockField, formatClock, NumberField, Select } from "../../kit";
import { OwnLayout } from "./FromPlan";
import { t } from "./messages";
import { seconds } from "./runs";
import type { Closure, StationCase } from "./types";

interface Props {
  problem: StationCase;
  setProblem: (changed: StationCase) => void;
}

const stamp = (time: number) => formatClock(time, true);

export function Settings({ problem, setProblem }: Props) {
  const { station, policy } = problem;
  const set = (changes: Partial<StationCase>) => setProblem({ ...problem, ...changes });
  const now = seconds(problem.now);
  const trains = problem.trains.map(({ id }) => ({ value: id, label: id }));
  const tracks = new Set(station.tracks.map(({ id }) => id));
  const circuits = new Set(station.throats.flatMap(({ leads = [], circuits = [] }) => [...leads.flat(), ...circuits]));
  const places = [
    ...[...tracks].map((id) => ({ value: id, label: t.trackNamed(id) })),
    ...[...circuits].filter((id) => !tracks.has(id)).map((id) => ({ value: id, label: t.circuitNamed(id) })),
  ];
  const at = (id: string, { start, end }: Closure) => ({ [tracks.has(id) ? "track" : "circuit"]: id, start, end });

  return (
    <div class="stack station-settings">
      <div class="row">
        <Select
          label={t.release}
          value={station.rules?.release ?? "sectional"}
          options={(["sectional", "whole"] as const).map((value) => ({ value, label: t[value] }))}
          onChange={(release) => set({ station: { ...station, rules: { ...station.rules, release } } })}
        />
        <Select
          label={t.dwell}
          value={policy?.dwell ?? "minimum"}
          options={(["minimum", "planned"] as const).map((value) => ({ value, label: t[value] }))}
          onChange={(dwell) => set({ policy: { ...policy, dwell } })}
        />
        <ClockField label={t.now} value={now} onChange={(time) => set({ now: stamp(time) })} />
      </div>
      <Checkbox
        label={t.keepOrder}
        value={policy?.keep_order ?? false}
        onChange={(keep_order) => set({ policy: { ...policy, keep_order } })}
      />
      {problem.source_plan && <OwnLayout {...{ problem, setProblem }} />}
      <List
        title={t.delays}
        items={problem.delays ?? []}
        onChange={(delays) => set({ delays })}
        adding={trains[0] && { label: t.addDelay, item: { train: trains[0].value, delay_s: 600 } }}
      >
        {(delay, change) => (
          <>
            <Select
              label={t.train}
              options={trains}
              value={delay.train}
              onChange={(train) => change({ ...delay, train })}
            />
            <Select
              label={t.event}
              options={(["arrival", "departure"] as const).map((value) => ({ value, label: t[value] }))}
              value={delay.event ?? "arrival"}
              onChange={(event) => change({ ...delay, event })}
            />
            <NumberField
              label={t.lateBy}
              min={0}
              max={10_080}
              value={Math.round(delay.delay_s / 0.6) / 100}
              onChange={(value) => change({ ...delay, delay_s: Math.round(value * 60) })}
            />
          </>
        )}
      </List>
      <List<Closure>
        title={t.closures}
        items={problem.closures ?? []}
        onChange={(closures) => set({ closures })}
        adding={{ label: t.addClosure, item: { track: places[0]?.value, start: stamp(now), end: stamp(now + 3600) } }}
      >
        {(closure, change) => (
          <>
            <Select
              label={t.place}
              options={places}
              value={closure.track ?? closure.circuit ?? ""}
              onChange={(id) => change(at(id, closure))}
            />
            <ClockField
              label={t.from}
              value={seconds(closure.start)}
              onChange={(time) => change({ ...closure, start: stamp(time) })}
            />
            <ClockField
              label={t.until}
              value={seconds(closure.end)}
              onChange={(time) => change({ ...closure, end: stamp(time) })}
            />
          </>
        )}
      </List>
      {!!problem.pins?.length && (
        <List title={t.pins} items={problem.pins} onChange={(pins) => set({ pins })}>
          {({ train, track, arrival, departure }) => (
            <span class="grow">
              <strong>{train}</strong> {track && t.trackNamed(track)} {arrival && `${t.events.arrival} ${arrival}`}{" "}
              {departure && `${t.events.departure} ${departure}`}
            </span>
          )}
        </List>
      )}
    </div>
  );
}

interface ListProps<Item> {
  title: string;
  items: Item[];
  onChange: (items: Item[]) => void;
  adding?: { label: string; item: Item };
  children: (item: Item, change: (item: Item) => void) => ComponentChildren;
}

function List<Item>({ title, items, onChange, adding, children }: ListProps<Item>) {
  return (
    <section class="stack">
      <div class="row">
        <h3 class="grow">{title}</h3>
        {adding && (
          <Button small icon="plus" onClick={() => onChange([adding.item, ...items])}>
            {adding.label}
          </Button>
        )}
      </div>
      <div class="station-entries">
        {items.map((item, index) => (
          <div key={items.length - index} class="row">
            {children(item, (changed) => onChange(items.with(index, changed)))}
            <Button kind="quiet" icon="trash" label={t.remove} onClick={() => onChange(items.toSpliced(index, 1))} />
          </div>
        ))}
      </div>
    </section>
  );
}
