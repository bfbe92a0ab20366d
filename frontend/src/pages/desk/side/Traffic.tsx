import { lateness } from "../../../charts/model/clock";
import { at, first, last } from "../../../charts/model/railway";
import { arrivalDelay } from "../../../charts/model/schedule";
import { shortName } from "../../../charts/surface/ink";
import { type Column, formatClock, Table } from "../../../kit";
import type { Desk } from "../state/desk";
import { t } from "../words/desk";

/** The trains under way on the corridor: the latest first, then by their next stop. */
export function Traffic({ desk: { shown, view, now } }: { desk: Desk }) {
  const rows = [...shown.schedule.values()]
    .filter(({ cancelled, calls }) => !cancelled && first(calls).departure <= now && last(calls).arrival > now)
    .filter(({ calls }) => view.corridor.includes([calls.find(({ departure }) => departure > now)?.station ?? ""]))
    .map((run) => {
      const next = run.calls.findIndex((call) => call.arrival > now && (call.stands || call === last(run.calls)));
      return { run, call: at(run.calls, next), delay: arrivalDelay(run, next) };
    })
    .sort((a, b) => b.delay - a.delay || a.call.arrival - b.call.arrival);
  const columns: Column<(typeof rows)[number]>[] = [
    { title: t.train, cell: ({ run }) => <span class="nowrap">{shortName(run.id)}</span> },
    { title: t.nextStop, cell: ({ call }) => call.station },
    {
      title: t.arrival,
      number: true,
      cell: ({ call, delay }) => (
        <>
          <span class="warn">{lateness(delay)}</span> {formatClock(call.arrival)}
        </>
      ),
    },
  ];
  return (
    <section class="desk-section desk-traffic">
      <h3>{t.traffic}</h3>
      <Table
        label={t.traffic}
        columns={columns}
        rows={rows}
        rowKey={({ run }) => run.id}
        onSelect={({ run }) => view.find(run)}
        empty={<p class="muted">{t.noTraffic}</p>}
      />
    </section>
  );
}
