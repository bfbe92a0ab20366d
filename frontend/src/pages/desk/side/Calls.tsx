import { Fragment } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { choices } from "../../../charts/controls";
import { t as chart } from "../../../charts/messages";
import { lateness, MINUTE, shortClock } from "../../../charts/model/clock";
import { at } from "../../../charts/model/railway";
import { isHeld, type Run } from "../../../charts/model/schedule";
import { Button, ClockField, formatClock, Select } from "../../../kit";
import type { Pin } from "../service";
import type { Desk } from "../state/desk";
import { departureEdit, trackEdit } from "../state/edits";
import { t } from "../words/desk";

/** The plan's time, how late that is, and the timetable's under it where they differ. */
function Time({ planned, due }: { planned: number; due: number }) {
  return (
    <span title={shortClock(planned)}>
      {formatClock(planned)} <span class="warn small">{lateness(planned - due)}</span>
      {formatClock(planned) !== formatClock(due) && <s>{formatClock(due)}</s>}
    </span>
  );
}

/** A train's timetable against the plan. A call that is still to come opens for editing. */
export function Calls({ desk, run }: { desk: Desk; run: Run }) {
  const [opened, setOpened] = useState<number>();
  const [showsPast, setShowsPast] = useState(false);
  const past = run.calls.findIndex(({ departure }) => departure >= desk.now) - 1;
  const folded = showsPast || run.cancelled || past < 3 ? 0 : past;
  function pick(index: number): void {
    const { station, arrival, departure } = at(run.calls, index);
    setOpened(opened === index ? undefined : index);
    desk.view.lookAt([station], { start: arrival, end: departure });
  }
  return (
    <table class="desk-calls" aria-label={t.callsOf(run.id)}>
      <thead>
        <tr>
          {[t.station, t.arrival, t.departure, t.track].map((title) => (
            <th key={title} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {folded > 0 && (
          <tr>
            <td colSpan={4}>
              <button type="button" class="desk-link" onClick={() => setShowsPast(true)}>
                {t.earlierCalls(folded)}
              </button>
            </td>
          </tr>
        )}
        {run.calls.map((call, index) => {
          if (index < folded) return null;
          const due = at(run.train.calls, index);
          const edit = call.departure >= desk.now && !run.cancelled ? desk.edit : undefined;
          return (
            <Fragment key={index}>
              <tr data-minor={!call.stands || call.departure < desk.now || run.cancelled}>
                <th scope="row">
                  <button
                    type="button"
                    class="desk-link"
                    aria-expanded={edit && opened === index}
                    onClick={() => pick(index)}
                  >
                    {call.station}
                  </button>
                  {isHeld(run, index) && <small class="warn">{chart.held}</small>}
                </th>
                <td>
                  {index > 0 &&
                    (call.stands || index === run.calls.length - 1 ? (
                      <Time planned={call.arrival} due={due.arrival} />
                    ) : (
                      t.passes
                    ))}
                </td>
                <td>{index < run.calls.length - 1 && <Time planned={call.departure} due={due.departure} />}</td>
                <td>
                  {call.track}
                  {call.track !== due.track && <s>{due.track}</s>}
                </td>
              </tr>
              {edit && opened === index && (
                <tr class="desk-call-editor">
                  <td colSpan={4}>
                    <CallEditor desk={desk} run={run} index={index} edit={edit} />
                  </td>
                </tr>
              )}
            </Fragment>
          );
        })}
      </tbody>
    </table>
  );
}

function CallEditor({
  desk,
  run,
  index,
  edit,
}: {
  desk: Desk;
  run: Run;
  index: number;
  edit: (...step: Pin[]) => void;
}) {
  const call = at(run.calls, index);
  const [time, setTime] = useState(call.departure);
  useLayoutEffect(() => setTime(call.departure), [call.departure]);
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => void form.current?.scrollIntoView({ block: "nearest" }), []);
  const leaves = index < run.calls.length - 1;
  const tracks = desk.railway.stations.get(call.station)?.tracks.map(({ id }) => id) ?? [];
  const pins = [
    ...(leaves ? [departureEdit(run, index, call.departure)] : []),
    ...(call.arrival >= desk.now ? [trackEdit(run, index, call.track)] : []),
  ];
  return (
    <form
      ref={form}
      class="row"
      onSubmit={(event) => {
        event.preventDefault();
        if (time !== call.departure) edit(departureEdit(run, index, time));
      }}
    >
      {leaves && (
        <>
          <ClockField label={t.departure} value={time} onChange={setTime} />
          <Button type="submit" disabled={time === call.departure}>
            {t.move}
          </Button>
          <Button title={t.laterHint} onClick={() => edit(departureEdit(run, index, call.departure + MINUTE))}>
            +1
          </Button>
        </>
      )}
      <Select
        label={t.track}
        value={call.track}
        disabled={call.arrival < desk.now}
        onChange={(track) => edit(trackEdit(run, index, track))}
        options={choices(tracks)}
      />
      <Button icon="pin" label={t.pinCall} onClick={() => edit(...pins)} />
    </form>
  );
}
