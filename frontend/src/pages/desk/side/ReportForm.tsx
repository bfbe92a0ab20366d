import { useEffect, useRef } from "preact/hooks";
import { choices } from "../../../charts/controls";
import { placeOf, spanOf } from "../../../charts/diagram/trouble";
import { t as chart } from "../../../charts/messages";
import { MINUTE, nextMinute, seconds } from "../../../charts/model/clock";
import { at, first, last, type Train, visitNumber } from "../../../charts/model/railway";
import {
  Button,
  ClockField,
  common,
  formatClock,
  formatDuration,
  Notice,
  NumberField,
  ProblemNotice,
  Select,
  useAction,
} from "../../../kit";
import type { Disruption } from "../service";
import type { Desk, Draft } from "../state/desk";
import { period, report, suppose } from "../state/reports";
import { t } from "../words/desk";
import { railwayWords as words } from "../words/railway";

type Kind = NonNullable<Disruption["kind"]>;
type Of<K extends Kind> = Extract<Disruption, { kind: K }>;
interface Fields<K extends Kind> {
  desk: Desk;
  value: Of<K>;
  change: (changes: Partial<Of<K>>) => void;
}

/** The train's next departure, or else its last arrival. */
function nextEvent(train: Train, now: number) {
  const index = train.calls.slice(0, -1).findIndex((call) => call.stands && call.departure >= now);
  return eventAt(train, index < 0 ? train.calls.length - 1 : index, "departure");
}

function eventAt(train: Train, index: number, wanted: "arrival" | "departure") {
  const event = index === 0 ? "departure" : index === train.calls.length - 1 ? "arrival" : wanted;
  return { train: train.id, station: at(train.calls, index).station, visit: visitNumber(train, index), event } as const;
}

/** Filled in from where the dispatcher is looking, and from what `old` had. */
export function blankDisruption({ railway, view, now }: Desk, kind: Kind, old?: Disruption): Disruption {
  const { stations } = view.corridor;
  const row = Math.min(view.corridor.rows(view.station?.id ?? "")[0] ?? 0, stations.length - 2);
  const start = nextMinute(now);
  const when = old && "end" in old ? { start: old.start, end: old.end } : period({ start, end: start + 30 * MINUTE });
  const section: [string, string] = old && "section" in old ? old.section : [at(stations, row), at(stations, row + 1)];
  if (kind === "blockage") return { kind, section, ...when };
  if (kind === "speed_restriction") return { kind, section, speed_kmh: 80, ...when };
  if (kind === "track_closure") {
    const station = view.station?.id ?? first(section);
    return { kind, station, track: railway.stations.get(station)?.tracks[0]?.id ?? "", ...when };
  }
  const trains = [...railway.trains.values()];
  const train = railway.trains.get(view.train ?? "") ?? trains.find(({ calls }) => first(calls).departure >= now);
  return { kind, ...nextEvent(train ?? last(trains), now), delay_s: 10 * MINUTE };
}

export function ReportForm({ desk, draft }: { desk: Desk; draft: Draft }) {
  const value = draft.disruption;
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => form.current?.querySelector("select")?.focus(), []);
  function replace(disruption: Disruption): void {
    desk.setDraft({ ...draft, disruption });
    // On a long or branching line, the place that was picked from a list may be out of sight.
    const place = placeOf(disruption);
    if (String(place) !== String(placeOf(value))) desk.view.lookAt(place, spanOf(desk.railway, disruption));
  }
  const change = (changes: object) => replace({ ...value, ...changes });
  const send = useAction(async (how: typeof report) => {
    if (!form.current?.reportValidity()) return;
    await how(desk, draft);
    desk.setDraft(undefined);
  });
  const lasting = "end" in value ? seconds(value.end) - seconds(value.start) : 1;
  const stopped = send.busy || lasting <= 0 || !desk.mayAct;
  return (
    <form
      ref={form}
      class="desk-section desk-form scroll"
      onSubmit={(event) => {
        event.preventDefault();
        void send.run(report);
      }}
    >
      <Select
        label={t.what}
        value={value.kind}
        onChange={(kind) => replace(blankDisruption(desk, kind, value))}
        options={Object.entries(words.kinds).map(([kind, label]) => ({ value: kind as Kind, label }))}
      />
      {"section" in value && <SectionFields desk={desk} value={value} change={change} />}
      {value.kind === "track_closure" && <TrackFields desk={desk} value={value} change={change} />}
      {value.kind === "delay" && <DelayFields desk={desk} value={value} change={change} />}
      {"end" in value && (
        <div class="desk-pair">
          <ClockField
            label={t.start}
            value={seconds(value.start)}
            onChange={(time) => change({ start: formatClock(time, true) })}
          />
          <ClockField
            label={t.end}
            hint={lasting > 0 ? formatDuration(lasting) : undefined}
            value={seconds(value.end)}
            onChange={(time) => change({ end: formatClock(time, true) })}
          />
        </div>
      )}
      {lasting <= 0 && <Notice tone="warn">{t.endBeforeStart}</Notice>}
      {"section" in value && <Notice>{t.dragHint}</Notice>}
      <ProblemNotice error={send.error} />
      <div class="row">
        <Button type="submit" kind="primary" disabled={stopped}>
          {t.reportAndSolve}
        </Button>
        <Button title={t.whatIfHint} disabled={stopped} onClick={() => send.run(suppose)}>
          {t.tryAsWhatIf}
        </Button>
        <Button kind="quiet" onClick={() => desk.setDraft(undefined)}>
          {common.cancel}
        </Button>
      </div>
    </form>
  );
}

function SectionFields({ desk: { railway, view }, value, change }: Fields<"blockage" | "speed_restriction">) {
  const { stations } = view.corridor;
  const way = railway.way(...value.section);
  const onCorridor = stations.slice(1).map((station, row) => railway.way(at(stations, row), station)?.index ?? 0);
  const { from, to, tracks } = way?.section ?? first(railway.sections);
  const ends = (index: number): [string, string] => [at(railway.sections, index).from, at(railway.sections, index).to];
  return (
    <>
      <Select
        label={t.section}
        value={String(way?.index)}
        onChange={(index) => change({ section: ends(Number(index)) })}
        options={[...new Set([...onCorridor, ...railway.sections.keys()])].map((index) => ({
          value: String(index),
          label: ends(index).join(" – "),
        }))}
      />
      {tracks !== 1 && (
        <Select
          label={t.direction}
          value={value.direction ?? "both"}
          onChange={(direction) => change({ direction })}
          options={[
            { value: "both", label: t.bothDirections },
            { value: "down", label: `${from} → ${to} (${chart.directions.down})` },
            { value: "up", label: `${to} → ${from} (${chart.directions.up})` },
          ]}
        />
      )}
      {value.kind === "speed_restriction" && (
        <NumberField
          label={t.speed}
          min={1}
          max={1000}
          value={value.speed_kmh}
          onChange={(speed_kmh) => change({ speed_kmh })}
        />
      )}
    </>
  );
}

function TrackFields({ desk: { railway }, value, change }: Fields<"track_closure">) {
  const tracksAt = (station: string) => railway.stations.get(station)?.tracks.map(({ id }) => id) ?? [];
  return (
    <div class="desk-pair">
      <Select
        label={t.station}
        value={value.station}
        onChange={(station) => change({ station, track: tracksAt(station)[0] })}
        options={choices(railway.stations.keys())}
      />
      <Select
        label={t.track}
        value={value.track}
        onChange={(track) => change({ track })}
        options={choices(tracksAt(value.station))}
      />
    </div>
  );
}

function DelayFields({ desk: { railway, now }, value, change }: Fields<"delay">) {
  const train = railway.trains.get(value.train);
  if (!train) return null;
  const index = train.calls.findIndex(
    ({ station }, i) => station === value.station && visitNumber(train, i) === (value.visit ?? 1),
  );
  return (
    <>
      <Select
        label={t.train}
        value={value.train}
        onChange={(id) => change(nextEvent(railway.trains.get(id) ?? train, now))}
        options={choices([...railway.trains.keys()].sort())}
      />
      <Select
        label={t.station}
        value={String(index)}
        onChange={(call) => change(eventAt(train, Number(call), value.event))}
        options={train.calls.map((call, i) => ({
          value: String(i),
          label: `${call.station} ${formatClock(call.departure)}`,
        }))}
      />
      <div class="desk-pair">
        <Select
          label={t.event}
          value={value.event}
          onChange={(event) => change(eventAt(train, index, event))}
          options={[
            { value: "departure", label: t.departure },
            { value: "arrival", label: t.arrival },
          ]}
          disabled={index === 0 || index === train.calls.length - 1}
        />
        <NumberField
          label={t.minutesLate}
          min={1}
          max={1440}
          value={value.delay_s / MINUTE}
          onChange={(minutes) => change({ delay_s: Math.round(minutes * MINUTE) })}
        />
      </div>
    </>
  );
}
