import { useMemo, useState } from "preact/hooks";
import { can } from "../../api";
import { CorridorPicker, ZoomButtons } from "../../charts/controls";
import { roomyHeight } from "../../charts/diagram/layout";
import { t as chart } from "../../charts/messages";
import { Button, href, LinkButton, navigate, param, setParams } from "../../kit";
import { Clock } from "./Clock";
import { type DayHeading, isUnderWay } from "./service";
import type { Desk } from "./state/desk";
import { NOW_AT } from "./state/viewpoint";
import { t } from "./words/desk";

export const FIND_FIELD = "desk-find";

export function Toolbar({ desk, days }: { desk: Desk; days: DayHeading[] }) {
  const { day, view } = desk;
  const today =
    !day.clock.training && !isUnderWay(day) && days.find((other) => other.area === day.area && isUnderWay(other));
  const fits = param("line") === "whole";
  const isLong = roomyHeight(desk.railway, view.corridor) > 0.45 * innerHeight;
  return (
    <div class="toolbar desk-toolbar">
      <Clock desk={desk} />
      <select
        class="desk-day"
        aria-label={t.day}
        value={day.id}
        onChange={(event) => navigate("desk", { day: event.currentTarget.value })}
      >
        {(days.some(({ id }) => id === day.id) ? days : [day, ...days]).map(({ id, date, name }) => (
          <option key={id} value={id}>
            {date} · {name}
          </option>
        ))}
      </select>
      {today && (
        <LinkButton kind="primary" href={href("desk", { day: today.id })}>
          {t.openToday}
        </LinkButton>
      )}
      <CorridorPicker
        railway={desk.railway}
        corridors={desk.corridors}
        value={view.corridor}
        onChange={({ key }) => setParams({ corridor: key })}
      />
      <FindTrain desk={desk} />
      <span class="grow muted small">{!can("dispatcher") && t.viewOnly}</span>
      <Button kind="quiet" icon="clock" title="N" onClick={() => view.window.put(desk.now, NOW_AT)}>
        {chart.now}
      </Button>
      {isLong && (
        <Button kind="quiet" aria-pressed={fits} onClick={() => setParams({ line: fits ? null : "whole" })}>
          {chart.wholeLine}
        </Button>
      )}
      <ZoomButtons window={view.window} />
    </div>
  );
}

const MOST_SUGGESTED = 12;
const plain = (text: string) => text.normalize("NFKC").trim().toLowerCase();

function FindTrain({ desk }: { desk: Desk }) {
  const [typed, setTyped] = useState("");
  const matches = useMemo(() => {
    const wanted = plain(typed).replace(/次$/, "");
    const found = wanted ? [...desk.railway.trains.keys()].filter((id) => plain(id).includes(wanted)) : [];
    return found.sort((a, b) => a.length - b.length).slice(0, MOST_SUGGESTED);
  }, [typed, desk.railway]);
  const unknown = typed.trim() !== "" && !matches.length;
  function go(id: string | undefined): void {
    const run = desk.shown.schedule.get(id ?? "");
    if (!run) return;
    desk.view.find(run);
    setTyped("");
  }
  return (
    <form
      class="row"
      onSubmit={(event) => {
        event.preventDefault();
        go(matches[0]);
      }}
    >
      <input
        id={FIND_FIELD}
        class="desk-find"
        list={`${FIND_FIELD}-matches`}
        autocomplete="off"
        aria-label={t.findTrain}
        aria-invalid={unknown}
        placeholder={`${t.findTrain}  /`}
        value={typed}
        onInput={({ currentTarget: { value }, inputType }) => {
          setTyped(value);
          // A pick from the list, unlike typing, is no longer the start of something else.
          if (!inputType || inputType === "insertReplacementText") go(value);
        }}
      />
      <datalist id={`${FIND_FIELD}-matches`}>
        {matches.map((id) => (
          <option key={id} value={id} />
        ))}
      </datalist>
      <span class="bad small nowrap" role="status">
        {unknown && t.noSuchTrain}
      </span>
    </form>
  );
}
