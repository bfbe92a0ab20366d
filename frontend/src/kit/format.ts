import { common } from "./messages";
import { locale } from "./preferences";

const two = (value: number) => String(value).padStart(2, "0");

/** Seconds from the start of the operating day as HH:MM or HH:MM:SS. Hours go past 24. */
export function formatClock(time: number, withSeconds = false): string {
  const whole = Math.abs(Math.round(time));
  const minute = `${time < 0 ? "-" : ""}${two(Math.floor(whole / 3600))}:${two(Math.floor(whole / 60) % 60)}`;
  return withSeconds ? `${minute}:${two(whole % 60)}` : minute;
}

/** Seconds from 9:05, 09:05:30 or 0905, also in the full-width forms of a Chinese keyboard; else undefined. */
export function parseClock(text: string): number | undefined {
  const match = /^(\d{1,3}):?([0-5]\d)(?::([0-5]\d))?$/.exec(text.normalize("NFKC").trim());
  return match ? Number(match[1]) * 3600 + Number(match[2]) * 60 + Number(match[3] ?? 0) : undefined;
}

/** A length of time in its two largest units: "45 s", "3 min 20 s", "1 h 5 min". */
export function formatDuration(seconds: number): string {
  const whole = Math.round(Math.abs(seconds));
  const minutes = Math.round(whole / 60);
  const parts: [number, string][] =
    whole < 3600
      ? [
          [Math.floor(whole / 60), common.minutes],
          [whole % 60, common.seconds],
        ]
      : [
          [Math.floor(minutes / 60), common.hours],
          [minutes % 60, common.minutes],
        ];
  const text = parts.flatMap(([amount, unit]) => (amount ? [`${amount} ${unit}`] : [])).join(" ");
  return text ? `${seconds < 0 ? "−" : ""}${text}` : `0 ${common.seconds}`;
}

export function formatNumber(value: number, digits = 0): string {
  const rounded = Number(value.toFixed(digits)) || 0;
  return rounded.toLocaleString(locale(), { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** A share of one as a percentage. */
export const formatPercent = (share: number, digits = 0) => `${formatNumber(share * 100, digits)}%`;

export const formatDate = (date: Date) => `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;

/** An ISO instant in the browser's time zone, in the one order that both languages read alike. */
export function formatInstant(iso: string): string {
  const date = new Date(iso);
  return `${formatDate(date)} ${two(date.getHours())}:${two(date.getMinutes())}:${two(date.getSeconds())}`;
}
