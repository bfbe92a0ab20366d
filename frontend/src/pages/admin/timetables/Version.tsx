import { useState } from "preact/hooks";
import { api, body, type Schema } from "../../../api";
import type { CaseJson } from "../../../charts/model/json";
import { TimetablePreview } from "../../../charts/TimetablePreview";
import { Await, Badge, Button, href, LinkButton, Panel, useLoad } from "../../../kit";
import { NoteCounts, NotesTable } from "../../../solver";
import { ActivateDialog, todayIn } from "./ActivateDialog";
import { t, uploadFields } from "./messages";

/** One upload: its diagram, its import report, and where it is in use. */
export function Version({ id }: { id: number }) {
  const path = { params: { path: { timetable_id: id } } };
  const version = useLoad(() => body(api.GET("/api/v1/timetables/{timetable_id}", path)), [id]);
  const report = useLoad(() => body(api.GET("/api/v1/timetables/{timetable_id}/report", path)), [id]);
  const railwayCase = useLoad(() => body(api.GET("/api/v1/timetables/{timetable_id}/case", path)), [id]);
  return (
    <Await loaded={version}>
      {(found) => (
        <div class="stack">
          <Heading version={found} />
          <Panel class="admin-preview">
            <Await loaded={railwayCase}>{(json) => <TimetablePreview railwayCase={json as CaseJson} />}</Await>
          </Panel>
          <Panel
            class="admin-report"
            title={t.report}
            actions={report.value && <NoteCounts notes={report.value.notes} />}
          >
            <Await loaded={report}>
              {({ summary, notes }) => (
                <>
                  <p class="admin-summary">{summary.join(" ")}</p>
                  {notes.length > 0 && <NotesTable notes={notes} fields={uploadFields()} />}
                </>
              )}
            </Await>
          </Panel>
        </div>
      )}
    </Await>
  );
}

function Heading({ version }: { version: Schema<"TimetableVersion"> }) {
  const query = { area: version.area, limit: 200 };
  const days = useLoad(async () => (await body(api.GET("/api/v1/days", { params: { query } }))).items, [version.area]);
  const [activating, setActivating] = useState(false);
  const active = days.value
    ?.filter((day) => day.timetable_id === version.id)
    .sort((a, b) => a.date.localeCompare(b.date));
  const nearest = active?.find((day) => day.date >= todayIn(day.time_zone)) ?? active?.at(-1);
  return (
    <div class="row">
      <h2 class="ellipsis" title={version.name}>
        {version.name}
      </h2>
      <span class="muted grow ellipsis">
        {t.version(version.area, version.version)} · {t.size(version.trains, version.stations)}
      </span>
      {active && (
        <Badge tone={nearest ? "good" : "plain"}>
          {nearest ? t.activeOn(nearest.date, active.length - 1) : t.inactive}
        </Badge>
      )}
      {nearest && <LinkButton href={href("desk", { day: nearest.id })}>{t.openDesk}</LinkButton>}
      <LinkButton icon="download" download href={`/api/v1/timetables/${version.id}/source`}>
        {t.original}
      </LinkButton>
      <Button kind="primary" disabled={!days.value && !days.error} onClick={() => setActivating(true)}>
        {t.activate}
      </Button>
      {activating && (
        <ActivateDialog
          version={version}
          days={days.value ?? []}
          onClose={() => {
            setActivating(false);
            days.reload();
          }}
        />
      )}
    </div>
  );
}
