import { api, body, can, type Schema } from "../api";
import {
  Await,
  common,
  FileDrop,
  formatInstant,
  href,
  type Loaded,
  Notice,
  ProblemNotice,
  route,
  useLoad,
} from "../kit";
import { JobState } from "./jobs";
import { t } from "./messages";
import type { Kind } from "./useWorkbench";

interface Props {
  kind: Kind;
  intro: string;
  fileHint?: string;
  examples: Loaded<Schema<"ExampleEntry">[]>;
  describe: (example: Schema<"ExampleEntry">) => string;
  opening: { run: (files: File[]) => void; busy: boolean; error: unknown };
}

export function StartPage({ kind, intro, fileHint, examples, describe, opening }: Props) {
  const { page } = route.value;
  const recent = useLoad(() => body(api.GET("/api/v1/jobs", { params: { query: { kind, limit: 5 } } })), [kind]);
  return (
    <div class="solver-start panel">
      <p class="solver-intro">{intro}</p>
      <section class="stack">
        <h2>{t.tryExample}</h2>
        <Await loaded={examples}>
          {(entries) => (
            <div class="solver-links">
              {entries.map((example) => (
                <a key={example.name} href={href(page, { example: example.name })}>
                  <strong>{example.name}</strong>
                  <span class="muted">{describe(example)}</span>
                </a>
              ))}
            </div>
          )}
        </Await>
      </section>
      {can("dispatcher") ? (
        <section class="stack">
          <h2>{t.ownFiles}</h2>
          <FileDrop multiple hint={fileHint} busy={opening.busy} onFiles={opening.run} />
          <ProblemNotice error={opening.error} />
        </section>
      ) : (
        <Notice tone="plain">{common.viewerOnly}</Notice>
      )}
      {!!recent.value?.items.length && (
        <section class="stack">
          <h2>{t.recent}</h2>
          <div class="solver-links">
            {recent.value.items.map((job) => (
              <a key={job.id} href={href(page, { job: job.id })}>
                <strong class="ellipsis">{job.name ?? `#${job.id}`}</strong>
                <span class="row muted">
                  <span class="grow">{formatInstant(job.created_at)}</span>
                  <JobState job={job} />
                </span>
              </a>
            ))}
          </div>
        </section>
      )}
    </div>
  );
}
