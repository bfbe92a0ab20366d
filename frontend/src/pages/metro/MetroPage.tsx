import "./metro.css";
import { choiceParam, Empty, Loading, Notice, Panel, param } from "../../kit";
import { SolverPage, type Solving } from "../../solver";
import { AdviceTable } from "./AdviceTable";
import { Comparison } from "./Comparison";
import { LinePanel } from "./LinePanel";
import { t } from "./messages";
import { settings, WeightsPanel } from "./Settings";
import type { MetroCase, MetroResult } from "./types";

export default function MetroPage() {
  return (
    <SolverPage<MetroCase, MetroResult>
      kind="regulate"
      intro={t.intro}
      fileHint={t.formats}
      examples={t.examples}
      methods={Object.entries(t.methods).map(([value, label]) => ({ value, label }))}
      exports={[
        { ending: "xlsx", label: t.workbook },
        { ending: "csv", label: t.adviceFile },
      ]}
      defaultTimeLimit={120}
      settings={settings}
    >
      {(solving) => <Regulation {...solving} />}
    </SolverPage>
  );
}

function Regulation(solving: Solving<MetroCase, MetroResult>) {
  const { problem, result, running } = solving;
  const direction = choiceParam("direction", ["down", "up"]);
  const line = result?.lines.find(({ id }) => id === param("line")) ?? result?.lines[0];
  const stage = result?.stages.find(({ now }) => now === param("stage")) ?? result?.stages[0];
  const cutShort = result?.stages.filter(({ converged }) => !converged).length;
  const stations = new Set(problem.lines.flatMap((each) => each.stations.map(({ id }) => id))).size;
  return (
    <div class="grow metro">
      {result && line ? (
        <LinePanel {...{ result, line, direction, stage }} />
      ) : (
        <Panel class="grow">
          {running ? (
            <Loading label={t.working} />
          ) : (
            <Empty
              title={t.size(problem.lines.length, stations)}
              hint={problem.state ? t.toAdvise(problem.state.now) : t.toSimulate}
            />
          )}
        </Panel>
      )}
      <div class="stack metro-side">
        {!!cutShort && <Notice tone="warn">{t.cutShort(cutShort)}</Notice>}
        <WeightsPanel {...solving} />
        {result && <Comparison result={result} />}
        {result && line && stage && <AdviceTable stages={result.stages} {...{ stage, line, direction }} />}
      </div>
    </div>
  );
}
