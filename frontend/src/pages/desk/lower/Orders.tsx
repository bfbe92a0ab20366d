import { choices } from "../../../charts/controls";
import { MINUTE, nearestMinute } from "../../../charts/model/clock";
import {
  Await,
  Button,
  common,
  Empty,
  formatClock,
  LinkButton,
  language,
  Menu,
  param,
  Select,
  setParams,
  toastError,
  useAction,
} from "../../../kit";
import { service, type Version } from "../service";
import { show } from "../state/choice";
import type { Desk } from "../state/desk";
import { useSteady } from "../state/loading";
import { t } from "../words/desk";
import { worded } from "../words/refusals";
import { addressees, ordersFor } from "./addressees";

interface TextProps {
  version: Version;
  approvals?: unknown;
  /** The one station or train whose orders are shown. */
  to: string | undefined;
  onTo: (name: string) => void;
}

export function OrdersText({ version, approvals, to, onTo }: TextProps) {
  const orders = useSteady(() => service.orders(version.id, language.value), [version.id, language.value, approvals]);
  return (
    <Await loaded={orders}>
      {(text) => {
        const names = addressees(text);
        return (
          <div class="desk-orders-sheet">
            <pre key={to} class="desk-orders" tabIndex={0}>
              {ordersFor(text, to)}
            </pre>
            <Select
              label={t.ordersFor}
              value={names.find((name) => name === to) ?? ""}
              onChange={onTo}
              options={[{ value: "", label: t.everyone }, ...choices(names)]}
            />
          </div>
        );
      }}
    </Await>
  );
}

export function Orders({ desk }: { desk: Desk }) {
  const { version, edits, conflicts } = desk.shown;
  const save = useAction(async (plan: number) => {
    const saved = await service.save(plan, edits).catch(worded).catch(toastError);
    if (!saved) return;
    desk.edits.clear();
    show.version(saved.id);
  });
  if (!version) return <Empty title={t.noOrders} hint={t.noOrdersHint} />;
  // The heading says whether the plan is approved, which can change.
  if (!edits.length)
    return (
      <OrdersText
        version={version}
        approvals={desk.day.plan_in_force?.id}
        to={param("to")}
        onTo={(to) => setParams({ to: to || null })}
      />
    );
  return (
    <Empty title={t.unsavedEdits} hint={conflicts.length ? t.unsavedConflictsHint : t.unsavedEditsHint}>
      <Button disabled={conflicts.length > 0 || !desk.mayAct} busy={save.busy} onClick={() => save.run(version.id)}>
        {t.saveVersion}
      </Button>
    </Empty>
  );
}

/** Prints one element in place of the page. */
function printAlone(sheet: HTMLElement): void {
  document.querySelector(".desk-print")?.remove();
  sheet.className = "desk-print";
  document.body.append(sheet);
  addEventListener("afterprint", () => sheet.remove(), { once: true });
  print();
}

const MOST_WAYPOINTS = 40;

function waypoints(stations: string[]): string[] {
  const step = Math.ceil(stations.length / MOST_WAYPOINTS);
  return stations.filter((_, row) => row % step === 0 || row === stations.length - 1);
}

export function OrdersActions({ desk }: { desk: Desk }) {
  const { version, edits } = desk.shown;
  if (!version || edits.length) return null;
  const { start, end } = desk.view.window.span.value;
  const inLanguage = [["language", language.value]];
  const asOnScreen = [
    ...inLanguage,
    ...waypoints(desk.view.corridor.stations).map((station) => ["via", station]),
    ["start", formatClock(nearestMinute(start))],
    ["end", formatClock(nearestMinute(end) + MINUTE)],
  ];
  async function printOrders(plan: number): Promise<void> {
    const textContent = ordersFor(await service.orders(plan, language.value), param("to"));
    printAlone(Object.assign(document.createElement("pre"), { textContent }));
  }
  async function printDiagram(plan: number): Promise<void> {
    const image = Object.assign(new Image(), { src: service.exportUrl(plan, "svg", [...asOnScreen, ["paper", "a4"]]) });
    await image.decode().catch(() => Promise.reject(new Error(t.diagramFailed)));
    printAlone(image);
  }
  return (
    <>
      <Menu small icon="print" label={t.print}>
        <Button onClick={() => printOrders(version.id).catch(toastError)}>{t.tabs.orders}</Button>
        <Button onClick={() => printDiagram(version.id).catch(toastError)}>{t.diagram}</Button>
      </Menu>
      <Menu small icon="download" label={common.download}>
        {Object.entries(t.exports).map(([ending, name]) => (
          <LinkButton
            key={ending}
            download
            href={service.exportUrl(version.id, ending, ending === "svg" ? asOnScreen : inLanguage)}
          >
            {name}
          </LinkButton>
        ))}
      </Menu>
    </>
  );
}
