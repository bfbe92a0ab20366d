/** Clock times are seconds from the start of the operating day, and hours go past 24. */

import { formatClock } from "../../kit";

export const MINUTE = 60;
export const HOUR = 3600;

/** Of a time that the service sent. A day has tens of thousands, and they need none of the care that typing does. */
export function seconds(clock: string): number {
  const colon = clock.indexOf(":");
  return +clock.slice(0, colon) * HOUR + +clock.slice(colon + 1, colon + 3) * MINUTE + +clock.slice(colon + 4);
}

/** The seconds appear only when there are any. */
export const shortClock = (time: number) => formatClock(time, Math.round(time) % MINUTE !== 0);

export const nearestMinute = (time: number) => Math.max(0, Math.round(time / MINUTE) * MINUTE);
export const nextMinute = (time: number) => Math.ceil(time / MINUTE) * MINUTE;

/** "+12" for a train that is twelve minutes late, and nothing under a minute. */
export const lateness = (delay: number) => (delay >= MINUTE ? `+${Math.floor(delay / MINUTE)}` : "");
