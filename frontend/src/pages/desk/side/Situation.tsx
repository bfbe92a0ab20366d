import { useState } from "preact/hooks";
import { can } from "../../../api";
import { closesTheWay, placeOf, spanOf } from "../../../charts/diagram/trouble";
import { Badge, Button, Notice, toast, toastError, useAction } from "../../../kit";
import { type Reported, service } from "../service";
import { show } from "../state/choice";
import type { Desk } from "../state/desk";
import { practiceBlockage, prolonged, report, suppose } from "../state/reports";
import { t } from "../words/desk";
import { who } from "../words/plans";
import { describeDisruption } from "../words/railway";
import { ConflictList } from "./ConflictList";
import { blankDisruption } from "./ReportForm";

export function Situation({ desk }: { desk: Desk }) {
  const { day, threats, mayAct } = desk;
  const standing = day.disruptions.filter((found) => found.in_effect);
  const isOver = ({ cleared, disruption }: Reported) => cleared || spanOf(desk.railway, disruption).end <= desk.now;
  const [open, over] = [standing.filter((found) => !isOver(found)), standing.filter(isOver)];
  const practice = useAction(async () => {
    const disruption = practiceBlockage(desk);
    if (!disruption) return toast(t.noTrainsLeft, "warn");
    await report(desk, { disruption }).catch(toastError);
    desk.view.lookAt(placeOf(disruption), spanOf(desk.railway, disruption));
  });
  // With several, only the one that was picked has its buttons, so that the options stay in sight.
  const [picked, setPicked] = useState<string>();
  const cards = (list: Reported[]) =>
    list.map((found) => (
      <DisruptionCard
        key={found.id}
        desk={desk}
        found={found}
        opened={list.length <= 2 || found.id === picked}
        onPick={() => setPicked(found.id)}
      />
    ));
  return (
    <section class="desk-section">
      <div class="row">
        <h3 class="grow">{t.disruptions}</h3>
        {can("dispatcher") && (
          <Button
            small
            icon="plus"
            disabled={!mayAct}
            onClick={() => desk.setDraft({ disruption: blankDisruption(desk, "blockage") })}
          >
            {t.report}
          </Button>
        )}
      </div>
      {cards(open)}
      {!open.length && threats?.length === 0 && !desk.options[0]?.changed_trains && (
        <Notice tone="good">{day.plan_in_force ? t.calmToPlan : t.calm}</Notice>
      )}
      {!open.length && mayAct && <p class="muted small">{t.howToReport}</p>}
      {!open.length && mayAct && day.clock.training && (
        <Button kind={day.job ? undefined : "primary"} icon="play" busy={practice.busy} onClick={practice.run}>
          {t.tryBlockage}
        </Button>
      )}
      {over.length > 0 && (
        <details>
          <summary class="muted">{t.ended(over.length)}</summary>
          <div class="stack">{cards(over)}</div>
        </details>
      )}
      {threats && threats.length > 0 && (
        <details class="desk-threats" open={!desk.options.length}>
          <summary class="bad">{t.threats(threats.length)}</summary>
          <ConflictList desk={desk} conflicts={threats} onPick={show.running} />
        </details>
      )}
    </section>
  );
}

interface CardProps {
  desk: Desk;
  found: Reported;
  opened: boolean;
  onPick: () => void;
}

function DisruptionCard({ desk, found, opened, onPick }: CardProps) {
  const { id, disruption, cleared } = found;
  const { kind, place, when } = describeDisruption(disruption);
  const longer = (minutes: number) => ({ id, disruption: prolonged(desk, disruption, minutes) });
  const action = useAction((act: () => Promise<unknown>) => act().catch(toastError));
  const button = (label: string, title: string, act: () => Promise<unknown>) => (
    <Button small title={title} disabled={action.busy} onClick={() => action.run(act)}>
      {label}
    </Button>
  );
  return (
    <article class="desk-disruption" data-tone={cleared ? "plain" : closesTheWay(disruption) ? "bad" : "warn"}>
      <button
        type="button"
        class="desk-item"
        title={t.reportedBy(who(found.reported_by))}
        onClick={() => {
          onPick();
          desk.view.lookAt(placeOf(disruption), spanOf(desk.railway, disruption));
        }}
      >
        <span class="row">
          <strong class="grow">{kind}</strong>
          {cleared && <Badge>{t.cleared}</Badge>}
          <span class="nowrap">{when}</span>
        </span>
        <span>{place}</span>
      </button>
      {desk.mayAct && opened && !cleared && (
        <div class="desk-buttons">
          {button(t.extend, t.extendHint, () => report(desk, longer(15)))}
          {button(t.change, t.changeDisruption, async () => desk.setDraft({ id, disruption }))}
          {button(t.clear, t.clearHint, () => service.clear(desk.day.id, id))}
          {button(t.whatIfLonger, t.whatIfLongerHint, () => suppose(desk, longer(30)))}
        </div>
      )}
    </article>
  );
}
