import { Actor, api, body, can, useStream } from "../../api";
import {
  Button,
  Copyable,
  Dialog,
  Facts,
  formatDuration,
  formatNumber,
  href,
  Instant,
  LinkButton,
  Loading,
  Notice,
  ProblemNotice,
  useAction,
  wordFor,
} from "../../kit";
import { failureOf, isOpen, type Job, JobState, jobPath, jobUrl } from "../../solver";
import { t } from "./messages";

const PAGE_OF_KIND: Record<string, string> = { platform: "station", regulate: "metro", lineplan: "lineplan" };

function placeOf(job: Job): string | undefined {
  const page = PAGE_OF_KIND[job.kind];
  return job.day ? href("desk", { day: job.day }) : page && href(page, { job: job.id });
}

export function JobDialog({ id, onClose }: { id: number; onClose: () => void }) {
  const { value: job, error } = useStream<Job>(jobUrl(id, "events"), "job", (latest) => !isOpen(latest));
  const interrupt = useAction((how: "stop" | "cancel") => body(api.POST(`/api/v1/jobs/{job_id}/${how}`, jobPath(id))));
  const place = job && placeOf(job);
  const actions = job && (
    <div class="row grow">
      {place && (
        <LinkButton kind="primary" href={place}>
          {t.show}
        </LinkButton>
      )}
      {(job.purpose === "one_off" || job.started_at) && (
        <LinkButton icon="download" download href={jobUrl(id, "input")}>
          {t.input}
        </LinkButton>
      )}
      {job.result_version > 0 && (
        <LinkButton icon="download" download href={jobUrl(id, "result")}>
          {t.result}
        </LinkButton>
      )}
      {isOpen(job) && can("dispatcher") && (
        <>
          <Button icon="stop" busy={job.stop_asked} onClick={() => interrupt.run("stop")}>
            {t.stop}
          </Button>
          <Button kind="danger" onClick={() => interrupt.run("cancel")}>
            {t.cancel}
          </Button>
        </>
      )}
    </div>
  );
  return (
    <Dialog wide title={t.numbered(id)} onClose={onClose} actions={actions}>
      {job ? <Details job={job} /> : !error && <Loading />}
      <ProblemNotice error={error ?? interrupt.error} />
    </Dialog>
  );
}

function Details({ job }: { job: Job }) {
  const next = job.superseded_by;
  const facts = {
    [t.state]: <JobState job={job} />,
    [t.name]: job.name,
    [t.kind]: `${wordFor(t.kinds, job.kind)} · ${t.purposes[job.purpose]}`,
    [t.method]: job.method,
    [t.timeLimit]: formatDuration(job.time_limit_s),
    [t.cost]: job.cost === null ? null : formatNumber(job.cost, 2),
    [t.submitted]: <Instant at={job.created_at} />,
    [t.by]: <Actor actor={job.created_by} />,
    [t.worker]: job.worker,
    [t.attempt]: job.attempt > 1 ? job.attempt : null,
    [t.supersededBy]: next && <a href={href("jobs", { job: next })}>{t.numbered(next)}</a>,
  };
  return (
    <>
      <Facts items={Object.entries(facts)} />
      <ProblemNotice error={failureOf(job)} />
      {job.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      <div class="field">
        <span class="field-label">{t.replay}</span>
        <Copyable text={job.replay} />
      </div>
    </>
  );
}
