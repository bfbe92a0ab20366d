import "./station.css";
import { Empty, idParam, Loading, param } from "../../kit";
import { SolverPage, type Solving } from "../../solver";
import { FromPlan } from "./FromPlan";
import { t } from "./messages";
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

function Unsolved({ problem, running }: Solving<StationCase, Front>) {
  if (running) return <Loading label={t.finding} />;
  const late = new Set(problem.delays?.map((delay) => delay.train)).size;
  return (
    <Empty title={t.summary(problem.trains.length, problem.station.tracks.length, late)} hint={t.pressSolve}>
      {problem.description && <p class="muted small station-about">{problem.description}</p>}
    </Empty>
  );
}
