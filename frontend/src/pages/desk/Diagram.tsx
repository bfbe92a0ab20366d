import { Legend } from "../../charts/controls";
import { t as chart } from "../../charts/messages";
import type { Span } from "../../charts/model/railway";
import type { Scene } from "../../charts/scene";
import { TimeDistance } from "../../charts/TimeDistance";
import { Badge, formatClock, Panel, ProblemNotice, param, setParams, type Tone } from "../../kit";
import type { Disruption } from "./service";
import type { Desk } from "./state/desk";
import { departureEdit } from "./state/edits";
import { period } from "./state/reports";
import { isOutOfDate } from "./state/shown";
import { t } from "./words/desk";
import { planName } from "./words/plans";

export function Diagram({ desk, scene }: { desk: Desk; scene: Scene }) {
  const { view, draft, edit, mayAct, comparison } = desk;

  function draw(section: [string, string], span: Span): void {
    const old = draft && "section" in draft.disruption ? draft : undefined;
    const disruption = { kind: "blockage", ...old?.disruption, section, ...period(span) } as Disruption;
    desk.setDraft({ id: old?.id, disruption });
  }

  function moveEnd(moved: unknown, end: number): void {
    const found = desk.day.disruptions.find(({ disruption }) => JSON.stringify(disruption) === JSON.stringify(moved));
    if (!found || found.disruption.kind === "delay") return;
    desk.setDraft({ id: found.id, disruption: { ...found.disruption, end: formatClock(end, true) } });
  }

  return (
    <Panel
      class="desk-diagram"
      title={<Caption desk={desk} />}
      actions={
        <Legend
          baseline={comparison.against ? planName(comparison.against) : chart.timetable}
          pins={!!scene.pins?.length}
        />
      }
    >
      <ProblemNotice error={desk.error} />
      <TimeDistance
        scene={scene}
        corridor={view.corridor}
        station={view.station?.id}
        looks={view.looks}
        fit={param("line") === "whole"}
        onStation={(station) => setParams({ station, tab: "tracks", lower: null })}
        draft={draft?.disruption}
        onDraw={mayAct ? draw : undefined}
        onMoveEnd={mayAct && edit ? moveEnd : undefined}
        onMoveDeparture={edit && ((run, call, time) => edit(departureEdit(run, call, time)))}
      />
    </Panel>
  );
}

/** Says which plan is drawn, and whether trains are running to it. */
function Caption({ desk: { shown, day } }: { desk: Desk }) {
  const { standing, version, edits } = shown;
  const [tone, word] = ((): [Tone, string] => {
    if (standing === "running") return edits.length ? ["info", t.proposal] : ["good", t.inForce];
    if (standing === "what_if") return ["warn", t.whatIf];
    if (version?.approved_by) return ["warn", t.replaced];
    return isOutOfDate(shown, day) ? ["warn", t.outOfDate] : ["info", t.proposal];
  })();
  return (
    <h2 class="row nowrap desk-caption">
      <Badge tone={tone}>{word}</Badge>
      {version ? `${t.options[version.option]} · #${version.id}` : chart.timetable}
      {edits.length > 0 && <span class="muted">{t.edited}</span>}
    </h2>
  );
}
