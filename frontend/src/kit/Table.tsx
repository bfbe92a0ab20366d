import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  /** Set to the right, as figures are. */
  number?: boolean;
  /** Takes the width that the others leave, and breaks long words. */
  fill?: boolean;
  /** Makes the heading a button that sorts by this. */
  sort?: (row: Row) => number | string;
  /** For a column of buttons, whose title only a screen reader needs. */
  hideTitle?: boolean;
}

interface Props<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  rowKey: (row: Row, index: number) => string | number;
  onSelect?: (row: Row) => void;
  selected?: (row: Row) => boolean;
  /** Shown in place of a table with no rows. */
  empty?: ComponentChildren;
  footer?: ComponentChildren;
}

const classOf = ({ number, fill }: { number?: boolean; fill?: boolean }) =>
  number ? "number" : fill ? "fill" : undefined;
const collator = new Intl.Collator(undefined, { numeric: true });
const compare = (a: number | string, b: number | string) =>
  typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));

export function Table<Row>({ label, columns, rows, rowKey, onSelect, selected, empty, footer }: Props<Row>) {
  const [order, setOrder] = useState<{ column: number; sign: 1 | -1 }>();
  if (!rows.length && empty) return empty;
  const by = order && columns[order.column]?.sort;
  const sorted = by ? rows.toSorted((a, b) => order.sign * compare(by(a), by(b))) : rows;

  function onKey(event: KeyboardEvent, row: Row) {
    const line = event.currentTarget as HTMLElement;
    if (event.target !== line) return;
    if (event.key === "Enter" || event.key === " ") onSelect?.(row);
    else if (event.key === "ArrowDown") (line.nextElementSibling as HTMLElement | null)?.focus();
    else if (event.key === "ArrowUp") (line.previousElementSibling as HTMLElement | null)?.focus();
    else return;
    event.preventDefault();
  }

  function heading(column: Column<Row>, index: number) {
    const sign = order?.column === index ? order.sign : 0;
    const title = <span class={column.hideTitle ? "visually-hidden" : undefined}>{column.title}</span>;
    return (
      <th
        key={index}
        scope="col"
        class={classOf(column)}
        aria-sort={sign ? (sign > 0 ? "ascending" : "descending") : undefined}
      >
        {column.sort ? (
          <button type="button" onClick={() => setOrder({ column: index, sign: sign > 0 ? -1 : 1 })}>
            {title}
            {sign !== 0 && <span aria-hidden="true">{sign > 0 ? " ↑" : " ↓"}</span>}
          </button>
        ) : (
          title
        )}
      </th>
    );
  }

  // Tab stops once in the table, and the arrow keys go from row to row.
  const tabStop = Math.max(0, selected ? sorted.findIndex(selected) : 0);
  return (
    <div class="table-scroll" tabIndex={onSelect ? undefined : 0}>
      <table class="table" aria-label={label}>
        <thead>
          <tr>{columns.map(heading)}</tr>
        </thead>
        <tbody>
          {sorted.map((row, index) => (
            <tr
              key={rowKey(row, index)}
              tabIndex={onSelect && (index === tabStop ? 0 : -1)}
              aria-current={selected?.(row) || undefined}
              onClick={onSelect && (() => onSelect(row))}
              onKeyDown={onSelect && ((event) => onKey(event, row))}
            >
              {columns.map((column, place) => (
                <td key={place} class={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {footer}
    </div>
  );
}
