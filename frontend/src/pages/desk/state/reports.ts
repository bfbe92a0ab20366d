/** Reporting disruptions, and making one up for practice. */

import { spanOf } from "../../../charts/diagram/trouble";
import { MINUTE, nextMinute } from "../../../charts/model/clock";
import { at, first, type Span } from "../../../charts/model/railway";
import { formatClock, setParams } from "../../../kit";
import { type Disruption, service } from "../service";
import { show } from "./choice";
import { type Desk, type Draft, openTab } from "./desk";

export const period = ({ start, end }: Span) => ({ start: formatClock(start, true), end: formatClock(end, true) });

export const newId = () => `desk-${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 6)}`;

export async function report(desk: Desk, { id = newId(), disruption }: Draft): Promise<void> {
  await service.report(desk.day.id, id, disruption);
  if (desk.choice.standing !== "proposal") show.option();
  setParams({ side: "decision" });
}

export async function suppose(desk: Desk, { id = newId(), disruption }: Draft): Promise<void> {
  show.whatIf((await service.whatIf(desk.day.id, { [id]: disruption })).id);
  openTab("compare");
}

/** From now, if its end has already passed. */
export function prolonged(desk: Desk, disruption: Disruption, minutes: number): Disruption {
  if (disruption.kind === "delay") return { ...disruption, delay_s: disruption.delay_s + minutes * MINUTE };
  const end = Math.max(spanOf(desk.railway, disruption).end, nextMinute(desk.now)) + minutes * MINUTE;
  return { ...disruption, end: formatClock(end, true) };
}

const [NOTICE, LASTING, ROUNDED] = [6 * MINUTE, 50 * MINUTE, 5 * MINUTE];

/** A blockage soon, of the longest among the corridor's busiest sections. None if no train is still to come. */
export function practiceBlockage({ railway, shown, view, now }: Desk): Disruption | undefined {
  const { stations } = view.corridor;
  const entries = [...shown.schedule.values()]
    .filter((run) => !run.cancelled)
    .flatMap(({ calls }) =>
      calls.slice(1).flatMap(({ station }, i) => {
        const { station: from, departure } = at(calls, i);
        const leg = view.corridor.leg(from, station);
        return leg && departure >= now + NOTICE ? [{ row: Math.min(...leg), departure }] : [];
      }),
    );
  if (!entries.length) return;
  const soonest = entries.reduce((least, { departure }) => Math.min(least, departure), Infinity);
  const start = Math.max(Math.ceil((now + NOTICE) / ROUNDED), Math.floor(soonest / ROUNDED)) * ROUNDED;
  const sections = stations.slice(1).map((station, row) => ({
    section: railway.way(at(stations, row), station)?.section,
    trains: entries.filter((entry) => entry.row === row && entry.departure < start + LASTING).length,
  }));
  const most = Math.max(...sections.map(({ trains }) => trains));
  const busy = sections.flatMap(({ section, trains }) => (section && trains >= 0.7 * most ? [section] : []));
  const { from, to } = first(busy.sort((a, b) => b.length_km - a.length_km));
  return { kind: "blockage", section: [from, to], ...period({ start, end: start + LASTING }) };
}
