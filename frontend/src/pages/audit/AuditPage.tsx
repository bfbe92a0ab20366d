import { useState } from "preact/hooks";
import { Actor, api, body, PagedTable, type Schema, usePaged } from "../../api";
import {
  common,
  Dialog,
  Empty,
  Facts,
  href,
  Instant,
  LinkButton,
  Panel,
  param,
  Select,
  setParams,
  useLoad,
  wordFor,
} from "../../kit";
import { t } from "./messages";

type Entry = Schema<"AuditEntry">;

const REFRESH_MS = 5000;

/** "All", the known values, and the one in the address even if it is not among them. */
function options(known: string[], chosen: string, label = (value: string) => value) {
  return [...new Set(["", ...known, chosen])].map((value) => ({ value, label: value ? label(value) : common.all }));
}

export default function AuditPage() {
  const [day, action] = [param("day") ?? "", param("action") ?? ""];
  const filters = { day: day || undefined, action: action || undefined };
  const entries = usePaged(
    (page) => api.GET("/api/v1/audit", { params: { query: { ...page, ...filters } } }),
    [day, action],
    REFRESH_MS,
  );
  const days = useLoad(() => body(api.GET("/api/v1/days", { params: { query: { limit: 200 } } })), []);
  const [shown, setShown] = useState<Entry>();
  return (
    <div class="page">
      <Panel
        title={t.title}
        class="grow"
        actions={
          <>
            <Select
              inline
              label={t.day}
              value={day}
              onChange={(to) => setParams({ day: to })}
              options={options(days.value?.items.map(({ id }) => id) ?? [], day)}
            />
            <Select
              inline
              label={t.action}
              value={action}
              onChange={(to) => setParams({ action: to })}
              options={options(Object.keys(t.actions), action, (code) => wordFor(t.actions, code))}
            />
          </>
        }
      >
        <PagedTable
          label={t.log}
          list={entries}
          rowKey={(entry) => entry.id}
          onSelect={setShown}
          empty={<Empty title={t.empty} hint={day || action ? t.noMatchHint : t.emptyHint} />}
          columns={[
            { title: t.when, cell: (entry) => <Instant at={entry.at} /> },
            { title: t.who, cell: (entry) => <Actor actor={entry.actor} /> },
            { title: t.action, cell: (entry) => <span class="nowrap">{wordFor(t.actions, entry.action)}</span> },
            { title: t.what, fill: true, cell: (entry) => entry.text },
            { title: t.day, cell: (entry) => <span class="muted nowrap">{entry.day}</span> },
          ]}
        />
      </Panel>
      {shown && <EntryDialog entry={shown} onClose={() => setShown(undefined)} />}
    </div>
  );
}

function EntryDialog({ entry, onClose }: { entry: Entry; onClose: () => void }) {
  const { plan } = entry.details;
  const facts = {
    [t.when]: <Instant at={entry.at} />,
    [t.who]: <Actor actor={entry.actor} />,
    [t.action]: wordFor(t.actions, entry.action),
    [t.day]: entry.day,
    [t.what]: entry.text,
  };
  return (
    <Dialog
      wide
      title={t.entry(entry.id)}
      onClose={onClose}
      actions={
        typeof plan === "number" && <LinkButton href={href("desk", { day: entry.day, plan })}>{t.showPlan}</LinkButton>
      }
    >
      <Facts items={Object.entries(facts)} />
      {Object.keys(entry.details).length > 0 && (
        <pre class="copyable" tabIndex={0}>
          {JSON.stringify(entry.details, null, 2)}
        </pre>
      )}
    </Dialog>
  );
}
