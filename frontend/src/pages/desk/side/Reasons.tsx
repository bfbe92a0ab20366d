import { MINUTE, seconds } from "../../../charts/model/clock";
import { Await, formatClock } from "../../../kit";
import { service } from "../service";
import type { Desk } from "../state/desk";
import { useSteady } from "../state/loading";
import { t } from "../words/desk";
import { describeReason } from "../words/railway";

export function useReasons({ shown, view: { train } }: Desk) {
  const plan = (shown.schedule.get(train ?? "")?.greatestDelay ?? 0) >= MINUTE ? shown.version?.id : undefined;
  return useSteady(() => (plan && train ? service.reasons(plan, train) : null), [plan, train]);
}

export type LoadedReasons = ReturnType<typeof useReasons>;

const MOST_SHOWN = 4;

/** From what holds the train longest back to the root cause. The middle of a long queue is folded away. */
export function Reasons({ desk, reasons }: { desk: Desk; reasons: LoadedReasons }) {
  if (reasons.value === null) return null;
  const isEdited = desk.shown.edits.some(({ train }) => train === desk.view.train);
  return (
    <section class="desk-section">
      <h3>{t.whyLate}</h3>
      {isEdited && <p class="muted small">{t.reasonsBeforeEdits}</p>}
      <Await loaded={reasons}>
        {(late) => {
          const steps = (late?.reasons ?? []).map((reason, index) => {
            const time = seconds(reason.time);
            const trains = [reason.train, reason.other_train ?? reason.train];
            return (
              <li key={index}>
                <button
                  type="button"
                  class="desk-item"
                  onClick={() => desk.view.lookAt([reason.station], { start: time, end: time }, trains)}
                >
                  <span>
                    <strong>{reason.train}</strong> {describeReason(reason, desk.shown.schedule)}
                  </span>
                  <span class="muted small">{t.atEvent(reason.event, reason.station, formatClock(time))}</span>
                </button>
              </li>
            );
          });
          if (steps.length <= MOST_SHOWN) return <ol class="desk-reasons">{steps}</ol>;
          return (
            <ol class="desk-reasons">
              {steps.slice(0, 2)}
              <li>
                <details>
                  <summary class="muted small">{t.moreSteps(steps.length - 3)}</summary>
                  <ol>{steps.slice(2, -1)}</ol>
                </details>
              </li>
              {steps.at(-1)}
            </ol>
          );
        }}
      </Await>
    </section>
  );
}
