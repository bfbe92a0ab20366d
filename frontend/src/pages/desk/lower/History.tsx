import { useState } from "preact/hooks";
import { seconds } from "../../../charts/model/clock";
import {
  Await,
  Badge,
  Button,
  Checkbox,
  type Column,
  common,
  Empty,
  formatClock,
  formatInstant,
  formatNumber,
  href,
  LinkButton,
  param,
  setParams,
  Table,
} from "../../../kit";
import { service, type Version } from "../service";
import { show } from "../state/choice";
import type { Desk } from "../state/desk";
import { useSteady } from "../state/loading";
import { t } from "../words/desk";
import { who } from "../words/plans";

const approvedOnly = () => param("versions") === "approved";

export function HistoryActions({ desk }: { desk: Desk }) {
  return (
    <>
      <Checkbox
        label={t.approvedOnly}
        value={approvedOnly()}
        onChange={(on) => setParams({ versions: on ? "approved" : null })}
      />
      <LinkButton small kind="quiet" href={href("audit", { day: desk.day.id })}>
        {t.auditLog}
      </LinkButton>
    </>
  );
}

async function loadPages(day: string, approved: true | undefined, pages: number) {
  const versions: Version[] = [];
  let before: number | undefined;
  do {
    const page = await service.versions(day, { approved, before });
    versions.push(...page.items);
    before = page.next ?? undefined;
  } while (before && --pages);
  return { versions, more: before !== undefined };
}

function Standing({ version }: { version: Version }) {
  if (version.in_force) return <Badge tone="good">{t.inForce}</Badge>;
  if (version.approved_by) return <Badge tone="warn">{t.replaced}</Badge>;
  return version.stale ? <Badge>{t.outOfDate}</Badge> : <Badge tone="info">{t.proposal}</Badge>;
}

/** Every stored version of the day, newest first. Picking one draws it. */
export function History({ desk }: { desk: Desk }) {
  const { day, shown } = desk;
  const [pages, setPages] = useState(1);
  const approved = approvedOnly() || undefined;
  const news = [day.revision, day.job?.result_version, shown.version?.id];
  const loaded = useSteady(() => loadPages(day.id, approved, pages), [approved, pages, ...news]);
  const columns: Column<Version>[] = [
    { title: t.version, cell: ({ id }) => `#${id}` },
    { title: t.standing, cell: (version) => <Standing version={version} /> },
    { title: t.asOf, cell: ({ now }) => formatClock(seconds(now)) },
    {
      title: t.plan,
      cell: ({ option, parent_id, edits, created_by }) =>
        t.options[option] + (parent_id ? ` · ${t.editedFrom(parent_id, edits.length, who(created_by))}` : ""),
    },
    { title: t.figures.cost, number: true, cell: ({ cost }) => formatNumber(cost) },
    {
      title: t.approval,
      cell: ({ approved_by, approved_at }) =>
        approved_at && `${who(approved_by ?? "")} · ${formatInstant(approved_at)}`,
    },
  ];
  return (
    <Await loaded={{ ...loaded, value: loaded.latest }}>
      {({ versions, more }) => (
        <Table
          label={t.tabs.history}
          columns={columns}
          rows={versions}
          rowKey={({ id }) => id}
          selected={({ id }) => id === shown.version?.id}
          onSelect={({ id }) => show.version(id)}
          empty={<Empty title={t.noVersions} hint={t.noVersionsHint} />}
          footer={
            more && (
              <Button kind="quiet" onClick={() => setPages(pages + 1)}>
                {common.more}
              </Button>
            )
          }
        />
      )}
    </Await>
  );
}
