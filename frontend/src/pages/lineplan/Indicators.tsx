import { Change, type Column, formatNumber, formatPercent, Table } from "../../kit";
import { t } from "./messages";
import type { FigureName, Named } from "./types";

type Figure = [name: FigureName, digits: number, better?: "lower" | "higher"];

const FIGURES: Figure[] = [
  ["objective", 4, "lower"],
  ["profit", 0, "higher"],
  ["passenger_hours", 0, "lower"],
  ["load_spread", 3, "lower"],
  ["paper_balance", 3],
  ["carried", 0, "higher"],
  ["changing", 0, "lower"],
  ["passenger_km", 0],
  ["seat_km", 0],
  ["empty_seat_km", 0, "lower"],
  ["load_factor", 1, "higher"],
  ["trains", 0],
  ["mean_train_km", 1],
  ["train_hours", 1],
  ["intermediate_stops", 0],
  ["stopping_patterns", 0],
  ["nonstop_trains", 0],
];

export function Indicators({ plans }: { plans: Named[] }) {
  const values = plans.map(({ plan }) => ({ ...plan.scores, ...plan.indicators }));
  const columns: Column<Figure>[] = [
    { title: t.figure, cell: ([name]) => <span title={t.meanings[name]}>{t.names[name]}</span> },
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
      cell: ([name, , better]) => <Change from={before[name]} to={after[name]} better={better} />,
    });
  }
  return <Table label={t.figures} columns={columns} rows={FIGURES} rowKey={([name]) => name} />;
}
