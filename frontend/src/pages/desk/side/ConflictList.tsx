import { useState } from "preact/hooks";
import { conflictSpan } from "../../../charts/diagram/trouble";
import type { Conflict } from "../../../charts/model/json";
import { Button, common, formatClock } from "../../../kit";
import type { Desk } from "../state/desk";
import { describeConflict, placeOfConflict } from "../words/railway";

const PAGE = 50;

interface Props {
  desk: Desk;
  conflicts: readonly Conflict[];
  onPick?: () => void;
}

/** Each one brings its place, its time and its trains into sight. */
export function ConflictList({ desk, conflicts, onPick }: Props) {
  const [most, setMost] = useState(PAGE);
  return (
    <ul class="desk-conflicts">
      {conflicts.slice(0, most).map((conflict, index) => (
        <li key={index}>
          <button
            type="button"
            class="desk-item"
            aria-current={desk.view.spotlight === conflict.trains}
            onClick={() => {
              onPick?.();
              desk.view.lookAt(conflict.stations, conflictSpan(conflict), conflict.trains);
            }}
          >
            <span class="row">
              <strong class="grow ellipsis">{conflict.trains.join(", ")}</strong>
              <span class="muted ellipsis">{placeOfConflict(conflict)}</span>
              <span>{formatClock(conflictSpan(conflict).start)}</span>
            </span>
            <span class="muted small">{describeConflict(conflict)}</span>
          </button>
        </li>
      ))}
      {conflicts.length > most && (
        <li>
          <Button small kind="quiet" onClick={() => setMost(most + PAGE)}>
            {common.more}
          </Button>
        </li>
      )}
    </ul>
  );
}
