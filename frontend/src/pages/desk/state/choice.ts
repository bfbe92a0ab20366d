/** Which plan the desk shows: what trains run to, an option of the latest solve, a what-if, or an earlier version. */

import { useRef, useState } from "preact/hooks";
import { useStream } from "../../../api";
import { idParam, param, setParams } from "../../../kit";
import { type Day, isOpen, type Job, type Pin, service, type Version } from "../service";
import { useSteady } from "./loading";

export type Standing = "running" | "proposal" | "what_if" | "version";

export interface Choice {
  standing: Standing;
  /** None for the bare timetable. */
  version?: Version;
}

export const show = {
  running: () => setParams({ show: "running", plan: null }),
  option: (option?: string) => setParams({ show: option ?? null, plan: null }),
  whatIf: (job?: number) => setParams({ show: "what_if", plan: null, ...(job ? { whatif: job } : {}) }),
  version: (plan: number) => setParams({ show: null, plan }),
};

function useWhatIf(day: Day): Job | undefined {
  const id = idParam("whatif");
  const job = useStream<Job>(id ? service.jobEvents(id) : undefined, "job", (news) => !isOpen(news)).value;
  // Once the day has changed, its figures can no longer be set beside the options'.
  const isCurrent = job?.options.every(({ revision }) => revision >= day.revision);
  return isCurrent && job?.day === day.id && job.purpose === "what_if" ? job : undefined;
}

/** Until a new solve has its first plan, the old options stay, so that the diagram does not flicker. */
function useOptions({ job }: Day): Version[] {
  const before = useRef<Version[]>([]);
  if (!isOpen(job) || job?.options.length) before.current = job?.options ?? [];
  return before.current;
}

/** A better plan from the same solve does not pull the ground from under an edit. A new solve does replace it. */
function useProposal(newest: Version | undefined, edits: Pin[]) {
  const last = useRef<{ edits: Pin[]; shown?: Version; edited?: Version }>({ edits }).current;
  if (last.edits !== edits) Object.assign(last, { edits, edited: edits.length ? last.shown : undefined });
  const stays = last.edited && last.edited.job_id === newest?.job_id && last.edited.option === newest.option;
  last.shown = stays ? last.edited : newest;
  const [, setTaken] = useState<Version>();
  function takeBetter(): void {
    last.edited = newest;
    setTaken(newest);
  }
  return { proposal: last.shown, takeBetter };
}

export function useChoice(day: Day, edits: Pin[]) {
  const [wanted, planId] = [param("show"), idParam("plan")];
  const options = useOptions(day);
  const whatIf = useWhatIf(day);
  const stored = useSteady(() => (planId ? service.version(planId) : null), [planId, day.revision]).latest;

  const newest = options.find(({ option }) => option === wanted) ?? options[0];
  const { proposal, takeBetter } = useProposal(newest, edits);

  let choice: Choice = { standing: "running", version: day.plan_in_force ?? undefined };
  if (stored && planId && stored.day === day.id) {
    if (!stored.in_force) choice = { standing: stored.what_if ? "what_if" : "version", version: stored };
  } else if (wanted === "what_if" && whatIf?.options[0]) choice = { standing: "what_if", version: whatIf.options[0] };
  else if (wanted !== "running" && proposal) choice = { standing: "proposal", version: proposal };

  const better = choice.standing === "proposal" && newest?.id !== proposal?.id ? newest : undefined;
  return { choice, options, whatIf, better, takeBetter };
}
