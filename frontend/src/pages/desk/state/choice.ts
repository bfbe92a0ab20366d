/** Which plan the desk shows: what trains run to, an option of the latest solve, a what-if, or an earlier version. */

import { useRef, useState } from "preact/hooks";
import { useStream } from "../../../api";
import { param, setParams } from "../../../kit";
import { type Day, isOpen, type Job, service, type Version } from "../service";
import { useSteady } from "./loading";

export type Standing = "running" | "proposal" | "what_if" | "version";

export interface Choice {
  standing: Standing;
  /** None for the bare timetable. */
  version?: Version;
}

const numberParam = (name: string) => (/^\d{1,15}$/.test(param(name) ?? "") ? Number(param(name)) : undefined);

export const show = {
  running: () => setParams({ show: "running", plan: null }),
  option: (option?: string) => setParams({ show: option ?? null, plan: null }),
  whatIf: (job?: number) => setParams({ show: "what_if", plan: null, ...(job ? { whatif: job } : {}) }),
  version: (plan: number) => setParams({ show: null, plan }),
};

function useWhatIf(day: Day): Job | undefined {
  const id = numberParam("whatif");
  const job = useStream<Job>(id ? service.jobEvents(id) : undefined, "job", (news) => !isOpen(news)).value;
  return job?.day === day.id && job.purpose === "what_if" ? job : undefined;
}

/** Until a new solve has its first plan, the old options stay, so that the diagram does not flicker. */
function useOptions({ job }: Day): Version[] {
  const before = useRef<Version[]>([]);
  if (!isOpen(job) || job?.options.length) before.current = job?.options ?? [];
  return before.current;
}

export function useChoice(day: Day, editing: boolean) {
  const [wanted, planId] = [param("show"), numberParam("plan")];
  const options = useOptions(day);
  const whatIf = useWhatIf(day);
  const stored = useSteady(() => (planId ? service.version(planId) : null), [planId, day.revision]).latest;

  // A better plan from the same solve does not pull the ground from under an edit; a new solve does replace it.
  const newest = options.find(({ option }) => option === wanted) ?? options[0];
  const held = useRef(newest);
  const stays = editing && held.current?.job_id === newest?.job_id && held.current?.option === newest?.option;
  if (!stays) held.current = newest;

  let choice: Choice = { standing: "running", version: day.plan_in_force ?? undefined };
  if (stored && planId && stored.day === day.id) {
    if (!stored.in_force) choice = { standing: stored.what_if ? "what_if" : "version", version: stored };
  } else if (wanted === "what_if" && whatIf?.options[0]) choice = { standing: "what_if", version: whatIf.options[0] };
  else if (wanted !== "running" && held.current) choice = { standing: "proposal", version: held.current };

  const better = choice.standing === "proposal" && newest?.id !== held.current?.id ? newest : undefined;
  const [, setTaken] = useState<Version>();
  function takeBetter(): void {
    held.current = newest;
    setTaken(newest);
  }
  return { choice, options, whatIf, better, takeBetter };
}
