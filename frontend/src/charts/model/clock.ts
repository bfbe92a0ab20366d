/** Clock times are seconds from the start of the operating day, and hours go past 24. */

export const MINUTE = 60;
export const HOUR = 3600;

export function parseClock(text: string): number {
  const [hours, minutes, seconds] = text.split(":");
  return Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds ?? 0);
}

/** What a person types: 9:30, 09:30:15, 930 or 0930, with a Chinese colon or a dot too. */
export function readClock(text: string): number | null {
  const typed = text.normalize("NFKC").trim();
  const match = /^(\d{1,3})[:.]([0-5]\d)(?::([0-5]\d))?$/.exec(typed) ?? /^(\d{1,2})([0-5]\d)$/.exec(typed);
  return match ? parseClock(`${match[1]}:${match[2]}:${match[3] ?? 0}`) : null;
}

const twoDigits = (value: number) => String(Math.floor(value)).padStart(2, "0");

export function hoursAndMinutes(time: number): string {
  return `${twoDigits(time / HOUR)}:${twoDigits((time / MINUTE) % 60)}`;
}

export function fullClock(time: number): string {
  return `${hoursAndMinutes(time)}:${twoDigits(time % MINUTE)}`;
}

/** The seconds appear only when there are any. */
export function shortClock(time: number): string {
  return Math.floor(time) % MINUTE ? fullClock(time) : hoursAndMinutes(time);
}

export const nearestMinute = (time: number) => Math.max(0, Math.round(time / MINUTE) * MINUTE);
export const nextMinute = (time: number) => Math.ceil(time / MINUTE) * MINUTE;

/** "+12" for a train that is twelve minutes late, and nothing under a minute. */
export function lateness(seconds: number): string {
  return seconds >= MINUTE ? `+${Math.floor(seconds / MINUTE)}` : "";
}
