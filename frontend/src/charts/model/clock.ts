/** Clock times are seconds from the start of the operating day, and hours go past 24. */

import { formatClock, parseClock } from "../../kit";

export const MINUTE = 60;
export const HOUR = 3600;

/** Of a time that the service sent. */
export const seconds = (clock: string) => parseClock(clock) ?? 0;

/** The seconds appear only when there are any. */
export const shortClock = (time: number) => formatClock(time, Math.round(time) % MINUTE !== 0);

export const nearestMinute = (time: number) => Math.max(0, Math.round(time / MINUTE) * MINUTE);
export const nextMinute = (time: number) => Math.ceil(time / MINUTE) * MINUTE;

/** "+12" for a train that is twelve minutes late, and nothing under a minute. */
export const lateness = (delay: number) => (delay >= MINUTE ? `+${Math.floor(delay / MINUTE)}` : "");
