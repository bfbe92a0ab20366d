/** The chosen plan with the edits applied, and what is wrong with it. */

import { MINUTE } from "../../../charts/model/clock";
import type { Conflict } from "../../../charts/model/json";
import { type Schedule, withTrains } from "../../../charts/model/schedule";
import { Problem } from "../../../kit";
import { type Day, type Figures, type Pin, service } from "../service";
import type { Choice } from "./choice";
import { type Schedules, useSteady } from "./loading";

/** Loaded as one, so that the caption, the figures and the diagram always speak of the same plan. */
export interface Shown extends Choice {
  schedule: Schedule;
  /** With the edits; none without. */
  figures?: Figures & { changed_trains: number };
  edits: Pin[];
  /** Those that the edits cause. */
  conflicts: readonly Conflict[];
  /** Why the service could not apply the edits. */
  refusal?: unknown;
}

export const NO_CONFLICTS: readonly Conflict[] = [];
const NO_EDITS: Pin[] = [];

export function isOutOfDate({ version }: Choice, day: Day): boolean {
  return version !== undefined && version.revision !== day.revision;
}

/** Edits are made to a plan that could be approved, or to the plan in force while nothing newer is proposed. */
export function takesEdits(choice: Choice, day: Day): boolean {
  if (choice.standing === "running") return choice.version !== undefined && !day.job;
  return choice.standing === "proposal" || (choice.standing === "version" && !isOutOfDate(choice, day));
}

/** A lost connection is no verdict on the edits, and is tried again. */
function refused(refusal: unknown): { refusal: unknown } {
  if (refusal instanceof Problem && refusal.status >= 400 && refusal.status < 500) return { refusal };
  throw refusal;
}

export function useShown(day: Day, choice: Choice, pins: Pin[], schedules: Schedules, timetable: Schedule) {
  const edits = pins.length && takesEdits(choice, day) ? pins : NO_EDITS;
  const loaded = useSteady(async (): Promise<Shown> => {
    const plan = choice.version?.id;
    const checking = plan && edits.length ? service.check(plan, edits).catch(refused) : undefined;
    const [schedule, check] = await Promise.all([schedules(plan), checking]);
    const unedited = { ...choice, schedule, edits, conflicts: NO_CONFLICTS };
    if (!check || "refusal" in check) return { ...unedited, ...check };
    return {
      ...unedited,
      schedule: withTrains(schedule, check.trains),
      figures: { ...check.figures, changed_trains: check.changed_trains },
      conflicts: check.conflicts,
    };
  }, [choice.standing, choice.version?.id, edits, schedules]);
  const waiting: Shown = { standing: "running", schedule: timetable, edits: NO_EDITS, conflicts: NO_CONFLICTS };
  return {
    shown: loaded.latest ?? waiting,
    ready: loaded.latest !== undefined,
    settled: loaded.value !== undefined,
    error: loaded.error,
  };
}

/** What the disruptions do to trains that keep to the plan in force. Undefined until it is known. */
export function useThreats(day: Day, now: number): readonly Conflict[] | undefined {
  const minute = day.disruptions.length || day.job ? Math.floor(now / MINUTE) : 0;
  const { latest } = useSteady(() => service.conflicts(day.id), [day.id, day.revision, minute]);
  return latest && latest.revision >= day.revision ? latest.conflicts : undefined;
}
