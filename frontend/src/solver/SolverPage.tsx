import "./solver.css";
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api, body, can, type Schema } from "../api";
import {
  Badge,
  Button,
  type Choice,
  common,
  Dialog,
  Empty,
  href,
  LinkButton,
  Loading,
  Menu,
  NumberField,
  ProblemNotice,
  route,
  Select,
  useAction,
  useLoad,
} from "../kit";
import { Downloads, type Export } from "./Downloads";
import { JobProgress } from "./JobProgress";
import { failureOf, type Job, jobPath } from "./jobs";
import { t } from "./messages";
import { NotesTable } from "./NotesTable";
import { StartPage } from "./StartPage";
import { type Kind, useWorkbench } from "./useWorkbench";

export interface Solving<Case, Result> {
  /** The case with the user's changes. */
  problem: Case;
  /** The case that `result` belongs to. */
  solved: Case;
  result: Result | undefined;
  job: Job | undefined;
  running: boolean;
  /** Starts a job; a refusal is shown under the toolbar. */
  solve: (changed?: Case) => Promise<void>;
  setProblem: (changed: Case) => void;
}

interface Props<Case, Result> {
  kind: Kind;
  /** What the solver is for, in a sentence or two. */
  intro: string;
  fileHint?: string;
  /** By name, what each example is, in the current language. */
  examples?: Readonly<Record<string, string>>;
  methods?: readonly Choice<string>[];
  exports?: readonly Export[];
  defaultTimeLimit?: number;
  settings?: (problem: Case, setProblem: (changed: Case) => void) => ComponentChildren;
  children: (solving: Solving<Case, Result>) => ComponentChildren;
}

const MOST_SECONDS = 3600;

/** Opens a case, runs jobs on it, and leaves the rest of the page to its children. */
export function SolverPage<Case, Result>(props: Props<Case, Result>) {
  const { kind, methods = [], settings } = props;
  const bench = useWorkbench<Case, Result>(kind);
  const { opened, problem, job, result, running, setProblem } = bench;
  const [method, setMethod] = useState(methods[0]?.value);
  const [timeLimit, setTimeLimit] = useState(props.defaultTimeLimit ?? 30);
  const [dialog, setDialog] = useState<"settings" | "notes">();
  const picker = useRef<HTMLInputElement>(null);
  const { page } = route.value;

  const examples = useLoad(
    async () => (await body(api.GET("/api/v1/examples"))).items.filter((each) => each.kind === kind),
    [kind],
  );
  const describe = (example: Schema<"ExampleEntry">) => props.examples?.[example.name] ?? example.summary;
  // One action for all, so that each clears the refusal of the one before.
  const action = useAction((act: () => unknown) => act());
  const openFiles = (files: File[]) => action.run(() => bench.openFiles(files));
  const solve = (changed = problem) => action.run(() => bench.submit(changed as Case, method, timeLimit));
  const stop = (id: number) => action.run(() => body(api.POST("/api/v1/jobs/{job_id}/stop", jobPath(id))));

  useEffect(() => action.clear(), [opened]);
  useEffect(() => {
    if (!job) return;
    setMethod(job.method);
    setTimeLimit(job.time_limit_s);
  }, [job?.id]);

  if (bench.loading) return <Loading />;
  if (bench.error) {
    return (
      <Empty title={t.cannotOpen} hint={(bench.error as Error).message}>
        <Button icon="refresh" onClick={bench.retry}>
          {common.retry}
        </Button>
        <LinkButton href={href(page)}>{t.startPage}</LinkButton>
      </Empty>
    );
  }
  if (!opened || !problem) {
    return (
      <StartPage
        {...{ kind, describe, examples }}
        intro={props.intro}
        fileHint={props.fileHint}
        opening={{ ...action, run: openFiles }}
      />
    );
  }

  const allowed = can("dispatcher");
  const dropped = (files?: FileList | null) => allowed && files?.length && openFiles([...files]);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: a short cut for the Open menu
    <div class="page" onDrop={(event) => dropped(event.dataTransfer?.files)}>
      <div class="toolbar solver-bar">
        <Menu label={t.open}>
          {examples.value?.map((example) => (
            <LinkButton key={example.name} href={href(page, { example: example.name })}>
              {example.name} <span class="muted">{describe(example)}</span>
            </LinkButton>
          ))}
          {allowed && <Button onClick={() => picker.current?.click()}>{t.openFiles}</Button>}
          <LinkButton href={href(page)}>{t.startPage}</LinkButton>
        </Menu>
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ currentTarget: input }) => {
            dropped(input.files);
            input.value = "";
          }}
        />
        <strong class="ellipsis" title={opened.name}>
          {opened.name}
        </strong>
        {!!opened.notes?.length && (
          <Button kind="quiet" icon="info" onClick={() => setDialog("notes")}>
            {t.noteCount(opened.notes.length)}
          </Button>
        )}
        <div class="row grow muted nowrap" role="status">
          {job ? <JobProgress job={job} running={running} /> : !running && <Badge>{t.unsolved}</Badge>}
          {job && bench.edited && <Badge tone="warn">{t.edited}</Badge>}
        </div>
        {allowed ? (
          <>
            {methods.length > 1 && (
              <Select inline label={t.method} options={methods} value={method ?? ""} onChange={setMethod} />
            )}
            <NumberField
              inline
              label={t.timeLimit}
              min={1}
              max={MOST_SECONDS}
              value={timeLimit}
              onChange={setTimeLimit}
            />
            {settings && <Button onClick={() => setDialog("settings")}>{t.settings}</Button>}
            {job && running ? (
              <Button icon="stop" busy={job.stop_asked} onClick={() => stop(job.id)}>
                {t.stop}
              </Button>
            ) : (
              <Button kind="primary" icon="play" busy={action.busy || running} onClick={() => solve()}>
                {t.solve}
              </Button>
            )}
          </>
        ) : (
          <span class="muted">{common.viewerOnly}</span>
        )}
        <Downloads job={job} problem={problem} exports={props.exports} />
      </div>
      <ProblemNotice error={action.error ?? (job && failureOf(job))} />
      {props.children({ problem, solved: opened.problem, result, job, running, solve, setProblem })}
      {dialog === "settings" && settings && (
        <SettingsDialog {...{ problem, setProblem, settings }} onClose={() => setDialog(undefined)} />
      )}
      {dialog === "notes" && (
        <Dialog wide title={t.report} onClose={() => setDialog(undefined)}>
          <NotesTable notes={opened.notes ?? []} />
        </Dialog>
      )}
    </div>
  );
}

type SettingsProps<Case> = Pick<Solving<Case, unknown>, "problem" | "setProblem"> &
  Required<Pick<Props<Case, unknown>, "settings">> & { onClose: () => void };

function SettingsDialog<Case>({ problem, setProblem, settings, onClose }: SettingsProps<Case>) {
  const [draft, setDraft] = useState(problem);
  return (
    <Dialog
      title={t.settings}
      onClose={onClose}
      submit={{ label: t.apply, run: () => draft === problem || setProblem(draft) }}
    >
      {settings(draft, setDraft)}
    </Dialog>
  );
}
