import { useState } from "preact/hooks";
import { api, body, type Schema } from "../../../api";
import {
  Checkbox,
  ClockField,
  Dialog,
  describe,
  formatClock,
  language,
  Notice,
  Select,
  TextField,
  toast,
} from "../../../kit";
import { t } from "./messages";

const DAY_MS = 86_400_000;
const MOST_DAYS = 93;

/** Swedish is the locale that writes a date as YYYY-MM-DD. */
export const todayIn = (timeZone: string) => new Date().toLocaleDateString("sv", { timeZone });

/** Empty if they are the wrong way round, or too far apart. */
function datesBetween(first: string, last: string): string[] {
  const count = (Date.parse(last) - Date.parse(first)) / DAY_MS + 1;
  const dateAt = (index: number) => new Date(Date.parse(first) + index * DAY_MS).toISOString().slice(0, 10);
  return Array.from({ length: count <= MOST_DAYS ? count : 0 }, (_, index) => dateAt(index));
}

const weekday = (date: string) =>
  `${new Date(date).toLocaleDateString(language.value, { weekday: "long", timeZone: "UTC" })} ${date}`;

/** Monday to Friday commonly share a timetable; Saturday and Sunday each have their own. */
function kindOfDay(date: string): number {
  const day = new Date(date).getUTCDay();
  return day % 6 ? 1 : day;
}

interface Props {
  version: Schema<"TimetableVersion">;
  /** The area's days so far. */
  days: Schema<"DayHeading">[];
  onClose: () => void;
}

export function ActivateDialog({ version, days, onClose }: Props) {
  const [zone, setZone] = useState(
    version.time_zone ?? days[0]?.time_zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
  );
  const [first, setFirst] = useState(todayIn(zone));
  const [last, setLast] = useState("");
  const [training, setTraining] = useState(false);
  const [start, setStart] = useState(8 * 3600);
  const dates = datesBetween(first, last || first);
  const replaced = dates.find((date) => days.some((day) => day.date === date));
  const madeFor = version.service_date ?? "";
  const otherWeekday = madeFor && dates.find((date) => kindOfDay(date) !== kindOfDay(madeFor));
  const zones = [...new Set([zone, "UTC", ...Intl.supportedValuesOf("timeZone")])].sort();

  async function activate() {
    if (!dates.length) throw new Error(t.tooManyDays(MOST_DAYS));
    const clock = training ? { time: formatClock(start, true) } : null;
    for (const [done, date] of dates.entries()) {
      try {
        await body(api.POST("/api/v1/days", { body: { timetable_id: version.id, date, time_zone: zone, clock } }));
      } catch (error) {
        throw done ? new Error(`${date}: ${describe(error)} ${t.partlyActivated(done)}`) : error;
      }
    }
    toast(t.activated(dates.length));
  }
  return (
    <Dialog
      title={t.activateTitle(t.version(version.area, version.version))}
      onClose={onClose}
      submit={{ label: t.activateNow, run: activate }}
    >
      <div class="admin-pair">
        <TextField label={t.date} type="date" required value={first} onChange={setFirst} />
        <TextField label={t.lastDate} type="date" value={last} onChange={setLast} />
      </div>
      <Select
        label={t.timeZone}
        hint={version.time_zone ? undefined : t.zoneUnknown}
        value={zone}
        onChange={setZone}
        options={zones.map((value) => ({ value, label: value }))}
      />
      <Checkbox label={t.training} value={training} onChange={setTraining} />
      {training && <ClockField inline label={t.clockStart} value={start} onChange={setStart} />}
      {otherWeekday && <Notice tone="warn">{t.otherWeekday(weekday(madeFor), weekday(otherWeekday))}</Notice>}
      {replaced && <Notice tone="warn">{t.replaces(replaced)}</Notice>}
    </Dialog>
  );
}
