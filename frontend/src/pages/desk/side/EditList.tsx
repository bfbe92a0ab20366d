import { Button, toastError } from "../../../kit";
import { type Pin, service } from "../service";
import type { Desk } from "../state/desk";
import { t } from "../words/desk";
import { describePin } from "../words/railway";
import { ConflictList } from "./ConflictList";

function Removable({ steps, onRemove }: { steps: Pin[][]; onRemove?: (index: number) => void }) {
  return (
    <ul class="desk-list">
      {steps.map((step, index) => {
        const text = step.map(describePin).join("; ");
        return (
          <li key={index} class="row">
            <span class="grow">{text}</span>
            {onRemove && (
              <Button small kind="quiet" icon="close" label={t.remove(text)} onClick={() => onRemove(index)} />
            )}
          </li>
        );
      })}
    </ul>
  );
}

export function EditList({ desk }: { desk: Desk }) {
  const { edits, shown } = desk;
  if (!edits.steps.length) return null;
  return (
    <section class="desk-section">
      <div class="row">
        <h3 class="grow">{t.yourEdits}</h3>
        <Button small kind="quiet" onClick={edits.clear}>
          {t.discardEdits}
        </Button>
      </div>
      <Removable steps={edits.steps} onRemove={edits.remove} />
      {shown.conflicts.length > 0 && <ConflictList desk={desk} conflicts={shown.conflicts} />}
    </section>
  );
}

export function PinList({ desk: { day, mayAct } }: { desk: Desk }) {
  if (!day.pins.length) return null;
  const remove = (index: number) => service.pin(day.id, day.pins.toSpliced(index, 1)).catch(toastError);
  return (
    <section class="desk-section">
      <h3>{t.pins}</h3>
      <Removable steps={day.pins.map((pin) => [pin])} onRemove={mayAct ? remove : undefined} />
    </section>
  );
}
