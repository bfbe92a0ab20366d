import { type Column, Empty, formatNumber, formatPercent, Panel, param, Select, setParams, Table } from "../../kit";
import { signed, t } from "./messages";
import type { Advice, Direction, Line, Order } from "./types";

interface Props {
  stages: Advice[];
  stage: Advice;
  line: Line;
  direction: Direction;
}

const shortly = (clock: string) => clock.replace(/:00$/, "");
const Changed = ({ by }: { by: number }) => <span class="metro-change muted">{by ? `(${signed(by)})` : ""}</span>;

export function AdviceTable({ stages, stage, line, direction }: Props) {
  const train = param("train");
  const orders = stage.orders.filter((order) => order.line === line.id && order.direction === direction);
  const columns: Column<Order>[] = [
    { title: t.train, cell: (order) => order.train, sort: (order) => order.train },
    {
      title: t.station,
      cell: (order) => order.station,
      sort: (order) => line.stations.indexOf(order.station),
      fill: true,
    },
    {
      title: t.dwell,
      number: true,
      sort: (order) => order.dwell_change_s,
      cell: (order) => (
        <>
          {order.dwell_s}
          <Changed by={order.dwell_change_s} />
          {order.held_s > 0 && <div class="warn small">{t.held(order.held_s)}</div>}
        </>
      ),
    },
    {
      title: t.leave,
      number: true,
      sort: (order) => order.delay_s,
      cell: (order) => (
        <>
          {order.departure}
          <Changed by={order.delay_s} />
        </>
      ),
    },
    {
      title: t.profile,
      number: true,
      sort: (order) => order.run_change_s ?? 0,
      cell: (order) => (
        <>
          {order.profile ?? <span class="muted">{t.ends}</span>}
          <Changed by={order.run_change_s ?? 0} />
        </>
      ),
    },
  ];
  return (
    <Panel
      class="grow metro-advice"
      title={`${t.advice} · ${line.id} · ${t.directions[direction]}`}
      actions={
        <Select
          inline
          label={t.stage}
          options={stages.map(({ now, until }) => ({ value: now, label: `${shortly(now)}–${shortly(until)}` }))}
          value={stage.now}
          onChange={(value) => setParams({ stage: value })}
        />
      }
    >
      <div class="metro-chart">
        <div class="grow">
          <Table
            label={t.advice}
            columns={columns}
            rows={orders.toSorted((a, b) => a.departure.localeCompare(b.departure))}
            rowKey={(order) => `${order.train} ${order.departure}`}
            selected={(order) => order.train === train}
            onSelect={(order) => setParams({ train: order.train === train ? null : order.train })}
            empty={<Empty title={t.noOrders} hint={t.chooseAnother} />}
          />
        </div>
        <div class="metro-foot muted small">
          <div>{t.profileNote}</div>
          {stage.gap != null && t.gap(formatPercent(stage.gap, 1), formatNumber(stage.seconds, 1))}
        </div>
      </div>
    </Panel>
  );
}
