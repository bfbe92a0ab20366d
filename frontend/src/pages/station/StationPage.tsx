import "./station.css";
import { useMemo } from "preact/hooks";
import { Empty, idParam, Loading, Panel, param } from "../../kit";
import { SolverPage, type Solving } from "../../solver";
import { FromPlan } from "./FromPlan";
import { Gantt } from "./Gantt";
import { t } from "./messages";
import { reportedRuns } from "./runs";
import { Settings } from "./Settings";
import type { Front, StationCase } from "./types";
import { Workspace } from "./Workspace";

export default function StationPage() {
  const [plan, station] = [idParam("plan"), param("station")];
  if (plan && station) return <FromPlan plan={plan} station={station} />;
  return (
    <SolverPage<StationCase, Front>
      kind="platform"
      intro={t.intro}
      fileHint={t.formats}
      examples={{ station: t.example }}
      methods={[
        { value: "exact", label: t.exact },
        { value: "whale", label: t.whale },
      ]}
      exports={[{ ending: "xlsx", label: t.workbook }]}
      settings={(problem, setProblem) => <Settings {...{ problem, setProblem }} />}
    >
      {(solving) => (solving.result ? <Workspace {...solving} front={solving.result} /> : <Unsolved {...solving} />)}
    </SolverPage>
  );
}

const USUAL_CLEARANCE_S = 360;

function Unsolved({ problem, running }: Solving<StationCase, Front>) {
  const runs = useMemo(() => reportedRuns(problem), [problem]);
  const { tracks, rules } = problem.station;
  const backdrop = {
    now: problem.now ?? "",
    closures: problem.closures ?? [],
    track_clearance_s: rules?.track_clearance_s ?? USUAL_CLEARANCE_S,
    schematic: { tracks },
  };
  const summary = t.summary(runs.length, tracks.length, runs.filter((run) => run.firstDelay).length);
  return (
    <div class="station-grid unsolved">
      <div class="station-side">
        <Panel title={t.front} padded>
          {running ? <Loading label={t.finding} /> : <Empty title={summary} hint={t.pressSolve} />}
          <p class="muted small">{problem.description}</p>
        </Panel>
      </div>
      <Gantt key={problem.station.id} backdrop={backdrop} runs={runs} />
    </div>
  );
}
