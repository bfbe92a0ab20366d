import "./jobs.css";
import { api, PagedTable, type Schema, usePaged } from "../../api";
import { Badge, Empty, formatDuration, href, Instant, Panel } from "../../kit";
import { t } from "./messages";

const TONES = { idle: "good", busy: "info", starting: "warn", silent: "bad" } as const;

function WorkerState({ worker }: { worker: Schema<"Worker"> }) {
  const working = worker.ready ? "idle" : "starting";
  const state = worker.alive ? (worker.job_id ? "busy" : working) : "silent";
  return <Badge tone={TONES[state]}>{t.workerStates[state]}</Badge>;
}

export function Workers({ refreshMs }: { refreshMs: number }) {
  const workers = usePaged((query) => api.GET("/api/v1/workers", { params: { query } }), [], refreshMs);
  return (
    <Panel title={t.workers} class="jobs-workers">
      <PagedTable
        label={t.workers}
        list={workers}
        rowKey={(worker) => worker.name}
        empty={<Empty title={t.noWorkers} hint={t.noWorkersHint} />}
        columns={[
          { title: t.worker, cell: (worker) => worker.name },
          { title: t.state, cell: (worker) => <WorkerState worker={worker} /> },
          { title: t.job, cell: ({ job_id: job }) => job && <a href={href("jobs", { job })}>{t.numbered(job)}</a> },
          { title: t.lastHeard, cell: (worker) => t.ago(formatDuration(worker.silent_s)) },
          { title: t.since, cell: (worker) => <Instant at={worker.started_at} /> },
        ]}
      />
    </Panel>
  );
}
