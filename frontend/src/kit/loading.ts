import { useCallback, useEffect, useMemo, useState } from "preact/hooks";

export interface Loaded<T> {
  value: T | undefined;
  error: unknown;
  loading: boolean;
  /** Loads again. The old value stays meanwhile, and also if that fails. */
  reload: () => void;
}

/** Loads whenever `inputs` change. A value that was loaded for other inputs is never returned. */
export function useLoad<T>(load: (signal: AbortSignal) => Promise<T> | T, inputs: readonly unknown[]): Loaded<T> {
  const subject = useMemo(() => ({}), inputs);
  const [round, setRound] = useState(0);
  const [outcome, setOutcome] = useState<{ subject: object; round: number; value?: T; error?: unknown }>();

  useEffect(() => {
    const abort = new AbortController();
    const settle = (result: { value?: T; error?: unknown }) => {
      if (!abort.signal.aborted)
        setOutcome((old) => ({ value: old?.subject === subject ? old.value : undefined, subject, round, ...result }));
    };
    (async () => load(abort.signal))().then(
      (value) => settle({ value }),
      (error) => settle({ error }),
    );
    return () => abort.abort();
  }, [subject, round]);

  const reload = useCallback(() => setRound((count) => count + 1), []);
  const current = outcome?.subject === subject ? outcome : undefined;
  const loading = current?.round !== round;
  return { value: current?.value, error: current?.error, loading, reload };
}

/** Something that the user sets off: `run` never throws, and leaves the refusal in `error`. */
export function useAction<Arguments extends unknown[]>(act: (...values: Arguments) => unknown) {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  async function run(...values: Arguments): Promise<void> {
    setState({ busy: true });
    try {
      await act(...values);
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error });
    }
  }
  return { run, busy: state.busy, error: state.error, clear: () => setState(({ busy }) => ({ busy })) };
}

/** Renders the component again at this interval, or never if there is none. */
export function useTick(intervalMs: number | undefined): void {
  const [, setTick] = useState(0);
  useEffect(() => {
    if (!intervalMs) return;
    const timer = setInterval(() => setTick(Date.now()), intervalMs);
    return () => clearInterval(timer);
  }, [intervalMs]);
}
