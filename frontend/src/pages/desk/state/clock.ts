import { useEffect, useMemo, useState } from "preact/hooks";
import { seconds } from "../../../charts/model/clock";
import type { Day } from "../service";

/** The day's time in steps of `step` seconds. It runs on from the service's last word, not from this computer's clock. */
export function useNow({ now, running }: Day["clock"], step: number): number {
  const heard = useMemo(() => performance.now(), [now, running]);
  const read = () => seconds(now) + (running ? (performance.now() - heard) / 1000 : 0);
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick(Math.floor(read() / step)), 250);
    return () => clearInterval(timer);
  }, [heard]);
  return Math.max(seconds(now), Math.floor(read() / step) * step);
}
