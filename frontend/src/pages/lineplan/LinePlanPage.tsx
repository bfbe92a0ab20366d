import "./lineplan.css";
import { useState } from "preact/hooks";
import { can } from "../../api";
import { choiceParam, Empty, Figures, formatNumber, Loading, Panel, Segmented, setParams } from "../../kit";
import { SolverPage, type Solving } from "../../solver";
import { DataMenu } from "./DataMenu";
import { Details } from "./Details";
import { Failures } from "./Failures";
import { Indicators } from "./Indicators";
import { t } from "./messages";
import { NetworkMap } from "./NetworkMap";
import { SettingsFields, WeightsPanel } from "./Settings";
import { type Case, plansOf, type Result, type Spot } from "./types";

const METHODS = ["hybrid", "genetic", "evaluate"] as const;

export default function LinePlanPage() {
  return (
    <SolverPage<Case, Result>
      kind="lineplan"
      intro={t.intro}
      fileHint={t.formats}
      examples={{ lineplan: t.example }}
      methods={METHODS.map((value) => ({ value, label: t.methods[value] }))}
      exports={[{ ending: "xlsx", label: t.workbook }]}
      defaultTimeLimit={20}
      settings={(problem, setProblem) => <SettingsFields {...{ problem, setProblem }} />}
    >
      {(solving) => <Workspace {...solving} />}
    </SolverPage>
  );
}

function Workspace({ problem, solved, result, running, setProblem }: Solving<Case, Result>) {
  // Weights and settings change in place; other data would not fit the result on show.
  const fitting = problem.stations === solved.stations ? result : undefined;
  return (
    <div class="lineplan grow">
      {fitting ? <Plans problem={solved} result={fitting} /> : <Unsolved problem={problem} running={running} />}
      <div class="lineplan-side stack">
        <WeightsPanel {...{ problem, setProblem }} />
        <Panel
          title={fitting ? t.figures : t.about}
          class="lineplan-figures grow"
          padded={!fitting}
          actions={can("dispatcher") && <DataMenu {...{ problem, setProblem }} />}
        >
          {fitting ? <Indicators plans={plansOf(fitting)} /> : <About problem={problem} />}
        </Panel>
      </div>
    </div>
  );
}

function Plans({ problem, result }: { problem: Case; result: Result }) {
  const plans = plansOf(result);
  const wanted = choiceParam("plan", ["proposed", "current"]);
  const { key, plan } = plans.find((each) => each.key === wanted) ?? { key: "current", plan: result.plan };
  const [chosen, choose] = useState<string>();
  const line = plan.lines.find((each) => each.id === chosen);
  const switcher = plans.length > 1 && (
    <Segmented
      label={t.shownPlan}
      value={key}
      options={plans.map((each) => ({ value: each.key, label: t[each.key] }))}
      onChange={(value) => setParams({ plan: value })}
    />
  );
  return (
    <div class="lineplan-main">
      <NetworkMap {...{ problem, plan, line, switcher }} spots={result.places} />
      <Failures plans={plans} />
      <Details {...{ problem, result, plans, plan, line }} onChoose={(id) => choose(id === chosen ? undefined : id)} />
    </div>
  );
}

function Unsolved({ problem, running }: { problem: Case; running: boolean }) {
  const spots = problem.stations.flatMap(({ id, x, y }): Spot[] =>
    x == null || y == null ? [] : [{ station: id, x, y }],
  );
  const wanted = problem.demand.length > 0;
  const hint = [wanted ? t.readyHint : t.noDemandHint, problem.current && t.evaluateHint].filter(Boolean).join(" ");
  return (
    <div class="lineplan-unsolved">
      <NetworkMap problem={problem} spots={spots.length === problem.stations.length ? spots : []} />
      <Panel>
        {running ? <Loading label={t.searching} /> : <Empty title={wanted ? t.ready : t.noDemand} hint={hint} />}
      </Panel>
    </div>
  );
}

function About({ problem }: { problem: Case }) {
  const pairs = new Set(problem.demand.map(({ from, to }) => JSON.stringify([from, to].sort()))).size;
  const trains = problem.current?.lines.reduce((sum, line) => sum + line.trains, 0);
  return (
    <div class="stack">
      <Figures
        items={[
          { label: t.stationCount, value: problem.stations.length },
          { label: t.sectionCount, value: problem.sections.length },
          { label: t.pairCount, value: formatNumber(pairs) },
          { label: t.currentTrains, value: trains ?? "–" },
        ]}
      />
      <p class="muted">{problem.description}</p>
    </div>
  );
}
