import { useState } from "preact/hooks";
import { Dialog, Figures, Notice, setParams, toast } from "../../../kit";
import { OrdersText } from "../lower/Orders";
import { service, type Version } from "../service";
import { show } from "../state/choice";
import { type Desk, openTab } from "../state/desk";
import { useSteady } from "../state/loading";
import { t } from "../words/desk";
import { FIGURES } from "../words/plans";
import { describeCaution } from "../words/railway";
import { worded } from "../words/refusals";

const HEADLINES = ["cost", "destination_delay_s", "late_over_15_min", "cancelled_trains", "changed_trains"];

/** Their cancellation has been announced, and a later solve is free to take it back. */
async function reinstated({ day, schedules }: Desk, version: Version): Promise<string[]> {
  const [before, after] = await Promise.all([schedules(day.plan_in_force?.id), schedules(version.id)]);
  return [...before.values()].filter(({ id, cancelled }) => cancelled && !after.get(id)?.cancelled).map(({ id }) => id);
}

/** One version, which stays as it is while the dispatcher reads it, whatever the solver finds meanwhile. */
export function Approval({ desk, version, onClose }: { desk: Desk; version: Version; onClose: () => void }) {
  const cautions = useSteady(() => service.explanation(version.id), [version.id]).value?.warnings ?? [];
  const revived = useSteady(() => reinstated(desk, version), [version.id]).value ?? [];
  const warnings = [...revived.map(t.runsAgain), ...cautions.map(describeCaution)];
  const [to, setTo] = useState<string>();
  const overtaken = version.revision !== desk.day.revision && desk.day.plan_in_force?.id !== version.id;
  async function run(): Promise<void> {
    await service.approve(version.id).catch(worded);
    desk.edits.clear();
    show.option();
    // The orders of a new plan are for everyone, whoever was last looked up.
    setParams({ to: null });
    openTab("orders");
    toast(t.approved(version.id));
  }
  const items = FIGURES.filter(({ key }) => HEADLINES.includes(key)).map(({ key, text }) => ({
    label: t.figures[key],
    value: text({ ...version.figures, changed_trains: version.changed_trains }),
  }));
  return (
    <Dialog
      wide
      title={t.approveTitle(version.id, t.options[version.option], version.parent_id !== null)}
      onClose={onClose}
      submit={{ label: t.approve, run, disabled: overtaken || !desk.mayAct }}
    >
      <Figures items={items} />
      {warnings.length > 0 && (
        <Notice tone="warn">
          {t.cautions(warnings.length)}
          <ul tabIndex={0} class="desk-cautions">
            {warnings.map((warning, index) => (
              <li key={index}>{warning}</li>
            ))}
          </ul>
        </Notice>
      )}
      <div class="desk-orders-preview">
        <OrdersText version={version} to={to} onTo={setTo} />
      </div>
      {version.parent_id !== null && <p class="muted small">{t.editsAreNoPins}</p>}
      {overtaken ? <Notice tone="bad">{t.overtaken}</Notice> : <p class="muted small">{t.approveHint}</p>}
    </Dialog>
  );
}
