import { useEffect, useMemo } from "preact/hooks";
import { namesWidth, type Scene } from "../../charts/scene";
import { Failed, Loading } from "../../kit";
import { Diagram } from "./Diagram";
import { Lower } from "./lower/Lower";
import type { Day, DayHeading } from "./service";
import { useReasons } from "./side/Reasons";
import { Side } from "./side/Side";
import { type Desk, useDesk } from "./state/desk";
import type { Line } from "./state/loading";
import { NOW_AT } from "./state/viewpoint";
import { FIND_FIELD, Toolbar } from "./Toolbar";
import { describePin } from "./words/railway";

export function DeskLayout({ day, days, line, lost }: { day: Day; days: DayHeading[]; line: Line; lost: boolean }) {
  const desk = useDesk(day, line, lost);
  const { view, shown } = desk;
  const reasons = useReasons(desk);
  useShortcuts(desk);
  const related = useMemo(() => {
    // Of a long queue, its two ends say enough.
    const ends = reasons.value?.reasons.filter((_, step, all) => step < 2 || step === all.length - 1) ?? [];
    const chain = ends.flatMap(({ train, other_train }) => [train, other_train ?? train]);
    return new Set([...view.spotlight, ...chain].filter((train) => train !== view.train));
  }, [view.spotlight, view.train, reasons.value]);
  const scene: Scene = {
    railway: desk.railway,
    schedule: shown.schedule,
    baseline: desk.comparison.baseline,
    window: view.window,
    now: desk.now,
    disruptions: desk.disruptions,
    conflicts: desk.conflicts,
    pins: desk.day.pins.map((pin) => ({ ...pin, text: describePin(pin) })),
    selected: view.train,
    related,
    onSelect: view.select,
  };
  if (!desk.ready) return desk.error ? <Failed error={desk.error} /> : <Loading />;
  return (
    <div class="page desk">
      <Toolbar desk={desk} days={days} />
      <div class="desk-charts" style={namesWidth(desk.railway)}>
        <Diagram desk={desk} scene={scene} />
        <Lower desk={desk} scene={scene} />
      </div>
      <Side desk={desk} reasons={reasons} />
    </div>
  );
}

function useShortcuts(desk: Desk): void {
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const target = event.target as HTMLElement;
      if (document.querySelector("dialog[open], :popover-open") || event.altKey) return;
      if (target.matches("input, textarea") && event.key !== "Escape") return;
      const chord = `${event.ctrlKey || event.metaKey ? "ctrl+" : ""}${event.key.toLowerCase()}`;
      const act = {
        "/": () => document.getElementById(FIND_FIELD)?.focus(),
        n: target.matches("select") ? undefined : () => desk.view.window.put(desk.now, NOW_AT),
        escape: () => (desk.draft ? desk.setDraft(undefined) : desk.view.select(undefined)),
        "ctrl+z": () => (event.shiftKey ? desk.edits.redo() : desk.edits.remove(-1)),
        "ctrl+y": desk.edits.redo,
      }[chord];
      if (!act) return;
      event.preventDefault();
      act();
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}
