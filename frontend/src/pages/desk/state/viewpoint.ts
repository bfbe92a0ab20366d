/** Where the dispatcher is looking: the time window, the corridor, a station and a train. The address keeps it all. */

import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { placeOf } from "../../../charts/diagram/trouble";
import { HOUR, MINUTE, shortClock } from "../../../charts/model/clock";
import type { Corridors } from "../../../charts/model/corridors";
import type { Disruption } from "../../../charts/model/json";
import { at, first, last, type Railway, type Span } from "../../../charts/model/railway";
import type { Run } from "../../../charts/model/schedule";
import { TimeWindow } from "../../../charts/surface/window";
import { param, parseClock, setParams } from "../../../kit";

/** Where the present stands in the window: most of it is for what can still be changed. */
export const NOW_AT = 1 / 6;
const SETTLE_MS = 250;

function useWindow(railway: Railway, now: number): TimeWindow {
  const window = useMemo(() => {
    const made = new TimeWindow(railway.day);
    const inService = now >= railway.day.start - HOUR && now <= railway.day.end + HOUR;
    made.put(inService ? now : railway.day.start, NOW_AT, innerWidth > 1600 ? 4 * HOUR : 3 * HOUR);
    return made;
  }, [railway]);

  const [linked, written] = [param("time"), useRef("")];
  useMemo(() => {
    const [start, end] = linked && linked !== written.current ? linked.split("-").map(parseClock) : [];
    if (start !== undefined && end !== undefined && start < end) window.show({ start, end });
  }, [linked, window]);

  useEffect(() => {
    const opening = window.span.peek();
    let timer: number | undefined;
    const stop = window.span.subscribe((span) => {
      clearTimeout(timer);
      if (span === opening) return;
      timer = globalThis.window.setTimeout(() => {
        written.current = `${shortClock(span.start)}-${shortClock(span.end)}`;
        setParams({ time: written.current });
      }, SETTLE_MS);
    });
    return () => {
      clearTimeout(timer);
      stop();
    };
  }, [window]);

  // A screen that is left alone follows the clock.
  const before = useRef(now);
  useEffect(() => {
    const { start, end } = window.span.peek();
    const followed = (time: number) => time >= start && time <= start + 0.6 * (end - start);
    if (followed(before.current) && !followed(now) && end - start < 12 * HOUR) window.put(now, NOW_AT);
    before.current = now;
  }, [now]);
  return window;
}

/** A line may begin with a tail that sees a few trains a day, and the desk should not open on an empty chart. */
function firstBusyStation(railway: Railway, stations: string[]): string {
  const calls = new Map<string, number>();
  for (const train of railway.trains.values()) {
    for (const { station } of train.calls) calls.set(station, (calls.get(station) ?? 0) + 1);
  }
  const counts = stations.map((station) => calls.get(station) ?? 0);
  const enough = Math.max(...counts) / 4;
  return at(
    stations,
    counts.findIndex((count) => count >= enough),
  );
}

export function useViewpoint(railway: Railway, corridors: Corridors, disruptions: readonly Disruption[], now: number) {
  const window = useWindow(railway, now);
  const trouble = disruptions.map(placeOf).at(-1);
  const corridor =
    corridors.find(param("corridor") ?? "") ?? ((trouble && corridors.showing(trouble)) || first(corridors.lines));
  const train = railway.trains.has(param("train") ?? "") ? param("train") : undefined;
  const [spotlight, setSpotlight] = useState<readonly string[]>([]);
  const [looks, setLooks] = useState(0);

  /** Brings a place and a time into sight, on another corridor if need be. */
  function lookAt(place: readonly string[], span: Span, trains: readonly string[] = []): void {
    const other = corridor.includes(place) ? null : corridors.showing(place);
    setParams({ station: first(place), ...(other ? { corridor: other.key } : {}) });
    window.reveal({ start: span.start - 5 * MINUTE, end: span.end + 5 * MINUTE });
    setSpotlight(trains);
    setLooks(looks + 1);
  }

  function select(id: string | undefined): void {
    setParams({ train: id, side: null });
    setSpotlight([]);
  }

  function find(run: Run): void {
    const [stretch] = corridor.stretches(run.calls);
    const calls = stretch ? run.calls.slice(stretch.firstCall, stretch.firstCall + stretch.rows.length) : run.calls;
    if (!stretch) setParams({ corridor: corridors.ofTrain(run.train)?.key });
    // A run of many hours is shown where it is now, rather than by zooming out until nothing can be read.
    const next = calls.find(({ departure }) => departure >= now) ?? first(calls);
    window.reveal({ start: next.arrival, end: Math.min(last(calls).arrival, next.departure + HOUR) });
    setParams({ station: next.station });
    setLooks(looks + 1);
    select(run.id);
  }

  // The one that was picked; else the one before the trouble; else the first where much happens.
  const busy = useMemo(() => firstBusyStation(railway, corridor.stations), [railway, corridor]);
  const troubled = trouble?.find((name) => corridor.includes([name]));
  const station = railway.stations.get(param("station") ?? "") ?? railway.stations.get(troubled ?? busy);
  return { window, corridor, station, train, spotlight, looks, lookAt, select, find };
}
