import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Empty } from "../../kit";
import { t } from "./messages";
import { isChanged, later, minutes, type Run, reason, times, waitsOf } from "./runs";

interface Props {
  runs: readonly Run[];
  selected: Run | undefined;
  onSelect: (run: Run) => void;
  /** Shown under the selected train. */
  children: ComponentChildren;
}

/** These come first: the others are only as late as they came. */
const needsOrders = (run: Run) => run.held || run.moved;

export function Changes({ runs, selected, onSelect, children }: Props) {
  const current = useRef<HTMLLIElement>(null);
  useEffect(() => {
    current.current?.scrollIntoView({ block: "nearest" });
  }, [selected?.id]);
  const listed = runs
    .filter((run) => isChanged(run) || run === selected)
    .sort((a, b) => Number(needsOrders(b)) - Number(needsOrders(a)) || a.planned[0] - b.planned[0] || 0);
  if (!listed.length) return <Empty title={t.noChanges} />;
  return (
    <ul class="station-changes" aria-label={t.changes}>
      {listed.map((run) => (
        <li key={run.id} ref={run === selected ? current : undefined} aria-current={run === selected || undefined}>
          <button type="button" onClick={() => onSelect(run)}>
            <Told run={run} />
          </button>
          {run === selected && children}
        </li>
      ))}
    </ul>
  );
}

/** What happens to a train, and why. */
function Told({ run }: { run: Run }) {
  const { train, stay } = run;
  return (
    <>
      <span class="station-told">
        <strong>{run.id}</strong>
        <span class={run.moved ? "station-moved" : "muted"}>
          {t.trackNamed(run.moved ? `${train.track} → ${stay.track}` : stay.track)}
        </span>
        <span class="muted">{times(run.planned)}</span>
        <span class="station-lateness">
          {run.firstDelay > 0 && <span data-state="first">{`${t.reported} +${minutes(run.firstDelay)}`}</span>}
          {run.held && <span data-state="held">{`${t.held} +${minutes(later(run.planned, run.expected))}`}</span>}
        </span>
      </span>
      {waitsOf(run).map((wait) => (
        <span key={wait.event} class="station-reason">
          {reason(wait)}
        </span>
      ))}
    </>
  );
}
