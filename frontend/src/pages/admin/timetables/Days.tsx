import { api, PagedTable, usePaged } from "../../../api";
import { Badge, common, Empty, href, LinkButton, Panel } from "../../../kit";
import { t } from "./messages";

export function Days() {
  const days = usePaged((query) => api.GET("/api/v1/days", { params: { query } }), []);
  return (
    <Panel title={t.days}>
      <PagedTable
        label={t.days}
        list={days}
        rowKey={(day) => day.id}
        empty={
          <Empty title={t.noDays} hint={t.noDaysHint}>
            <LinkButton href={href("admin")}>{t.toTimetables}</LinkButton>
          </Empty>
        }
        columns={[
          { title: t.date, sort: (day) => day.date, cell: (day) => <span class="nowrap">{day.date}</span> },
          { title: t.area, sort: (day) => day.area, cell: (day) => day.area },
          {
            title: t.timetable,
            cell: (day) => <a href={href("admin", { timetable: day.timetable_id })}>{day.name}</a>,
          },
          { title: t.timeZone, cell: (day) => day.time_zone },
          {
            title: t.clock,
            cell: (day) => (day.clock.training ? <Badge tone="warn">{t.clocks.training}</Badge> : t.clocks.real),
          },
          {
            title: common.actions,
            hideTitle: true,
            number: true,
            cell: (day) => (
              <LinkButton small href={href("desk", { day: day.id })}>
                {t.openDesk}
              </LinkButton>
            ),
          },
        ]}
      />
    </Panel>
  );
}
