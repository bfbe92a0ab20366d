import { computed, signal } from "@preact/signals";

export type Query = Record<string, string | number | null | undefined>;

const address = signal(location.hash);
/** Browsers limit how often the address may be rewritten, and panning would rewrite it on every frame. */
const WRITE_DELAY_MS = 120;
let pendingWrite: number | undefined;

export const route = computed(() => {
  const [, page = "", search = ""] = /^#?\/?([^?]*)\??(.*)$/.exec(address.value) ?? [];
  return { page, query: new URLSearchParams(search) };
});

addEventListener("hashchange", () => {
  clearTimeout(pendingWrite);
  pendingWrite = undefined;
  address.value = location.hash;
});
addEventListener("beforeunload", flush);
addEventListener("pointerdown", flush);

function flush(): void {
  if (pendingWrite === undefined) return;
  clearTimeout(pendingWrite);
  pendingWrite = undefined;
  history.replaceState(null, "", address.peek());
}

export function href(page: string, query: Query = {}): string {
  const filled = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const search = new URLSearchParams(filled.map(([name, value]) => [name, String(value)])).toString();
  return `#/${page}${search && `?${search}`}`;
}

export function navigate(page: string, query: Query = {}, { replace = false } = {}): void {
  flush();
  address.value = href(page, query);
  history[replace ? "replaceState" : "pushState"](null, "", address.peek());
}

/** One value of the view's state. Reading it while rendering subscribes the component to the address. */
export function param(name: string): string | undefined {
  return route.value.query.get(name) ?? undefined;
}

/** A value that must be one of a few, such as a tab; anything else in the address gives the first. */
export function choiceParam<T extends string>(name: string, choices: readonly [T, ...T[]]): T {
  return choices.find((choice) => choice === param(name)) ?? choices[0];
}

/** Changes some of the view's state; null removes a value. With `push`, the Back button undoes the change. */
export function setParams(changes: Query, { push = false } = {}): void {
  const { page, query } = route.peek();
  const merged = { ...Object.fromEntries(query), ...changes };
  if (push) {
    navigate(page, merged);
    return;
  }
  address.value = href(page, merged);
  pendingWrite ??= window.setTimeout(flush, WRITE_DELAY_MS);
}

/** The id of a stored thing; anything else in the address gives undefined. */
export function idParam(name: string): number | undefined {
  const text = param(name) ?? "";
  return /^[1-9]\d{0,14}$/.test(text) ? Number(text) : undefined;
}
