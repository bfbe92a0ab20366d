import { can, useStream } from "../../api";
import { t as chart } from "../../charts/messages";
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

/** The newest day that is under way, or else the newest. */
function dayToOpen(days: DayHeading[]): DayHeading | undefined {
  const underWay = ({ clock }: DayHeading) => clock.training || (clock.running && Number.parseInt(clock.now, 10) < 27);
  return days.find(underWay) ?? days[0];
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
