import { useState } from "preact/hooks";
import { HOUR, MINUTE, nextMinute, seconds } from "../../../charts/model/clock";
import { Button, Checkbox, ClockField, common, Dialog, formatClock, NumberField } from "../../../kit";
import { type Day, service } from "../service";
import { t } from "../words/desk";

type Settings = Day["settings"];

/** What the solver may do on this day. */
export function Rules({ day, now }: { day: Day; now: number }) {
  const [draft, setDraft] = useState<Settings>();
  const open = (
    <Button small kind="quiet" onClick={() => setDraft(day.settings)}>
      {t.rules}…
    </Button>
  );
  if (!draft) return [open];
  const { policy = {} } = draft;
  const opposite = policy.opposite_tracks;
  const change = (changes: Partial<Settings["policy"]>) => setDraft({ ...draft, policy: { ...policy, ...changes } });
  const submit = { label: common.save, run: () => service.settle(day.id, draft) };
  return [
    open,
    <Dialog key="dialog" title={t.rules} onClose={() => setDraft(undefined)} submit={submit}>
      <Checkbox label={t.mayCancel} value={policy.cancel ?? true} onChange={(cancel) => change({ cancel })} />
      <Checkbox
        label={t.mayUseOpposite}
        value={!!opposite}
        onChange={(on) => change({ opposite_tracks: on ? { until: formatClock(nextMinute(now) + 4 * HOUR) } : null })}
      />
      {opposite && (
        <div class="row">
          <ClockField
            inline
            label={t.oppositeUntil}
            value={seconds(opposite.until)}
            onChange={(time) => change({ opposite_tracks: { ...opposite, until: formatClock(time, true) } })}
          />
          <Checkbox
            label={t.onlyWhenFull}
            value={opposite.only_when_full ?? false}
            onChange={(only_when_full) => change({ opposite_tracks: { ...opposite, only_when_full } })}
          />
        </div>
      )}
      <NumberField
        label={t.leadTime}
        hint={t.leadTimeHint}
        min={0}
        max={60}
        value={(policy.lead_time_s ?? 0) / MINUTE}
        onChange={(minutes) => change({ lead_time_s: Math.round(minutes * MINUTE) })}
      />
      <NumberField
        label={t.timeLimit}
        min={1}
        max={600}
        value={draft.time_limit_s ?? 20}
        onChange={(time_limit_s) => setDraft({ ...draft, time_limit_s })}
      />
    </Dialog>,
  ];
}
