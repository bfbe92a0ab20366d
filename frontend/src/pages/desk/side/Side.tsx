import { Button, common, Panel, param, setParams, Tabs } from "../../../kit";
import type { Desk } from "../state/desk";
import { t } from "../words/desk";
import { Decision } from "./Decision";
import { EditList, PinList } from "./EditList";
import { Options } from "./Options";
import type { LoadedReasons } from "./Reasons";
import { ReportForm } from "./ReportForm";
import { Rules } from "./Rules";
import { Situation } from "./Situation";
import "./side.css";
import { Traffic } from "./Traffic";
import { TrainDetails } from "./TrainDetails";

/** What is wrong, what the options are and what each costs; or one train. The decision stays in sight below. */
export function Side({ desk, reasons }: { desk: Desk; reasons: LoadedReasons }) {
  const run = desk.shown.schedule.get(desk.view.train ?? "");
  const tab = run && param("side") !== "decision" ? "train" : "decision";
  if (desk.draft) {
    return (
      <Panel class="desk-side" title={desk.draft.id ? t.changeDisruption : t.reportDisruption}>
        <ReportForm desk={desk} draft={desk.draft} />
      </Panel>
    );
  }
  const tabs = [
    { value: "decision", label: t.situation },
    ...(run ? [{ value: "train", label: <span class="ellipsis">{run.id}</span> }] : []),
  ];
  return (
    <Panel
      class="desk-side"
      title={
        <Tabs
          label={t.details}
          tabs={tabs}
          value={tab}
          onChange={(to) => setParams({ side: to === "train" ? null : to })}
        />
      }
      actions={
        run ? (
          <Button small kind="quiet" icon="close" label={common.close} onClick={() => desk.view.select(undefined)} />
        ) : (
          desk.mayAct && <Rules day={desk.day} now={desk.now} />
        )
      }
    >
      <div class="grow scroll" key={tab} tabIndex={0}>
        {run && tab === "train" ? (
          <TrainDetails key={run.id} desk={desk} run={run} reasons={reasons} />
        ) : (
          <>
            <Situation desk={desk} />
            <EditList desk={desk} />
            <Options desk={desk} />
            <PinList desk={desk} />
            {!desk.day.job && <Traffic desk={desk} />}
          </>
        )}
      </div>
      <Decision desk={desk} />
    </Panel>
  );
}
