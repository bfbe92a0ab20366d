import type { ComponentChildren } from "preact";
import {
  Badge,
  Button,
  formatDuration,
  formatNumber,
  formatPercent,
  Notice,
  Problem,
  ProblemNotice,
  setParams,
  toastError,
} from "../../../kit";
import { isOpen, type Job, service, type Version } from "../service";
import { show } from "../state/choice";
import { type Desk, openTab } from "../state/desk";
import { t } from "../words/desk";
import { summary } from "../words/plans";

export function Options({ desk }: { desk: Desk }) {
  const { day, options, choice, whatIf } = desk;
  const weights = day.settings.policy?.weights;
  const yardstick = options.find(({ option }) => option === "fcfs");
  if (!day.job && !day.plan_in_force && !whatIf && !desk.threats?.length) return null;
  return (
    <section class="desk-section">
      <div class="row">
        <h3 class="grow">{t.plans}</h3>
        {options.length > 1 && (
          <Button small kind="quiet" onClick={() => openTab("compare")}>
            {t.compare}
          </Button>
        )}
        {desk.mayAct && !isOpen(day.job) && (
          <Button
            small
            kind="quiet"
            icon="refresh"
            onClick={() => service.solve(day.id).then(() => show.option(), toastError)}
          >
            {t.solveAgain}
          </Button>
        )}
      </div>
      {day.job && <Progress desk={desk} job={day.job} />}
      <div class="desk-options">
        {options.map((version) => (
          <Card
            key={version.option}
            name={t.options[version.option]}
            version={version}
            chosen={choice.standing === "proposal" && choice.version?.option === version.option}
            onPick={() => show.option(version.option)}
            note={movesSaved(version, options[0])}
            aside={yardstick && yardstick !== version && <Saving version={version} yardstick={yardstick} />}
          />
        ))}
        <Card
          name={day.plan_in_force ? t.planInForce(day.plan_in_force.id) : t.keepTimetable}
          version={desk.threats?.length ? undefined : (day.plan_in_force ?? undefined)}
          chosen={choice.standing === "running"}
          onPick={show.running}
          aside={!!desk.threats?.length && <Badge tone="bad">{t.conflicts(desk.threats.length)}</Badge>}
        />
      </div>
      {whatIf && <WhatIf desk={desk} job={whatIf} />}
      {options.length > 0 && (
        <p class="muted small">
          {t.costHint(String(weights?.delay_minute ?? 1), String(weights?.cancelled_call ?? 1000))}
        </p>
      )}
    </section>
  );
}

interface CardProps {
  name: string;
  version?: Version;
  chosen: boolean;
  onPick: () => void;
  aside?: ComponentChildren;
  note?: string;
}

function Card({ name, version, chosen, onPick, aside, note }: CardProps) {
  return (
    <button type="button" class="desk-item" aria-pressed={chosen} onClick={onPick}>
      <span class="row">
        <strong class="grow ellipsis">{name}</strong>
        {aside}
        {version && <strong title={t.figures.cost}>{formatNumber(version.cost)}</strong>}
      </span>
      {version && <span class="muted small">{summary(version.figures, version.changed_trains)}</span>}
      {note && <span class="muted small">{note}</span>}
    </button>
  );
}

function Saving({ version, yardstick }: { version: Version; yardstick: Version }) {
  const share = yardstick.cost ? version.cost / yardstick.cost - 1 : 0;
  if (Math.abs(share) < 0.005) return null;
  return (
    <span class={share < 0 ? "good small" : "warn small"} title={t.againstFcfs}>
      {share < 0 ? "−" : "+"}
      {formatPercent(Math.abs(share))}
    </span>
  );
}

/** A search is cut short when another day needs the solver, and solving again may then find a better plan. */
function ending({ started_at, ended_at, time_limit_s, options }: Job): string {
  const took = (Date.parse(ended_at ?? "") - Date.parse(started_at ?? "")) / 1000;
  return took < time_limit_s / 2 && options[0]?.status !== "optimal" ? t.cutShort(formatDuration(took)) : t.solved;
}

/** Where as many trains change as in the best plan, the card would not show what is fewer. */
function movesSaved(version: Version, best: Version | undefined): string | undefined {
  if (version.option !== "fewest_changes" || version.changed_trains !== best?.changed_trains) return;
  const moves = ({ figures }: Version) => figures.track_changes + figures.unit_changes;
  return t.fewerMoves(moves(best) - moves(version));
}

/** How far a solve has come, and how much better a plan could still be. */
function Progress({ desk, job }: { desk: Desk; job: Job }) {
  const best = job.options[0];
  const bound =
    best?.status === "optimal" ? t.proved : best?.lower_bound ? t.bound(formatNumber(best.lower_bound)) : "";
  const state =
    job.state === "queued" ? t.queued : job.state === "running" ? (best ? t.improving : t.solving) : ending(job);
  if (job.error && !best) {
    const { status, id, detail, problems } = job.error;
    return (
      <>
        <ProblemNotice error={new Problem(status, id, detail, problems)} />
        <p class="muted small">{t.noPlanHint}</p>
      </>
    );
  }
  return (
    <>
      <div class="row desk-progress" data-state={job.state}>
        {isOpen(job) && <span class="spinner" />}
        <span class="grow muted small">{[state, bound].filter(Boolean).join(" · ")}</span>
        {isOpen(job) && desk.mayAct && (
          <Button small icon="stop" disabled={job.stop_asked} onClick={() => service.stop(job.id).catch(toastError)}>
            {t.stop}
          </Button>
        )}
      </div>
      {job.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
    </>
  );
}

function WhatIf({ desk, job }: { desk: Desk; job: Job }) {
  const [version, live] = [job.options[0], desk.options[0] ?? desk.day.plan_in_force];
  const more = version && version.cost - (live?.cost ?? 0);
  function dismiss(): void {
    if (isOpen(job) && desk.mayAct) service.stop(job.id).catch(toastError);
    setParams({ whatif: null });
    if (desk.choice.standing === "what_if") show.option();
  }
  return (
    <>
      <div class="row">
        <h3 class="grow">{t.whatIf}</h3>
        <Button small kind="quiet" icon="close" label={t.dismissWhatIf} onClick={dismiss} />
      </div>
      {(isOpen(job) || !version) && <Progress desk={desk} job={job} />}
      {version && more !== undefined && (
        <div class="desk-options">
          <Card
            name={t.whatIfPlan}
            version={version}
            chosen={desk.choice.standing === "what_if"}
            onPick={() => show.whatIf()}
            aside={<span class="warn small">{(more < 0 ? "−" : "+") + formatNumber(Math.abs(more))}</span>}
          />
        </div>
      )}
    </>
  );
}
