import { type Column, formatNumber, formatPercent, Panel, Table } from "../../kit";
import { t } from "./messages";
import type { FigureName, Named } from "./types";

/** `good` is the sign of a change for the better, where there is one. */
type Figure = [name: FigureName, digits: number, good?: 1 | -1];

const FIGURES: Figure[] = [
  ["objective", 4, -1],
  ["profit", 0, 1],
  ["passenger_hours", 0, -1],
  ["load_spread", 3, -1],
  ["paper_balance", 3],
  ["carried", 0, 1],
  ["changing", 0, -1],
  ["passenger_km", 0],
  ["seat_km", 0],
  ["empty_seat_km", 0, -1],
  ["load_factor", 1, 1],
  ["trains", 0],
  ["mean_train_km", 1],
  ["train_hours", 1],
  ["intermediate_stops", 0],
  ["stopping_patterns", 0],
  ["nonstop_trains", 0],
];

export function Indicators({ plans, name }: { plans: Named[]; name?: string }) {
  const values = plans.map(({ plan }) => ({ ...plan.scores, ...plan.indicators }));
  const columns: Column<Figure>[] = [
    { title: t.figure, cell: ([name]) => t.names[name] },
    ...plans.map(({ key }, index) => ({
      title: t[key],
      number: true,
      cell: ([name, digits]: Figure) =>
        (name === "load_factor" ? formatPercent : formatNumber)(values[index]?.[name] ?? 0, digits),
    })),
  ];
  const [before, after] = values;
  if (before && after) {
    columns.push({
      title: t.difference,
      number: true,
      cell: ([name, , good]) => change(before[name], after[name], good),
    });
  }
  return (
    <Panel
      title={t.figures}
      class="lineplan-figures grow"
      actions={
        <span class="muted small ellipsis" title={name}>
          {name}
        </span>
      }
    >
      <Table label={t.figures} columns={columns} rows={FIGURES} rowKey={([name]) => name} />
    </Panel>
  );
}

function change(before: number, after: number, good?: number) {
  const share = (after - before) / Math.abs(before);
  if (!Number.isFinite(share) || Math.abs(share) < 0.0005) return <span class="muted">–</span>;
  const verdict = good && (Math.sign(share) === good ? "better" : "worse");
  return (
    <span data-verdict={verdict} title={verdict ? t[verdict] : undefined}>
      {`${share > 0 ? "+" : "−"}${formatPercent(Math.abs(share), Math.abs(share) < 1 ? 1 : 0)}`}
      <span class="lineplan-verdict">{verdict && (verdict === "better" ? "✓" : "!")}</span>
    </span>
  );
}
