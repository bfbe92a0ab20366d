import { useEffect, useRef } from "preact/hooks";
import { Corridors } from "../../../charts/model/corridors";
import { Railway } from "../../../charts/model/railway";
import { asTimetabled, type Schedule, withTrains } from "../../../charts/model/schedule";
import { type Loaded, useLoad } from "../../../kit";
import { type Day, service } from "../service";

const RETRY_MS = 4000;

/** A `useLoad` that mends itself after a lost connection, and that also gives the last value loaded for any inputs. */
export function useSteady<T>(load: () => Promise<T> | T, inputs: readonly unknown[]): Loaded<T> & { latest?: T } {
  const loaded = useLoad(load, inputs);
  const latest = useRef<T>(undefined);
  if (loaded.value !== undefined) latest.current = loaded.value;
  useEffect(() => {
    const status = (loaded.error as { status?: number } | undefined)?.status;
    const timer = status === 0 || (status ?? 0) >= 500 ? setTimeout(loaded.reload, RETRY_MS) : undefined;
    return () => clearTimeout(timer);
  }, [loaded.error]);
  return { ...loaded, latest: latest.current };
}

const MOST_KEPT = 12;

export type Schedules = (plan: number | undefined) => Promise<Schedule>;

/** Plan versions never change, so the last few are kept. No plan gives the timetable. */
function keepSchedules(timetable: Promise<Schedule>): Schedules {
  const kept = new Map<number, Promise<Schedule>>();
  const load = async (plan: number) => {
    const [base, { trains }] = await Promise.all([timetable, service.content(plan)]);
    return withTrains(base, trains);
  };
  return (plan) => {
    if (plan === undefined) return timetable;
    const schedule = kept.get(plan) ?? load(plan);
    schedule.catch(() => kept.delete(plan));
    kept.delete(plan);
    kept.set(plan, schedule);
    for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(old);
    return schedule;
  };
}

export async function loadLine(day: Day) {
  const railway = service.timetable(day.timetable_id).then((json) => new Railway(json));
  const schedules = keepSchedules(railway.then(asTimetabled));
  // The plan that is most likely to be shown loads alongside.
  void schedules((day.job?.options[0] ?? day.plan_in_force)?.id);
  const timetable = await schedules(undefined);
  return { railway: await railway, corridors: new Corridors(await railway), timetable, schedules };
}

export type Line = Awaited<ReturnType<typeof loadLine>>;
