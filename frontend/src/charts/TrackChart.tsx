import { group } from "d3-array";
import { useMemo } from "preact/hooks";
import { language } from "../kit";
import { conflictSpan, spanOf } from "./diagram/trouble";
import type { Bar, Lane, Part } from "./gantt/bars";
import { Gantt } from "./gantt/Gantt";
import { t } from "./messages";
import { lateness, MINUTE } from "./model/clock";
import type { StationJson } from "./model/json";
import { at, first, last } from "./model/railway";
import { departureDelay, onwardRuns, type Run } from "./model/schedule";
import { describeCall, describeRun, type Scene } from "./scene";
import { shortName } from "./surface/ink";

interface Props {
  scene: Scene;
  station: StationJson;
  onMoveTrack?: (run: Run, call: number, track: string) => void;
}

/** A row for each track of one station. */
export function TrackChart({ scene, station, onMoveTrack }: Props) {
  const lanes = useMemo(
    () => trackLanes(scene, station),
    [scene.schedule, scene.conflicts, scene.disruptions, station, language.value],
  );
  function dropOn({ run, call }: Part, lane: number) {
    const [track, { track: old, arrival }] = [station.tracks[lane], at(run.calls, call)];
    if (!onMoveTrack || !track || track.id === old || arrival < (scene.now ?? 0)) return;
    return () => onMoveTrack(run, call, track.id);
  }
  return <Gantt label={t.trackChart(station.id)} scene={scene} lanes={lanes} dropOn={dropOn} />;
}

function trackLanes(scene: Scene, station: StationJson): Lane[] {
  const byTrack = group(occupations(scene, station), ({ parts }) => {
    const { run, call } = first(parts);
    return at(run.calls, call).track;
  });
  return station.tracks.map(({ id, direction = "both" }) => ({
    name: t.track(id),
    note: t.directions[direction] || t.bothWays,
    bars: (byTrack.get(id) ?? []).sort((a, b) => a.start - b.start),
    closures: scene.disruptions
      .filter((found) => found.kind === "track_closure" && found.station === station.id && found.track === id)
      .map((found) => spanOf(scene.railway, found)),
    conflicts: scene.conflicts
      .filter(({ stations, track }) => track === id && stations.length === 1 && first(stations) === station.id)
      .map(conflictSpan),
  }));
}

function occupations({ railway: { rules }, schedule }: Scene, station: StationJson): Bar[] {
  const onward = onwardRuns(schedule);
  /** A unit that leaves from the track that it came in on, with no time for the sidings between, is one bar. */
  const turnsInto = (run: Run | undefined) => {
    const next = run && !run.cancelled ? onward.get(run.id) : undefined;
    if (!run || !next) return;
    const [end, start] = [last(run.calls), first(next.calls)];
    const stays = station.stabling === false || start.departure - end.arrival <= 2 * rules.turnaround_s;
    const together = end.station === start.station && end.track === start.track && end.arrival <= start.departure;
    return stays && together ? next : undefined;
  };
  const bars: Bar[] = [];
  for (const run of schedule.values()) {
    run.calls.forEach(({ station: here, arrival, departure, stands }, call) => {
      if (here !== station.id || run.cancelled) return;
      if (call === 0 && turnsInto(schedule.get(run.unit.train ?? "")) === run) return;
      const ends = call === run.calls.length - 1;
      const next = ends ? turnsInto(run) : undefined;
      const start = arrival - (call === 0 && stands ? rules.origin_occupation_s : 0);
      const end = next ? first(next.calls).departure : departure + (ends && stands ? rules.terminus_occupation_s : 0);
      const parts = [partOf(run, call, start), ...(next ? [partOf(next, 0, (start + end) / 2)] : [])];
      bars.push(barOf(parts, start, end, rules.track_clearance_s));
    });
  }
  return bars;
}

function partOf(run: Run, call: number, from: number): Part {
  return { run, call, from, tip: [...describeRun(run), describeCall(run, call)] };
}

function barOf(parts: Part[], start: number, end: number, tail: number): Bar {
  const names = parts.map(({ run }) => shortName(run.id));
  const delays = parts.map(({ run, call }) => departureDelay(run, call));
  const withDelays = names.map((name, index) => `${name} ${lateness(at(delays, index))}`.trim());
  return {
    start,
    end,
    tail,
    parts,
    texts: [withDelays.join(" → "), names.join(" → "), names.join("/"), last(names)],
    look: Math.max(...delays) >= MINUTE ? "late" : "plain",
    changed: parts.some(({ run, call }) => at(run.calls, call).track !== at(run.train.calls, call).track),
  };
}
