import { Badge, Change, type Column, formatNumber, Panel, Table } from "../../kit";
import { t } from "./messages";
import type { MetroResult } from "./types";

const ROWS = ["deviation_s", "timetable_deviation_s", "waiting_s", "left_behind", "energy_kwh"] as const;
type Row = (typeof ROWS)[number];

export function Comparison({ result }: { result: MetroResult }) {
  const [, rule, optimised] = result.runs;
  const columns: Column<Row>[] = [
    { title: t.figure, cell: (row) => t.figures[row], fill: true },
    ...result.runs.map(({ strategy, figures }) => ({
      title: t.strategies[strategy],
      number: true,
      cell: (row: Row) => formatNumber(figures[row], row.endsWith("_s") ? 1 : 0),
    })),
  ];
  if (rule && optimised) {
    const cell = (row: Row) => <Change from={rule.figures[row]} to={optimised.figures[row]} better="lower" />;
    columns.push({ title: t.againstRule, number: true, cell });
  }
  return (
    <Panel
      class="metro-figures"
      title={rule ? t.comparison : t.forecast}
      actions={
        <>
          {result.disturbances != null && <span class="muted small">{t.disturbances(result.disturbances)}</span>}
          {result.synthetic_demand && <Badge tone="warn">{t.synthetic}</Badge>}
        </>
      }
    >
      <Table label={rule ? t.comparison : t.forecast} columns={columns} rows={ROWS} rowKey={(row) => row} />
    </Panel>
  );
}
