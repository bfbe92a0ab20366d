import { type Column, Empty, Table } from "../../../kit";
import { show } from "../state/choice";
import type { Desk } from "../state/desk";
import { t } from "../words/desk";
import { type AllFigures, FIGURES, planName } from "../words/plans";

interface Entry {
  name: string;
  figures: AllFigures;
  chosen: boolean;
  /** A what-if answers another question, so it cannot be the best. */
  competes: boolean;
  pick: () => void;
}

/** The options side by side, with the best of each column in bold. */
export function Compare({ desk }: { desk: Desk }) {
  const { shown, whatIf } = desk;
  const edited = shown.edits.length > 0 && shown.figures;
  const entries = [...desk.options, ...(whatIf?.options.slice(0, 1) ?? [])].map(
    (version): Entry => ({
      name: planName(version),
      figures: { ...version.figures, changed_trains: version.changed_trains },
      chosen: version.id === shown.version?.id && !edited,
      competes: !version.what_if,
      pick: () => (version.what_if ? show.whatIf() : show.option(version.option)),
    }),
  );
  if (edited) {
    entries.push({
      name: t.withYourEdits,
      figures: edited,
      chosen: true,
      competes: !shown.conflicts.length,
      pick() {},
    });
  }
  const rivals = entries.filter(({ competes }) => competes);
  const columns = FIGURES.map(({ key, value, text }): Column<Entry> => {
    const values = rivals.map(({ figures }) => value(figures));
    const best = new Set(values).size > 1 ? Math.min(...values) : undefined;
    return {
      title: t.figures[key],
      number: true,
      cell: ({ figures, competes }) =>
        competes && value(figures) === best ? <strong class="good">{text(figures)}</strong> : text(figures),
    };
  });
  return (
    <div class="desk-compare">
      <Table
        label={t.tabs.compare}
        columns={[{ title: t.plan, cell: ({ name }) => <span class="nowrap">{name}</span> }, ...columns]}
        rows={entries}
        rowKey={({ name }) => name}
        selected={({ chosen }) => chosen}
        onSelect={({ pick }) => pick()}
        empty={<Empty title={t.nothingToCompare} hint={t.nothingToCompareHint} />}
      />
    </div>
  );
}
