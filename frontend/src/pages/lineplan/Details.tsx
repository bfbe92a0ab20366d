import {
  Badge,
  type Column,
  choiceParam,
  Empty,
  formatNumber,
  Legend,
  Notice,
  Panel,
  setParams,
  Table,
  Tabs,
} from "../../kit";
import { t } from "./messages";
import { Patterns } from "./Patterns";
import type { Assessment, Case, Line, Named, Result } from "./types";

interface Props {
  problem: Case;
  result: Result;
  plans: Named[];
  plan: Assessment;
  line?: Line;
  onChoose: (id: string) => void;
}

const MOST_ROWS = 300;

export function Details(props: Props) {
  const { plan, line, onChoose } = props;
  const broken = plan.broken_rules.length;
  const wanted = choiceParam("tab", ["patterns", "stations", "unserved", "rules"]);
  const tab = wanted === "rules" && !broken ? "patterns" : wanted;
  const counted = (label: string, count: number, tone: "warn" | "bad") => (
    <>
      {label} {count > 0 && <Badge tone={tone}>{formatNumber(count)}</Badge>}
    </>
  );
  const tabs = [
    { value: "patterns", label: t.patterns },
    { value: "stations", label: t.stations },
    { value: "unserved", label: counted(t.unserved, plan.unserved.length, "warn") },
    ...(broken ? [{ value: "rules", label: counted(t.rules, broken, "bad") }] : []),
  ];
  const legend = (
    <Legend
      items={[
        { label: t.stops, colour: "var(--series-1)", shape: "dot" },
        { label: t.passes, colour: "var(--series-1)", shape: "line" },
      ]}
    />
  );
  return (
    <Panel
      class="lineplan-wide"
      title={<Tabs label={t.details} tabs={tabs} value={tab} onChange={(value) => setParams({ tab: value })} />}
      actions={tab === "patterns" && legend}
    >
      {tab === "patterns" && <Patterns lines={plan.lines} {...{ line, onChoose }} />}
      {tab === "stations" && <Stations {...props} />}
      {tab === "unserved" && <Unserved plan={plan} />}
      {tab === "rules" && (
        <Notice tone="warn">
          <ul tabIndex={0}>
            {plan.broken_rules.slice(0, MOST_ROWS).map((rule, index) => (
              <li key={index}>{rule}</li>
            ))}
          </ul>
          {broken > MOST_ROWS && t.more(broken - MOST_ROWS)}
        </Notice>
      )}
    </Panel>
  );
}

function Stations({ problem, result, plans, plan }: Props) {
  const figure = (title: string, values: Map<string, number>, digits = 0, ranked = false): Column<string> => {
    const order = [...values.values()].sort((a, b) => b - a);
    const of = (name: string) => values.get(name) ?? 0;
    const cell = (name: string) => (
      <>
        {formatNumber(of(name), digits)}
        {ranked && <span class="lineplan-rank muted">#{order.indexOf(of(name)) + 1}</span>}
      </>
    );
    return { title, number: true, cell, sort: (name) => -of(name) };
  };
  const columns: Column<string>[] = [
    { title: t.station, fill: true, cell: (name) => name, sort: (name) => name },
    figure(t.tracks, new Map(problem.stations.map(({ id, tracks }) => [id, tracks]))),
    figure(t.betweenness, new Map(result.places.map((place) => [place.station, place.betweenness])), 3, true),
    ...plans.flatMap(({ key, plan: { stations } }) => [
      figure(t.of(t.trains, t[key]), new Map(stations.map(({ station, trains }) => [station, trains]))),
      figure(t.of(t.load, t[key]), new Map(stations.map(({ station, load }) => [station, load])), 2, true),
    ]),
  ];
  const names = plan.stations.map(({ station }) => station);
  return <Table label={t.stations} columns={columns} rows={names} rowKey={(name) => name} />;
}

function Unserved({ plan: { unserved, scores } }: { plan: Assessment }) {
  return (
    <Table
      label={t.unserved}
      columns={[
        { title: t.pair, cell: ({ from, to }) => <span class="nowrap">{`${from}–${to}`}</span> },
        {
          title: t.passengers,
          number: true,
          cell: ({ passengers }) => formatNumber(passengers, passengers < 1 ? 2 : 0),
        },
        { title: t.cause, fill: true, cell: ({ cause }) => t.causes[cause] },
      ]}
      rows={unserved.slice(0, MOST_ROWS)}
      rowKey={(_, index) => index}
      empty={scores.demand ? <Empty title={t.allCarried} /> : <Empty title={t.noDemand} hint={t.noDemandHint} />}
      footer={unserved.length > MOST_ROWS && <p class="padded muted">{t.more(unserved.length - MOST_ROWS)}</p>}
    />
  );
}
