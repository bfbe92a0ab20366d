import { can, useStream } from "../../api";
import { t as chart } from "../../charts/messages";
import { HOUR, seconds } from "../../charts/model/clock";
import { Corridors } from "../../charts/model/corridors";
import { Railway } from "../../charts/model/railway";
import { asTimetabled } from "../../charts/model/schedule";
import { Await, Empty, href, LinkButton, param } from "../../kit";
import { DeskLayout } from "./DeskLayout";
import "./desk.css";
import { type Day, type DayHeading, service } from "./service";
import type { Line } from "./state/desk";
import { useSteady } from "./state/loading";
import { t } from "./words/desk";

/** A real day that is under way, counted from 03:00; else the latest training day; else the latest day. */
function dayToOpen(days: DayHeading[]): DayHeading | undefined {
  const latest = days.toSorted((a, b) => b.date.localeCompare(a.date));
  const underWay = ({ clock }: DayHeading) => !clock.training && Math.abs(seconds(clock.now) - 15 * HOUR) < 12 * HOUR;
  return latest.find(underWay) ?? latest.find(({ clock }) => clock.training) ?? latest[0];
}

export default function DeskPage() {
  const days = useSteady(service.days, []);
  return (
    <Await loaded={days}>
      {({ items }) => {
        const id = param("day") ?? dayToOpen(items)?.id;
        if (id) return <LiveDay key={id} id={id} days={items} />;
        return (
          <Empty title={t.noDay} hint={can("admin") ? t.noDayHintAdmin : t.noDayHint}>
            {can("admin") && (
              <LinkButton kind="primary" icon="upload" href={href("admin")}>
                {t.upload}
              </LinkButton>
            )}
          </Empty>
        );
      }}
    </Await>
  );
}

async function loadLine(timetable: number): Promise<Line> {
  const railway = new Railway(await service.timetable(timetable));
  return { railway, corridors: new Corridors(railway), timetable: asTimetabled(railway) };
}

function LiveDay({ id, days }: { id: string; days: DayHeading[] }) {
  const opening = useSteady(() => service.day(id), [id]);
  const stream = useStream<Day>(opening.value && service.dayEvents(opening.value.id), "day");
  const day = stream.value ?? opening.value;
  const line = useSteady(() => day && loadLine(day.timetable_id), [day?.timetable_id]);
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
