import { useState } from "preact/hooks";
import { can } from "../../../api";
import {
  Badge,
  Button,
  formatInstant,
  formatNumber,
  ProblemNotice,
  setParams,
  toastError,
  useAction,
} from "../../../kit";
import { service, type Version } from "../service";
import { show } from "../state/choice";
import { type Desk, openTab } from "../state/desk";
import { pinsWithEdits } from "../state/edits";
import { isOutOfDate } from "../state/shown";
import { t } from "../words/desk";
import { who } from "../words/plans";
import { worded } from "../words/refusals";
import { Approval } from "./Approval";

/** What can be done with the plan that is shown, or why nothing can. */
export function Decision({ desk }: { desk: Desk }) {
  const { shown, day, edits } = desk;
  const [reviewed, setReviewed] = useState<Version>();
  const review = useAction(async (version: Version) => {
    // The edits are stored first, so that the orders which are read and the plan which is approved are one version.
    setReviewed(shown.edits.length ? await service.save(version.id, shown.edits).catch(worded) : version);
  });
  const { standing, version } = shown;
  const isCurrent = standing !== "what_if" && !version?.approved_by && !isOutOfDate(shown, day);
  const open = standing === "running" ? shown.edits.length > 0 : isCurrent;
  const dialog = reviewed && <Approval desk={desk} version={reviewed} onClose={() => setReviewed(undefined)} />;
  if (standing === "running" && !version && !edits.steps.length) return dialog;
  const loading = !desk.settled && !isOnlyImproving(desk);
  const blocked = !desk.mayAct || loading || shown.conflicts.length > 0 || shown.refusal !== undefined;
  return (
    <div class="desk-decision">
      {(edits.steps.length > 0 || edits.canRedo) && can("dispatcher") && <EditBar desk={desk} />}
      <ProblemNotice error={shown.refusal ?? review.error} />
      {!open && <Standing desk={desk} />}
      {open && !can("dispatcher") && <p class="muted small">{t.awaitsDispatcher}</p>}
      {open && version && can("dispatcher") && (
        <div class="row">
          {shown.edits.length > 0 && <SolveAround desk={desk} />}
          <Button kind="primary" icon="check" busy={review.busy} disabled={blocked} onClick={() => review.run(version)}>
            {shown.edits.length ? t.reviewShort : t.review}
          </Button>
        </div>
      )}
      {dialog}
    </div>
  );
}

/** A search replaces its plan every second or so, and a click must not be lost while the next one loads. */
function isOnlyImproving({ shown, choice, edits }: Desk): boolean {
  if (edits.steps.length || shown.edits.length) return false;
  const [old, next] = [shown, choice].map(({ standing, version }) => standing === "proposal" && version);
  return !!old && !!next && old.job_id === next.job_id && old.option === next.option;
}

function Standing({ desk: { shown, options, edits, edit } }: { desk: Desk }) {
  const { standing, version } = shown;
  if (standing === "proposal") return <p class="muted small">{t.awaitingNewPlan}</p>;
  if (standing === "running" && edits.steps.length && edit)
    return <Button onClick={() => edit()}>{t.showEdits}</Button>;
  const approval =
    version?.approved_by && t.approvedBy(who(version.approved_by), formatInstant(version.approved_at ?? ""));
  return (
    <div class="row">
      <p class="grow muted small">{standing === "what_if" ? t.whatIfHint : approval || (version && t.oldVersion)}</p>
      {standing === "running" ? (
        version && <Button onClick={() => openTab("orders")}>{t.tabs.orders}</Button>
      ) : (
        <Button onClick={() => show.option()}>{options.length ? t.backToProposal : t.backToLive}</Button>
      )}
    </div>
  );
}

function EditBar({ desk }: { desk: Desk }) {
  const { edits, shown, better } = desk;
  const more = (shown.figures?.cost ?? 0) - (shown.version?.cost ?? 0);
  const applied = shown.edits.length > 0 && !shown.refusal;
  return (
    <>
      <div class="row desk-edit-bar">
        <Button small icon="undo" label={t.undo} disabled={!edits.steps.length} onClick={() => edits.remove(-1)} />
        <Button small icon="redo" label={t.redo} disabled={!edits.canRedo} onClick={edits.redo} />
        <span class="grow row" role="status">
          <span class="grow nowrap">{t.edits(edits.steps.length)}</span>
          {applied && (
            <span class="nowrap">
              {t.figures.cost} <strong>{(more < 0 ? "−" : "+") + formatNumber(Math.abs(more))}</strong>
            </span>
          )}
          {applied && (
            <button type="button" class="desk-link" onClick={() => setParams({ side: "decision" })}>
              <Badge tone={shown.conflicts.length ? "bad" : "good"}>{t.conflicts(shown.conflicts.length)}</Badge>
            </button>
          )}
        </span>
      </div>
      {better && (
        <button type="button" class="desk-link small" onClick={desk.takeBetter}>
          {t.takeBetter(formatNumber(better.cost))}
        </button>
      )}
    </>
  );
}

function SolveAround({ desk }: { desk: Desk }) {
  const { day, shown } = desk;
  const solve = useAction(async () => {
    await service.pin(day.id, pinsWithEdits(day.pins, shown.edits, shown.schedule)).then(() => {
      desk.edits.clear();
      show.option();
    }, toastError);
  });
  return (
    <Button
      icon="pin"
      title={t.solveAroundHint}
      busy={solve.busy}
      disabled={!desk.mayAct || !desk.settled}
      onClick={solve.run}
    >
      {t.solveAround}
    </Button>
  );
}
