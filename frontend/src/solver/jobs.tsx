import { useEffect, useState } from "preact/hooks";
import { api, body, problemFrom, type Schema, useStream } from "../api";
import { Badge, type Tone } from "../kit";
import { t } from "./messages";

export type Job = Schema<"Job">;

const RESULT_RETRY_MS = 2000;
const TONES: Record<Job["state"], Tone> = {
  queued: "plain",
  running: "info",
  done: "good",
  failed: "bad",
  cancelled: "plain",
};

export const isOpen = (job: Job) => job.state === "queued" || job.state === "running";
export const jobPath = (id: number) => ({ params: { path: { job_id: id } } });
export const jobUrl = (id: number, part: string) => `/api/v1/jobs/${id}/${part}`;

export const jobStateName = (state: Job["state"]) => t.states[state];
export const failureOf = ({ error }: Job) => error && problemFrom(error);

export function JobState({ job }: { job: Job }) {
  return <Badge tone={TONES[job.state]}>{t.states[job.state]}</Badge>;
}

/** How long it ran, or has been running. */
export function runSeconds({ started_at, ended_at }: Job): number | undefined {
  if (!started_at) return undefined;
  return Math.max(0, ((ended_at ? Date.parse(ended_at) : Date.now()) - Date.parse(started_at)) / 1000);
}

/** A job and its best result. Results are fetched one at a time, so a burst of better ones cannot pile up. */
export function useJob<Result>(id: number | undefined) {
  const stream = useStream<Job>(id ? jobUrl(id, "events") : undefined, "job", (job) => !isOpen(job));
  const [best, setBest] = useState<{ id: number; version: number; result: Result }>();
  const [failures, setFailures] = useState(0);
  const current = best?.id === id ? best : undefined;
  const version = stream.value?.result_version ?? 0;
  const behind = version > (current?.version ?? 0);

  useEffect(() => {
    if (!id || !behind) return;
    const abort = new AbortController();
    body(api.GET("/api/v1/jobs/{job_id}/result", { ...jobPath(id), signal: abort.signal })).then(
      (result) => abort.signal.aborted || setBest({ id, version, result: result as Result }),
      () => abort.signal.aborted || setTimeout(() => setFailures(failures + 1), RESULT_RETRY_MS),
    );
    return () => abort.abort();
  }, [id, behind, current, failures]);

  // A job is shown as ended only once its last result is on the screen.
  const running = !!stream.value && (isOpen(stream.value) || behind);
  return { job: stream.value, result: current?.result, running, error: stream.error };
}
