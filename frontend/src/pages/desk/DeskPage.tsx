import { useEffect } from "preact/hooks";
import { can, useStream } from "../../api";
import { t as chart } from "../../charts/messages";

import { Await, Empty, href, LinkButton, param, setParams } from "../../kit";
import { DeskLayout } from "./DeskLayout";
import "./desk.css";
import { type Day, type DayHeading, isUnderWay, service } from "./service";
import { loadLine, useSteady } from "./state/loading";
import { t } from "./words/desk";

/** A real day that is under way; else the latest training day; else the latest day. */
function dayToOpen(days: DayHeading[]): DayHeading | undefined {
  const latest = days.toSorted((a, b) => b.date.localeCompare(a.date));

  return latest.find(isUnderWay) ?? latest.find(({ clock }) => clock.training) ?? latest[0];
}

const DAYS_REFRESH_MS = 60_000;

export default function DeskPage() {
  const days = useSteady(service.days, []);
  useEffect(() => {
    const timer = setInterval(days.reload, DAYS_REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  const items = days.latest?.items ?? [];
  const id = param("day") ?? dayToOpen(items)?.id;
  if (id) return <LiveDay key={id} id={id} days={items} />;
  return (
    <Await loaded={days}>
      {() => (
        <Empty title={t.noDay} hint={can("admin") ? t.noDayHintAdmin : t.noDayHint}>
          {can("admin") && (
            <LinkButton kind="primary" icon="upload" href={href("admin")}>
              {t.upload}
            </LinkButton>
          )}
        </Empty>
      )}
    </Await>
  );
}

function LiveDay({ id, days }: { id: string; days: DayHeading[] }) {
  // So that a link that is copied now opens this day tomorrow too.
  useEffect(() => {
    if (!param("day")) setParams({ day: id });
  }, [param("day")]);
  const opening = useSteady(() => service.day(id), [id]);
  const stream = useStream<Day>(opening.value && service.dayEvents(opening.value.id), "day");
  const day = stream.value ?? opening.value;
  const line = useSteady(() => day && loadLine(day), [day?.timetable_id]);
  if ((opening.error as { status?: number } | undefined)?.status === 404) {
    return (
      <Empty title={t.unknownDay} hint={t.unknownDayHint}>
        <LinkButton href={href("desk")}>{t.openToday}</LinkButton>
      </Empty>
    );
  }
  if (!day) return <Await loaded={opening}>{() => null}</Await>;
  return (
    <Await loaded={line}>
      {(loaded) =>
        loaded?.corridors.lines.length ? (
          <DeskLayout day={day} days={days} line={loaded} lost={stream.lost} />
        ) : (
          <Empty title={chart.noSections} hint={chart.noSectionsHint} />
        )
      }
    </Await>
  );
}
