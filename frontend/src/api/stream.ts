import { computed, signal } from "@preact/signals";
import { createParser } from "eventsource-parser";
import { useEffect, useState } from "preact/hooks";
import type { Problem } from "../kit";
import { refusal } from "./client";

/** The service sends something at least every 5 s, so this is two missed heartbeats. */
const SILENCE_MS = 12_000;
const RETRY_MS = [200, 1000, 2000, 3000];

const lostStreams = signal<{ since: Date }[]>([]);

/** When the service was last heard, while any stream on the page is cut off from it. */
export const lostSince = computed(() => lostStreams.value[0]?.since);

export interface Stream<T> {
  /** The latest snapshot, which may be out of date while `lost`. */
  value?: T;
  lost: boolean;
  /** A refusal that trying again would not mend, such as 404. */
  error?: Problem;
}

/**
 * The latest of the whole snapshots that a server-sent event stream carries, reconnecting for as long as it takes.
 * `isLast` marks a snapshot after which nothing more will come.
 */
export function useStream<T>(url: string | undefined, event: string, isLast?: (value: T) => boolean): Stream<T> {
  const [state, setState] = useState<Stream<T> & { url?: string }>({ lost: false });

  useEffect(() => {
    if (!url) return;
    let abort = new AbortController();
    const update = (change: Partial<Stream<T>>) =>
      setState((old) => ({ lost: false, ...(old.url === url && old), ...change, url }));
    // A browser has six connections to a host, and a few hidden tabs with open streams would use them all up.
    function followWhileVisible() {
      abort.abort();
      abort = new AbortController();
      if (!document.hidden) void follow({ url: url as string, event, isLast, update }, abort.signal);
    }
    followWhileVisible();
    document.addEventListener("visibilitychange", followWhileVisible);
    return () => {
      document.removeEventListener("visibilitychange", followWhileVisible);
      abort.abort();
    };
  }, [url, event]);

  return state.url === url ? state : { lost: false };
}

interface Subscription<T> {
  url: string;
  event: string;
  isLast?: (value: T) => boolean;
  update: (change: Partial<Stream<T>>) => void;
}

async function follow<T>({ url, event, isLast, update }: Subscription<T>, stop: AbortSignal): Promise<void> {
  const heard = { since: new Date() };
  const unlist = () => {
    lostStreams.value = lostStreams.value.filter((other) => other !== heard);
  };
  stop.addEventListener("abort", unlist);
  let finished = false;
  let failures = 0;

  function receive(name: string, data: string) {
    if (name !== event || stop.aborted) return;
    const value = JSON.parse(data) as T;
    failures = 0;
    finished = isLast?.(value) ?? false;
    unlist();
    update({ value, lost: false, error: undefined });
  }

  while (!stop.aborted) {
    const error = await listen(url, stop, receive, () => {
      heard.since = new Date();
    });
    if (stop.aborted || finished) return;
    if (error) {
      unlist();
      update({ error, lost: false });
      return;
    }
    // Proxies end long requests as a matter of course, so one clean break is not yet a loss.
    if (failures > 0 || Date.now() - heard.since.getTime() >= SILENCE_MS) {
      if (!lostStreams.value.includes(heard)) lostStreams.value = [...lostStreams.value, heard];
      update({ lost: true });
    }
    await new Promise((wake) => setTimeout(wake, RETRY_MS[failures] ?? RETRY_MS.at(-1)));
    failures += 1;
  }
}

/** Reads one connection until it ends, breaks or falls silent. Gives the refusal if there is no use in another. */
async function listen(
  url: string,
  stop: AbortSignal,
  receive: (event: string, data: string) => void,
  onLife: () => void,
): Promise<Problem | undefined> {
  const silence = new AbortController();
  let watchdog = setTimeout(() => silence.abort(), SILENCE_MS);
  try {
    const signal = AbortSignal.any([stop, silence.signal]);
    const response = await fetch(url, { signal, cache: "no-store", headers: { Accept: "text/event-stream" } });
    if (response.status >= 500 || response.status === 429) return;
    if (!response.ok || !response.body) return refusal(response, await response.json().catch(() => undefined));
    const parser = createParser({ onEvent: ({ event, data }) => receive(event ?? "message", data) });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => silence.abort(), SILENCE_MS);
      onLife();
      parser.feed(chunk.value);
    }
  } catch {
    // However the connection broke, the cure is another one.
  } finally {
    clearTimeout(watchdog);
    silence.abort();
  }
}
