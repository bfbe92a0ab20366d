import { useState } from "preact/hooks";
import { choices } from "../../../charts/controls";
import type { Scene } from "../../../charts/scene";
import { TrackChart } from "../../../charts/TrackChart";
import { UnitChart } from "../../../charts/UnitChart";
import { Button, Checkbox, choiceParam, href, LinkButton, Panel, param, Select, setParams, Tabs } from "../../../kit";
import { type Desk, LOWER_TABS, openTab } from "../state/desk";
import { trackEdit } from "../state/edits";
import { t } from "../words/desk";
import { AgainstPicker, Changes } from "./Changes";
import { Compare } from "./Compare";
import { History, HistoryActions } from "./History";
import { Orders, OrdersActions } from "./Orders";

export function Lower({ desk, scene }: { desk: Desk; scene: Scene }) {
  const { edit, shown, view } = desk;
  const tab = choiceParam("tab", LOWER_TABS);
  const hidden = param("lower") === "hidden";
  const changedOnly = param("units") === "changed";
  const { station } = view;
  const [share, setShare] = useState(0.36);

  const views = {
    tracks: () =>
      station && [
        <>
          <Select
            inline
            label={t.station}
            value={station.id}
            onChange={(id) => setParams({ station: id })}
            options={choices(new Set([...view.corridor.stations, ...desk.railway.stations.keys()]))}
          />
          {shown.version && (
            <LinkButton small kind="quiet" href={href("station", { plan: shown.version.id, station: station.id })}>
              {t.stationRoutes}
            </LinkButton>
          )}
        </>,
        <TrackChart
          key={station.id}
          scene={scene}
          station={station}
          onMoveTrack={edit && ((run, call, track) => edit(trackEdit(run, call, track)))}
        />,
      ],
    units: () => [
      <Checkbox
        key="filter"
        label={t.changedOnly}
        value={changedOnly}
        onChange={(on) => setParams({ units: on ? "changed" : null })}
      />,
      <UnitChart
        key="units"
        scene={scene}
        changedOnly={changedOnly}
        onMoveUnit={edit && ((run, unit) => edit({ kind: "unit", train: run.id, unit }))}
      />,
    ],
    compare: () => [
      <span key="key" class="muted small">
        {t.bestInBold}
      </span>,
      <Compare key="compare" desk={desk} />,
    ],
    changes: () => [<AgainstPicker key="against" desk={desk} />, <Changes key="changes" desk={desk} />],
    orders: () => [<OrdersActions key="files" desk={desk} />, <Orders key="orders" desk={desk} />],
    history: () => [<HistoryActions key="filter" desk={desk} />, <History key="history" desk={desk} />],
  };
  const [actions, content] = (!hidden && views[tab]()) || [];
  return (
    <div class="desk-lower" style={{ height: hidden ? "auto" : `${share * 100}%` }}>
      {!hidden && <Splitter share={share} onChange={setShare} />}
      <Panel
        class="grow"
        title={
          <Tabs
            label={t.views}
            tabs={LOWER_TABS.map((value) => ({ value, label: t.tabs[value] }))}
            value={tab}
            onChange={openTab}
          />
        }
        actions={
          <>
            {actions}
            <Button
              small
              kind="quiet"
              icon={hidden ? "up" : "down"}
              label={hidden ? t.showLower : t.hideLower}
              onClick={() => setParams({ lower: hidden ? null : "hidden" })}
            />
          </>
        }
      >
        {content}
      </Panel>
    </div>
  );
}

function Splitter({ share, onChange }: { share: number; onChange: (share: number) => void }) {
  const set = (to: number) => onChange(Math.max(0.15, Math.min(0.8, to)));
  return (
    <hr
      class="desk-splitter"
      tabIndex={0}
      aria-label={t.resize}
      aria-valuenow={Math.round(share * 100)}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={({ currentTarget, pointerId, clientY }) => {
        const room = currentTarget.closest(".desk-charts")?.getBoundingClientRect();
        if (room && currentTarget.hasPointerCapture(pointerId)) set((room.bottom - clientY - 4) / room.height);
      }}
      onKeyDown={({ key }) => set(share + ({ ArrowUp: 0.05, ArrowDown: -0.05 }[key] ?? 0))}
    />
  );
}
