import { Actor, api, PagedTable, usePaged } from "../../api";
import {
  choiceParam,
  common,
  Empty,
  formatDuration,
  formatNumber,
  Instant,
  idParam,
  Panel,
  Select,
  setParams,
  wordFor,
} from "../../kit";
import { JobState, jobStateName, runSeconds } from "../../solver";
import { JobDialog } from "./JobDialog";
import { t } from "./messages";
import { Workers } from "./Workers";

const REFRESH_MS = 2000;
const STATES = ["", "queued", "running", "done", "failed", "cancelled"] as const;
const KINDS = ["", "reschedule", "platform", "regulate", "lineplan"] as const;

export default function JobsPage() {
  const [state, kind, shown] = [choiceParam("state", STATES), choiceParam("kind", KINDS), idParam("job")];
  const filters = { state: state || undefined, kind: kind || undefined };
  const jobs = usePaged(
    (page) => api.GET("/api/v1/jobs", { params: { query: { ...page, ...filters } } }),
    [state, kind],
    REFRESH_MS,
  );
  return (
    <div class="page">
      <Panel
        title={t.jobs}
        class="grow"
        actions={
          <>
            <Select
              inline
              label={t.kind}
              value={kind}
              onChange={(to) => setParams({ kind: to })}
              options={KINDS.map((value) => ({ value, label: value ? t.kinds[value] : common.all }))}
            />
            <Select
              inline
              label={t.state}
              value={state}
              onChange={(to) => setParams({ state: to })}
              options={STATES.map((value) => ({ value, label: value ? jobStateName(value) : common.all }))}
            />
          </>
        }
      >
        <PagedTable
          label={t.jobs}
          list={jobs}
          rowKey={(job) => job.id}
          onSelect={(job) => setParams({ job: job.id })}
          selected={(job) => job.id === shown}
          empty={<Empty title={t.noJobs} hint={state || kind ? t.noMatchHint : t.noJobsHint} />}
          columns={[
            { title: t.job, cell: (job) => job.id },
            { title: t.state, cell: (job) => <JobState job={job} /> },
            { title: t.name, cell: (job) => job.name },
            { title: t.kind, cell: (job) => wordFor(t.kinds, job.kind) },
            { title: t.purpose, cell: (job) => t.purposes[job.purpose] },
            { title: t.cost, number: true, cell: ({ cost }) => cost !== null && formatNumber(cost, 2) },
            { title: t.ran, number: true, cell: (job) => job.started_at && formatDuration(runSeconds(job) ?? 0) },
            { title: t.submitted, cell: (job) => <Instant at={job.created_at} /> },
            { title: t.by, cell: (job) => <Actor actor={job.created_by} /> },
          ]}
        />
      </Panel>
      <Workers refreshMs={REFRESH_MS} />
      {shown && <JobDialog id={shown} onClose={() => setParams({ job: null })} />}
    </div>
  );
}
