import { useEffect, useState } from "preact/hooks";
import { api, body, form, type Schema } from "../api";
import { navigate, param, route, useLoad } from "../kit";
import { jobPath, useJob } from "./jobs";
import { t } from "./messages";

export type Kind = Schema<"JobRequest">["kind"];

export interface Opened<Case> {
  problem: Case;
  name?: string;
  notes?: Schema<"Note">[];
}

/** Cases that this tab holds, by the part of the address that names them. They outlast a look at another page. */
const held = new Map<string, Opened<unknown>>();
const MOST_HELD = 8;

function hold(key: string, opened: Opened<unknown>): void {
  held.set(key, opened);
  for (const old of [...held.keys()].slice(0, -MOST_HELD)) held.delete(old);
}

async function fetchCase(kind: Kind, source: string, id: string): Promise<Opened<unknown> | null> {
  if (source === "example") {
    const { items } = await body(api.GET("/api/v1/examples"));
    if (items.some((example) => example.name === id && example.kind !== kind)) throw new Error(t.otherKind);
    const problem = await body(api.GET("/api/v1/examples/{name}", { params: { path: { name: id } } }));
    return { problem, name: typeof problem.name === "string" ? problem.name : id };
  }
  // A file that was opened but not solved is stored nowhere, so a reload returns to the start page.
  if (source !== "job") return null;
  const job = await body(api.GET("/api/v1/jobs/{job_id}", jobPath(Number(id))));
  if (job.kind !== kind) throw new Error(t.otherKind);
  return { name: job.name ?? undefined, problem: await body(api.GET("/api/v1/jobs/{job_id}/input", jobPath(job.id))) };
}

/** The case that the address names, the user's changes to it, and the job that solves it. */
export function useWorkbench<Case, Result>(kind: Kind) {
  const source = ["job", "example", "file"].find((name) => param(name)) ?? "";
  const id = param(source) ?? "";
  const key = `${kind} ${source} ${id}`;
  const fetched = useLoad(() => (held.has(key) ? null : fetchCase(kind, source, id)), [key]);
  const opened = (held.get(key) ?? fetched.value ?? undefined) as Opened<Case> | undefined;
  const [edit, setEdit] = useState<{ key: string; problem: Case }>();
  useEffect(() => setEdit((old) => (old?.key === key ? old : undefined)), [key]);
  const edited = edit?.key === key;
  const problem = edited ? edit.problem : opened?.problem;
  const { job, result, running, error } = useJob<Result>(source === "job" && opened ? Number(id) : undefined);

  async function openFiles(files: File[]): Promise<void> {
    const converted = await body(api.POST("/api/v1/cases/{kind}", { params: { path: { kind } }, ...form(files) }));
    const file = Date.now().toString(36);
    const name = files
      .map((each) => each.name)
      .join(", ")
      .slice(0, 200);
    hold(`${kind} file ${file}`, { problem: converted.case, notes: converted.notes, name });
    navigate(route.value.page, { file });
  }

  async function submit(wanted: Case, method: string | undefined, timeLimit: number): Promise<void> {
    const request = {
      kind,
      case: wanted as Record<string, unknown>,
      name: opened?.name,
      method,
      time_limit_s: timeLimit,
    };
    const started = await body(api.POST("/api/v1/jobs", { body: request }));
    hold(`${kind} job ${started.id}`, { ...opened, problem: wanted });
    // The job that this one replaces would keep a worker from it.
    if (job && running) await api.POST("/api/v1/jobs/{job_id}/stop", jobPath(job.id));
    const { page, query } = route.value;
    navigate(page, { ...Object.fromEntries(query), example: null, file: null, job: started.id });
  }

  return {
    opened,
    problem,
    edited,
    setProblem: (changed: Case) => setEdit({ key, problem: changed }),
    job,
    result,
    running: running || (source === "job" && !job && !error),
    loading: !!source && !opened && fetched.loading,
    error: fetched.error ?? error,
    retry: fetched.reload,
    openFiles,
    submit,
  };
}

export type Workbench<Case, Result> = ReturnType<typeof useWorkbench<Case, Result>>;
