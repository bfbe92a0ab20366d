import { computed, type Signal, signal } from "@preact/signals";
import { HOUR, MINUTE } from "../model/clock";
import type { Span } from "../model/railway";

const NARROWEST = 15 * MINUTE;
const ROUGH = 30 * MINUTE;
/** Room after the timetable's last arrival, for trains that run hours late. */
const LATE_RUNNING = 12 * HOUR;

/** The stretch of time that every chart shows. */
export class TimeWindow {
  readonly span: Signal<Span>;
  /** So much of the day that the diagram should show its whole line too. */
  readonly isOverview = computed(() => this.span.value.end - this.span.value.start > 8 * HOUR);
  /** The span, rounded outwards, for what need not follow every frame. */
  readonly roughStart = computed(() => Math.floor(this.span.value.start / ROUGH) * ROUGH);
  readonly roughEnd = computed(() => Math.ceil(this.span.value.end / ROUGH) * ROUGH);

  constructor(
    private readonly day: Span,
    first: Span = day,
  ) {
    this.span = signal(first);
    this.show(first);
  }

  private get width(): number {
    return this.span.peek().end - this.span.peek().start;
  }

  private allowed(width: number): number {
    return Math.min(Math.max(width, NARROWEST), Math.max(24 * HOUR, this.day.end - this.day.start + 2 * HOUR));
  }

  show(wanted: Span): void {
    const width = this.allowed(wanted.end - wanted.start);
    const start = Math.max(0, Math.min(wanted.start, Math.max(24 * HOUR, this.day.end) + LATE_RUNNING - width));
    this.span.value = { start, end: start + width };
  }

  showDay(): void {
    this.show({ start: this.day.start - 15 * MINUTE, end: this.day.end + 15 * MINUTE });
  }

  /** By a share of the window's width. */
  pan(share: number): void {
    this.put(this.span.peek().start, -share);
  }

  /** The time at `share` of the width stays where it is. */
  zoom(factor: number, share = 0.5): void {
    this.put(this.span.peek().start + share * this.width, share, this.allowed(this.width / factor));
  }

  /** Puts a time at a share of the width. */
  put(time: number, share: number, width = this.width): void {
    this.show({ start: time - share * width, end: time + (1 - share) * width });
  }

  /** Moves, and widens, only if that is needed to bring all of `wanted` into sight. */
  reveal(wanted: Span): void {
    const { start, end } = this.span.peek();
    if (wanted.start >= start && wanted.end <= end) return;
    this.put((wanted.start + wanted.end) / 2, 0.5, Math.max(this.width, (wanted.end - wanted.start) * 1.2));
  }
}
