import { useMemo } from "preact/hooks";
import { can } from "../../api";
import { Badge, Button, Figures, formatClock, Panel, param, parseClock, Select, setParams } from "../../kit";
import type { Solving } from "../../solver";
import { Changes } from "./Changes";
import { SendPins } from "./FromPlan";
import { FrontChart } from "./FrontChart";
import { Gantt } from "./Gantt";
import { t } from "./messages";
import { RouteMap } from "./RouteMap";
import { balanced, extent, isChanged, minutes, type Run, runsOf, seconds, tellingMoment } from "./runs";
import type { Front, StationCase } from "./types";

/** One choice of plan, train and moment drives all four panels, and lives in the address. */
export function Workspace({
  front,
  problem,
  solved,
  job,
  running,
  solve,
}: Solving<StationCase, Front> & { front: Front }) {
  const { points } = front;
  // By its penalty, which stays with a plan while a running job adds others.
  const wanted = Number(param("penalty") ?? Number.NaN);
  const within = points.findLastIndex((each) => each.penalty <= wanted);
  const index = wanted >= 0 ? Math.max(0, within) : balanced(points);
  const point = points[index];
  const runs = useMemo(() => (point ? runsOf(front, point) : []), [front, point]);
  if (!point) return null;

  const selected = runs.find((run) => run.id === param("train"));
  const telling = selected ?? runs.find((run) => run.held) ?? runs.find(isChanged) ?? runs[0];
  const moment = parseClock(param("at") ?? "") ?? (telling ? tellingMoment(telling) : 0);
  const setMoment = (time: number) => setParams({ at: formatClock(Math.max(0, time), true) });
  const choose = (to: number) => points[to] && setParams({ penalty: points[to].penalty });
  const select = (run: Run) => setParams({ train: run.id, at: null });
  const proved = points.filter((each) => each.proved).length;

  function pin(train: string, track: string) {
    const others = problem.pins?.filter((each) => each.train !== train) ?? [];
    const { track: _, ...kept } = problem.pins?.find((each) => each.train === train) ?? { train };
    const own = track ? { ...kept, track } : kept;
    void solve({ ...problem, pins: Object.keys(own).length > 1 ? [...others, own] : others });
  }

  return (
    <div class="station-grid">
      <div class="station-side">
        <Panel
          title={t.front}
          actions={
            <Badge tone={front.complete ? "good" : "plain"}>
              {front.complete ? t.complete : t.provedCount(proved, points.length)}
            </Badge>
          }
        >
          <FrontChart points={points} index={index} onChoose={choose} />
          <div class="station-choice stack">
            <div class="row">
              <Button small icon="left" label={t.previous} disabled={index === 0} onClick={() => choose(index - 1)} />
              <strong class="nowrap">{t.plan(index + 1, points.length)}</strong>
              <Button
                small
                icon="right"
                label={t.next}
                disabled={index === points.length - 1}
                onClick={() => choose(index + 1)}
              />
              <span class="grow muted small">{point.proved ? t.proved : t.unproved}</span>
              {job && solved.source_plan && can("dispatcher") && (
                <SendPins job={job.id} point={index + 1} disabled={running} />
              )}
            </div>
            <Figures
              items={[
                { label: t.knockOn, value: minutes(point.knock_on_s), note: t.min },
                { label: t.totalDelay, value: minutes(point.delay_s), note: t.min },
                { label: t.trackChanges, value: point.track_changes },
              ]}
            />
            {!point.proved && <span class="muted small">{t.atLeast(minutes(point.least_delay_s))}</span>}
            {solved.source_plan && solved.description && (
              <span class="muted small">
                <Badge tone="warn">{t.assumed}</Badge> {solved.description}
              </span>
            )}
          </div>
        </Panel>
        <Panel title={t.changes} class="grow">
          <Changes runs={runs} selected={selected} onSelect={select}>
            {selected && selected.planned[0] >= seconds(front.now) && can("dispatcher") && (
              <Select
                inline
                label={t.pinTo}
                value={problem.pins?.find((each) => each.train === selected.id)?.track ?? ""}
                options={[
                  { value: "", label: t.notPinned },
                  ...front.schematic.tracks.map(({ id }) => ({ value: id, label: id })),
                ]}
                onChange={(track) => pin(selected.id, track)}
              />
            )}
          </Changes>
        </Panel>
      </div>
      <Gantt
        key={job?.id}
        backdrop={front}
        runs={runs}
        plan={{ selected, moment, onSelect: select, onMoment: setMoment }}
      />
      <RouteMap {...{ front, runs, selected, moment }} day={extent(runs, 600)} onMoment={setMoment} />
    </div>
  );
}
