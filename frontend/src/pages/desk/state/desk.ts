/** All that the parts of the desk share. */

import { useMemo, useState } from "preact/hooks";
import { can } from "../../../api";
import { param, setParams, toastError } from "../../../kit";
import { type Day, type Disruption, isOpen, type Pin, service } from "../service";
import { show, useChoice } from "./choice";
import { useNow } from "./clock";
import { useEdits } from "./edits";
import { type Line, useSteady } from "./loading";
import { NO_CONFLICTS, takesEdits, useShown, useThreats } from "./shown";
import { useViewpoint } from "./viewpoint";

/** A disruption that is being typed or drawn. With an id, it replaces that one. */
export interface Draft {
  id?: string;
  disruption: Disruption;
}

export const LOWER_TABS = ["tracks", "units", "compare", "changes", "orders", "history"] as const;
export const openTab = (tab: (typeof LOWER_TABS)[number]) => setParams({ tab, lower: null });

export function useDesk(day: Day, line: Line, lost: boolean) {
  const now = useNow(day.clock, 10);
  const { schedules } = line;
  const edits = useEdits(day.id);
  const choosing = useChoice(day, edits.pins);
  const { choice, options, whatIf } = choosing;
  const loading = useShown(day, choice, edits.pins, schedules, line.timetable);
  const { shown } = loading;
  const threats = useThreats(day, now);
  const [draft, setDraft] = useState<Draft>();

  const reported = useMemo(
    () => day.disruptions.filter((found) => found.in_effect).map((found) => found.disruption),
    [day.revision],
  );
  // A what-if, or an earlier version, is drawn with the disruptions that it was made for.
  const madeFor = shown.standing === "what_if" || shown.standing === "version" ? shown.version?.id : undefined;
  const theirs = useSteady(() => (madeFor ? service.disruptionsOf(madeFor) : null), [madeFor]).value;

  const inForce = shown.standing === "running" ? undefined : (day.plan_in_force ?? undefined);
  const others = [...options, ...(whatIf?.options.slice(0, 1) ?? [])].filter(({ id }) => id !== shown.version?.id);
  const wanted = param("against");
  const against = wanted === "timetable" ? undefined : (others.find((other) => keyOf(other) === wanted) ?? inForce);
  const baseline = useSteady(() => schedules(against?.id), [against?.id, schedules]).value ?? line.timetable;

  const mayAct = can("dispatcher") && !lost;

  /** The bare timetable is no stored plan, so an edit to it starts a proposal. */
  function edit(...step: Pin[]): void {
    if (!takesEdits(choice, day)) {
      show.option();
      if (!options.length && !isOpen(day.job)) service.solve(day.id).catch(toastError);
    }
    if (step.length) edits.add(step);
  }

  return {
    ...line,
    ...choosing,
    ...loading,
    view: useViewpoint(line.railway, line.corridors, reported, now),
    day,
    now,
    lost,
    mayAct,
    threats,
    conflicts: shown.standing === "running" && !shown.edits.length ? (threats ?? NO_CONFLICTS) : shown.conflicts,
    disruptions: theirs ?? reported,
    comparison: { against, baseline, others, inForce },
    draft,
    setDraft,
    edits,
    edit: mayAct && (choice.standing === "running" || takesEdits(choice, day)) ? edit : undefined,
  };
}

/** Names a plan in the address in a way that outlives the next solve. */
export const keyOf = (version: { what_if: boolean; option: string }) => (version.what_if ? "what_if" : version.option);

export type Desk = ReturnType<typeof useDesk>;
