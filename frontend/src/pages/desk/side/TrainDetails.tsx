import { t as chart } from "../../../charts/messages";
import { MINUTE } from "../../../charts/model/clock";
import type { UnitJson } from "../../../charts/model/json";
import { first, last } from "../../../charts/model/railway";
import { onwardRuns, type Run, timetabledUnit } from "../../../charts/model/schedule";
import { Badge, Button, formatClock, Icon, Select } from "../../../kit";
import type { Desk } from "../state/desk";
import { t } from "../words/desk";
import { railwayWords as words } from "../words/railway";
import { Calls } from "./Calls";
import { ConflictList } from "./ConflictList";
import { type LoadedReasons, Reasons } from "./Reasons";
import { blankDisruption } from "./ReportForm";

export function TrainDetails({ desk, run, reasons }: { desk: Desk; run: Run; reasons: LoadedReasons }) {
  const { edit, now } = desk;
  const [start, end] = [first(run.calls), last(run.calls)];
  const minutes = Math.floor(run.greatestDelay / MINUTE);
  const toLeave = run.cancelled || start.departure >= now;
  const conflicts = desk.conflicts.filter(({ trains }) => trains.includes(run.id));
  const onward = onwardRuns(desk.shown.schedule).get(run.id);
  const train = run.id;
  // The reasons would be out of sight under so many calls.
  const isLong = run.calls.length > 8;
  return (
    <>
      <section class="desk-section">
        <div class="row">
          <h3 class="grow desk-route">
            {start.station} → {end.station}
          </h3>
          {desk.day.pins.some((pin) => pin.train === train) && (
            <Badge tone="info">
              <Icon name="pin" />
              {t.pinned}
            </Badge>
          )}
          <Badge tone={run.cancelled ? "bad" : minutes ? "warn" : "good"}>
            {run.cancelled ? chart.cancelled : minutes ? chart.lateBy(minutes) : chart.onTime}
          </Badge>
        </div>
        {!run.cancelled && (
          <Select
            inline
            label={run.train.unitType ?? t.unit}
            value={keyOf(run.unit)}
            disabled={!edit || !toLeave || run.train.unitType === null}
            onChange={(key) => edit?.({ kind: "unit", train, unit: JSON.parse(key) })}
            options={unitChoices(desk, run)}
          />
        )}
        {onward && (
          <p class="muted small">
            {t.unitWorksNext}{" "}
            <button type="button" class="desk-link" onClick={() => desk.view.find(onward)}>
              {onward.id}
            </button>{" "}
            {formatClock(first(onward.calls).departure)}
          </p>
        )}
        {edit && end.arrival >= now && (
          <div class="desk-buttons">
            {toLeave && (
              <Button
                small
                icon={run.cancelled ? "undo" : "pin"}
                title={t.keepHint}
                onClick={() => edit({ kind: "keep", train })}
              >
                {run.cancelled ? t.reinstate : t.keep}
              </Button>
            )}
            {toLeave && !run.cancelled && run.train.cancellable && (
              <Button small kind="danger" onClick={() => edit({ kind: "cancel", train })}>
                {t.cancelTrain}
              </Button>
            )}
            {!run.cancelled && (
              <Button small onClick={() => desk.setDraft({ disruption: blankDisruption(desk, "delay") })}>
                {t.reportDelay}
              </Button>
            )}
          </div>
        )}
      </section>
      {isLong && <Reasons desk={desk} reasons={reasons} />}
      <Calls desk={desk} run={run} />
      {conflicts.length > 0 && (
        <section class="desk-section">
          <h3 class="bad">{t.conflicts(conflicts.length)}</h3>
          <ConflictList desk={desk} conflicts={conflicts} />
        </section>
      )}
      {!isLong && <Reasons desk={desk} reasons={reasons} />}
    </>
  );
}

const keyOf = ({ source, train }: UnitJson) => JSON.stringify(train ? { source, train } : { source });

/** Its present unit, its timetabled one, a spare, and each of its type that is at the station or soon will be. */
function unitChoices({ shown: { schedule }, railway, now }: Desk, run: Run) {
  const { station, departure } = first(run.calls);
  const onward = onwardRuns(schedule);
  const arrivalOf = (other: Run) => last(other.calls).arrival;
  const feeders = [...schedule.values()]
    .filter((other) => !other.cancelled && other !== run && other.train.unitType === run.train.unitType)
    .filter((other) => last(other.calls).station === station && arrivalOf(other) <= departure + 30 * MINUTE)
    .filter((other) => (onward.get(other.id)?.calls[0]?.departure ?? Infinity) >= now)
    .sort((a, b) => arrivalOf(b) - arrivalOf(a));
  const hasSpares = railway.stations.get(station)?.spare_units?.[run.train.unitType ?? ""];
  const units: UnitJson[] = [
    run.unit,
    timetabledUnit(run.train),
    ...(hasSpares ? [{ source: "spare" as const }] : []),
    ...feeders.map(({ id }) => ({ source: "train" as const, train: id })),
  ];
  const labelOf = (unit: UnitJson) => {
    const feeder = schedule.get(unit.train ?? "");
    return words.unit(unit) + (feeder && !feeder.cancelled ? ` · ${t.arrives(formatClock(arrivalOf(feeder)))}` : "");
  };
  return [...new Map(units.map((unit) => [keyOf(unit), { value: keyOf(unit), label: labelOf(unit) }])).values()];
}
