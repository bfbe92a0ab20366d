import type { ComponentChildren } from "preact";
import { Button } from "./Button";
import { formatInstant } from "./format";
import { Icon, type IconName } from "./Icon";
import type { Loaded } from "./loading";
import { common } from "./messages";
import { describe, Problem } from "./problem";

export type Tone = "plain" | "info" | "good" | "warn" | "bad";
const ICONS: Record<Tone, IconName> = { plain: "info", info: "info", good: "check", warn: "warning", bad: "error" };

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }) {
  return (
    <span class="badge" data-tone={tone}>
      {children}
    </span>
  );
}

export function Notice({ tone = "info", children }: { tone?: Tone; children: ComponentChildren }) {
  return (
    <div class="notice" data-tone={tone} role={tone === "bad" ? "alert" : undefined}>
      <Icon name={ICONS[tone]} />
      <div class="grow">{children}</div>
    </div>
  );
}

/** Why something was refused, with each place that the service names. Shows nothing without an error. */
export function ProblemNotice({ error }: { error: unknown }) {
  if (!error) return null;
  const summary = describe(error);
  const places = error instanceof Problem ? error.problems.filter((place) => place !== summary) : [];
  return (
    <Notice tone="bad">
      {summary}
      {places.length > 0 && (
        <ul tabIndex={0}>
          {places.map((place) => (
            <li key={place}>{place}</li>
          ))}
        </ul>
      )}
    </Notice>
  );
}

/** Nothing to show yet. `hint` says what to do next, and the children are the buttons that do it. */
export function Empty({ title, hint, children }: { title: string; hint?: string; children?: ComponentChildren }) {
  return (
    <div class="state">
      <strong>{title}</strong>
      {hint && <p class="muted">{hint}</p>}
      {children && <div class="row">{children}</div>}
    </div>
  );
}

export function Loading({ label }: { label?: string }) {
  return (
    <div class="state muted" role="status">
      <span class="spinner" />
      {label ?? common.loading}
    </div>
  );
}

export function Failed({ error, retry, title }: { error: unknown; retry?: () => void; title?: string }) {
  return (
    <div class="state">
      <strong>{title ?? common.failed}</strong>
      <ProblemNotice error={error} />
      {retry && (
        <Button icon="refresh" onClick={retry}>
          {common.retry}
        </Button>
      )}
    </div>
  );
}

/** The loading or failed state of a `useLoad`, and then its value. */
export function Await<T>({ loaded, children }: { loaded: Loaded<T>; children: (value: T) => ComponentChildren }) {
  if (loaded.error && !loaded.loading) return <Failed error={loaded.error} retry={loaded.reload} />;
  return loaded.value === undefined ? <Loading /> : children(loaded.value);
}

export function Instant({ at }: { at: string }) {
  return (
    <time class="nowrap" dateTime={at}>
      {formatInstant(at)}
    </time>
  );
}
