import { useMemo } from "preact/hooks";
import { t as chart } from "../../../charts/messages";
import { MINUTE } from "../../../charts/model/clock";
import { at, first, last } from "../../../charts/model/railway";
import { departureDelay, isHeld, type Run, sameTimes, sameUnit } from "../../../charts/model/schedule";
import { type Column, Empty, formatClock, Select, setParams, Table } from "../../../kit";
import { type Desk, keyOf } from "../state/desk";
import { t } from "../words/desk";
import { planName } from "../words/plans";
import { railwayWords as words } from "../words/railway";

export function AgainstPicker({ desk }: { desk: Desk }) {
  const { against, others, inForce } = desk.comparison;
  return (
    <Select
      inline
      label={t.against}
      value={!against ? "timetable" : against === inForce ? "" : keyOf(against)}
      onChange={(key) => setParams({ against: key })}
      options={[
        ...(inForce ? [{ value: "", label: planName(inForce) }] : []),
        { value: "timetable", label: chart.timetable },
        ...others.map((other) => ({ value: keyOf(other), label: planName(other) })),
      ]}
    />
  );
}

interface Change {
  run: Run;
  old: Run;
  measures: string[];
}

/** What must be arranged beyond running later. */
function measuresOf(run: Run, old: Run): string[] {
  if (run.cancelled || old.cancelled)
    return run.cancelled === old.cancelled ? [] : [run.cancelled ? chart.cancelled : t.runs];
  const atStations = run.calls.flatMap(({ station, track }, i) => {
    const before = at(old.calls, i).track;
    const held = isHeld(run, i) && !isHeld(old, i);
    return held ? [t.heldAt(station, track)] : track === before ? [] : [`${station} ${before}→${track}`];
  });
  return sameUnit(run.unit, old.unit) ? atStations : [words.unit(run.unit), ...atStations];
}

const signed = (shift: number) => {
  const minutes = Math.trunc(shift / MINUTE);
  return minutes ? (
    <span class={minutes > 0 ? "warn" : "good"}>{(minutes > 0 ? "+" : "−") + Math.abs(minutes)}</span>
  ) : (
    "0"
  );
};

/** Train by train, how the shown plan differs from the one that is drawn faintly. */
export function Changes({ desk }: { desk: Desk }) {
  const { schedule } = desk.shown;
  const { baseline } = desk.comparison;
  const changes = useMemo(
    () =>
      [...schedule.values()]
        .map((run) => ({ run, old: baseline.get(run.id) ?? run }))
        .map((pair) => ({ ...pair, measures: measuresOf(pair.run, pair.old) }))
        .filter(({ run, old, measures }) => measures.length || !sameTimes(run, old))
        .sort((a, b) => first(a.run.train.calls).departure - first(b.run.train.calls).departure),
    [schedule, baseline, t.runs],
  );
  const shiftColumn = (title: string, shift: (change: Change) => number): Column<Change> => ({
    title,
    number: true,
    sort: shift,
    cell: (change) => (change.run.cancelled || change.old.cancelled ? "" : signed(shift(change))),
  });
  const columns: Column<Change>[] = [
    { title: t.train, sort: ({ run }) => run.id, cell: ({ run }) => <strong class="nowrap">{run.id}</strong> },
    {
      title: t.timetabled,
      sort: ({ run }) => first(run.train.calls).departure,
      cell: ({ run: { train } }) => (
        <span class="nowrap">
          {formatClock(first(train.calls).departure)} {first(train.calls).station} → {last(train.calls).station}
        </span>
      ),
    },
    shiftColumn(t.leavesBy, ({ run, old }) => departureDelay(run, 0) - departureDelay(old, 0)),
    shiftColumn(t.arrivesBy, ({ run, old }) => last(run.calls).arrival - last(old.calls).arrival),
    { title: t.measures, cell: ({ measures }) => measures.join(" · ") },
  ];
  return (
    <Table
      label={t.tabs.changes}
      columns={columns}
      rows={changes}
      rowKey={({ run }) => run.id}
      selected={({ run }) => run.id === desk.view.train}
      onSelect={({ run }) => desk.view.find(run)}
      empty={<Empty title={t.noChanges} hint={t.noChangesHint} />}
    />
  );
}
