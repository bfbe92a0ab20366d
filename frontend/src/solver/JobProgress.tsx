import { formatDuration, useTick } from "../kit";
import { isOpen, type Job, JobState, runSeconds } from "./jobs";
import { t } from "./messages";

export function JobProgress({ job, running }: { job: Job; running: boolean }) {
  useTick(isOpen(job) ? 500 : undefined);
  const seconds = runSeconds(job);
  if (job.state === "queued") {
    return (
      <>
        <span class="spinner" />
        {t.waiting}
      </>
    );
  }
  if (running) {
    const done = Math.min(seconds ?? 0, job.time_limit_s);
    return (
      <>
        <progress aria-label={t.states.running} value={done} max={job.time_limit_s || 1} />
        <span aria-hidden="true">{t.elapsed(Math.floor(done), job.time_limit_s)}</span>
      </>
    );
  }
  return (
    <>
      <JobState job={job} />
      {seconds !== undefined && formatDuration(Math.max(1, seconds))}
    </>
  );
}
