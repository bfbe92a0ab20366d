import { useEffect, useMemo, useRef } from "preact/hooks";
import { type Schedule, withTrains } from "../../../charts/model/schedule";
import { type Loaded, useLoad } from "../../../kit";
import { service } from "../service";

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
export function useSchedules(timetable: Schedule): Schedules {
  return useMemo(() => {
    const kept = new Map<number, Promise<Schedule>>();
    return (plan) => {
      if (plan === undefined) return Promise.resolve(timetable);
      const schedule = kept.get(plan) ?? service.content(plan).then(({ trains }) => withTrains(timetable, trains));
      schedule.catch(() => kept.delete(plan));
      kept.delete(plan);
      kept.set(plan, schedule);
      for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(old);
      return schedule;
    };
  }, [timetable]);
}
