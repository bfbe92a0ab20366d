import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, type Column, common, Failed, type Loaded, Loading, ProblemNotice, Table, useLoad } from "../kit";
import { body } from "./client";

interface Listing<Item> {
  items: Item[];
  next: number | null;
}

type Call<Item> = Promise<{ data?: Listing<Item>; error?: unknown; response: Response }>;
export type Paged<Item> = Loaded<Listing<Item>> & { more: () => void };

/** A list, newest first, that grows page by page. With `refreshMs` it keeps itself current while in sight. */
export function usePaged<Item>(
  page: (query: { before?: number }) => Call<Item>,
  inputs: readonly unknown[],
  refreshMs?: number,
): Paged<Item> {
  const [pages, setPages] = useState(1);
  const loaded = useLoad(async () => {
    const listing = await body(page({}));
    for (let count = 1; count < pages && listing.next; count++) {
      const older = await body(page({ before: listing.next }));
      Object.assign(listing, { items: [...listing.items, ...older.items], next: older.next });
    }
    return listing;
  }, inputs);

  useEffect(() => {
    if (!refreshMs || loaded.loading) return;
    const timer = setInterval(() => document.hidden || loaded.reload(), refreshMs);
    return () => clearInterval(timer);
  }, [refreshMs, loaded.loading, loaded.reload]);

  function more() {
    setPages(pages + 1);
    loaded.reload();
  }
  return { ...loaded, more };
}

interface Props<Item> {
  list: Paged<Item>;
  label: string;
  columns: readonly Column<Item>[];
  rowKey: (item: Item) => string | number;
  empty: ComponentChildren;
  onSelect?: (item: Item) => void;
  selected?: (item: Item) => boolean;
}

export function PagedTable<Item>({ list, ...table }: Props<Item>) {
  if (!list.value) return list.error ? <Failed error={list.error} retry={list.reload} /> : <Loading />;
  const footer = list.value.next && (
    <div class="padded">
      <Button onClick={list.more}>{common.more}</Button>
    </div>
  );
  return (
    <>
      <ProblemNotice error={list.error} />
      <Table {...table} rows={list.value.items} footer={footer} />
    </>
  );
}
