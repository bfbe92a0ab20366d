import { useMemo } from "preact/hooks";
import {
  choiceParam,
  Empty,
  Field,
  formatClock,
  formatNumber,
  Legend,
  type LegendItem,
  language,
  Panel,
  param,
  parseClock,
  Segmented,
  Select,
  setParams,
  Tabs,
} from "../../kit";
import { LOAD_BANDS } from "./draw";
import { LineChart } from "./LineChart";
import { t } from "./messages";
import { type Scene, trainsOf } from "./scene";
import { type Advice, type Direction, type Line, type MetroResult, STRATEGIES } from "./types";

interface Props {
  result: MetroResult;
  line: Line;
  direction: Direction;
  stage: Advice | undefined;
}

const LONGEST_SHOWN_S = 3600;
const seconds = (clock: string) => parseClock(clock) ?? 0;

export function LinePanel({ result, line, direction, stage }: Props) {
  const view = choiceParam("view", ["diagram", "crowding"]);
  const chosen = choiceParam("strategy", ["optimised", "none", "rule", "all"]);
  const train = param("train");
  const [start, end] = [seconds(result.start), seconds(result.end)];
  const spare = end - start - LONGEST_SHOWN_S;
  const from = start + Math.max(0, Math.min(Number(param("from")) || 0, spare));

  const { panes, mostWaiting } = useMemo(() => {
    const all = result.runs.map((run) => ({ strategy: run.strategy, trains: trainsOf(run, line, direction) }));
    const shown = all.filter(({ strategy }) => all.length === 1 || chosen === "all" || chosen === strategy);
    return {
      panes: shown.map(({ strategy, trains }) => ({ title: shown.length > 1 ? t.strategies[strategy] : "", trains })),
      mostWaiting: all.flatMap(({ trains }) => trains.flat()).reduce((most, call) => Math.max(most, call.waiting), 1),
    };
  }, [result, line, direction, chosen, language.value]);
  const banded = view === "diagram" && stage && (result.runs.length === 1 || ["optimised", "all"].includes(chosen));
  const scene = useMemo<Scene>(
    () => ({
      ...{ view, line, direction, panes, mostWaiting, from },
      to: Math.min(end, from + LONGEST_SHOWN_S),
      stage: banded ? [seconds(stage.now), seconds(stage.until)] : undefined,
      train: panes[0]?.trains.some((calls) => calls[0]?.train === train) ? train : undefined,
    }),
    [view, panes, from, stage, train],
  );

  const loads = LOAD_BANDS.map(({ from: share, token }, index) => ({
    label: index ? (share > 0.99 ? t.full : t.loadFrom(share * 100)) : t.loadUnder(LOAD_BANDS[1].from * 100),
    colour: `var(--${token})`,
    shape: "line" as const,
  }));
  const legend: LegendItem[] =
    view === "diagram"
      ? [...loads, { label: t.timetable, colour: "var(--faint)", shape: "dashed" }]
      : [
          { label: t.waitingUpTo(formatNumber(mostWaiting)), colour: "var(--series-1)" },
          { label: t.leftBehind, colour: "var(--bad)", shape: "dot" },
        ];
  if (banded) legend.push({ label: t.stageShown, colour: "var(--accent-soft)" });

  return (
    <Panel
      class="grow"
      title={
        <Tabs
          label={t.view}
          tabs={(["diagram", "crowding"] as const).map((value) => ({ value, label: t[value] }))}
          value={view}
          onChange={(value) => setParams({ view: value })}
        />
      }
      actions={
        <>
          <Select
            inline
            label={t.line}
            options={result.lines.map(({ id }) => ({ value: id, label: id }))}
            value={line.id}
            onChange={(value) => setParams({ line: value, train: null })}
          />
          <Segmented
            label={t.direction}
            options={(["down", "up"] as const).map((value) => ({ value, label: t.directions[value] }))}
            value={direction}
            onChange={(value) => setParams({ direction: value, train: null })}
          />
          {result.runs.length > 1 && (
            <Segmented
              label={t.strategy}
              options={[
                ...STRATEGIES.map((value) => ({ value, label: t.strategies[value] })),
                { value: "all", label: t.all },
              ]}
              value={chosen}
              onChange={(value) => setParams({ strategy: value })}
            />
          )}
        </>
      }
    >
      <div class="metro-chart">
        <div class="grow">
          {panes[0]?.trains.length ? (
            <LineChart scene={scene} onSelect={(name) => setParams({ train: name })} />
          ) : (
            <Empty title={t.noTrains} hint={t.chooseAnother} />
          )}
        </div>
        <div class="toolbar metro-foot">
          <Legend items={legend} />
          {spare > 0 && (
            <Field inline label={t.from}>
              <input
                type="range"
                max={spare}
                step={60}
                value={from - start}
                aria-valuetext={formatClock(from)}
                onInput={(event) => setParams({ from: event.currentTarget.value })}
              />
            </Field>
          )}
        </div>
      </div>
    </Panel>
  );
}
