import { useSignal, useSignalEffect } from "@preact/signals";
import { scaleLinear } from "d3-scale";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useCanvas, useSize } from "../../kit";
import "../charts.css";
import { t } from "../messages";
import { paintAxis, paintGrid, paintNow } from "./axis";
import { AXIS, type Drag, type Frame, type Point, type Target, type View } from "./frame";
import { followGestures, followKey } from "./gestures";
import { type Row, RowNames, type Tip, Tooltip } from "./overlays";
import type { TimeWindow } from "./window";

interface Props {
  label: string;
  box: RefObject<HTMLDivElement | null>;
  window: TimeWindow;
  now?: number;
  rows: readonly Row[];
  rowsHeight: number;
  wheelScrolls?: boolean;
  /** The rows scroll, if they must, to bring `y` into sight whenever `when` changes. */
  reveal: { y?: number; when: unknown };
  /** A new height is the same rows further apart, so what is in the middle stays there. */
  stretches?: boolean;
  /** Called on every frame: signals that it reads draw the chart again without a render. */
  paint: (frame: Frame) => void;
  /** Reads the signals that `paint` depends on. */
  watch?: () => unknown;
  targetAt: (point: Point) => Target | null;
  onHover?: (target: Target | null) => void;
  onPick?: (target: Target | null) => void;
}

const STILL_MS = 120;

/** The box of a chart, and the height that it has for rows. */
export function useChartBox() {
  const box = useRef<HTMLDivElement>(null);
  return { box, room: Math.max(0, useSize(box).height - AXIS) };
}

/** What all charts share: named rows that scroll, a time axis that pans and zooms, and things to point at and drag. */
export function Surface(props: Props) {
  const { box, window, now, reveal, wheelScrolls = false } = props;
  const room = useSize(box).height;
  const scroller = useRef<HTMLDivElement>(null);
  const drag = useRef<{ moves: Drag; from: Point; moved: boolean } | null>(null);
  const dropped = useRef(false);
  const movedAt = useRef(0);
  const stillTimer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const tip = useSignal<Tip | null>(null);
  const [scrolled, setScrolled] = useState(0);

  function viewOf(width: number): View {
    const [span, top] = [window.span.peek(), Math.round(scroller.current?.scrollTop ?? 0)];
    const x = scaleLinear([span.start, span.end], [0, width]);
    return { x, span, pxPerSecond: width / (span.end - span.start), width, top, bottom: top + room - AXIS };
  }

  function whenStill(): boolean {
    const isStill = performance.now() - movedAt.current >= STILL_MS;
    if (!isStill) stillTimer.current = setTimeout(canvas.redraw, STILL_MS);
    return isStill;
  }

  const canvas = useCanvas(
    (context, { width }, colours) => {
      const named = { late: colours.series(1), changed: colours.series(3), cancelled: colours.series(4) };
      const frame = { ...viewOf(width), context, colours: { ...colours, ...named }, whenStill };
      context.save();
      context.translate(0, AXIS - frame.top);
      paintGrid(frame, now);
      if (now !== undefined) paintNow(frame, now);
      props.paint(frame);
      context.restore();
      paintAxis(frame, now);
      context.canvas.dataset.window = `${frame.span.start} ${frame.span.end}`;
    },
    [props, scrolled],
  );
  useSignalEffect(() => {
    props.watch?.();
    canvas.redraw();
  });
  useLayoutEffect(() => {
    if (!canvas.ref.current || !scroller.current) return;
    const options = { window, wheelScrolls, scroller: scroller.current, isDragging: () => drag.current !== null };
    const stops = [
      followGestures(canvas.ref.current, options),
      window.span.subscribe(() => {
        tip.value = null;
        movedAt.current = performance.now();
        clearTimeout(stillTimer.current);
        canvas.redraw();
      }),
    ];
    return () => {
      for (const stop of stops) stop();
    };
  }, [window, wheelScrolls]);
  const heightBefore = useRef(0);
  useLayoutEffect(() => {
    const half = (room - AXIS) / 2;
    if (props.stretches && heightBefore.current) {
      scroller.current?.scrollTo({ top: ((scrolled + half) * props.rowsHeight) / heightBefore.current - half });
    }
    heightBefore.current = room ? props.rowsHeight : 0;
  }, [props.rowsHeight, room > 0]);
  useLayoutEffect(() => {
    const { top, bottom } = viewOf(1);
    if (
      reveal.y !== undefined &&
      room &&
      (reveal.y < top + 12 || reveal.y > bottom - (props.stretches ? Math.min(110, room / 3) : 12))
    ) {
      scroller.current?.scrollTo({ top: reveal.y - (bottom - top) / 2 });
    }
  }, [reveal.when, room > 0]);

  function pointOf(event: MouseEvent): Point {
    const { left, top, width } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const [view, x] = [viewOf(width), event.clientX - left];
    return { x, y: event.clientY - top - AXIS + view.top, time: view.x.invert(x), view, shift: event.shiftKey };
  }

  function hover(event: PointerEvent, target: Target | null): void {
    (event.currentTarget as HTMLElement).style.cursor = target?.cursor ?? (target?.train ? "pointer" : "");
    tip.value = target?.tip ? { lines: target.tip, x: event.clientX, y: event.clientY } : null;
    props.onHover?.(target);
  }

  function onPointerDown(event: PointerEvent): void {
    const from = pointOf(event);
    const moves = event.button ? undefined : props.targetAt(from)?.drag?.();
    scroller.current?.focus({ preventScroll: true, focusVisible: false } as FocusOptions);
    dropped.current = false;
    if (!moves) return;
    drag.current = { moves, from, moved: false };
    canvas.ref.current?.setPointerCapture(event.pointerId);
    tip.value = null;
  }

  function onPointerMove(event: PointerEvent): void {
    const [point, held] = [pointOf(event), drag.current];
    if (held) {
      held.moved ||= Math.hypot(point.x - held.from.x, point.y - held.from.y) > 3;
      if (held.moved) held.moves.move(point);
    } else if (!event.buttons) hover(event, props.targetAt(point));
  }

  function endDrag(point: Point | null): void {
    const held = drag.current;
    if (!held) return;
    drag.current = null;
    dropped.current = held.moved;
    held.moves.end(held.moved ? point : null);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Escape" && drag.current) {
      event.stopPropagation();
      endDrag(null);
    } else followKey(event, window);
  }

  return (
    <div class="chart" ref={box}>
      <section
        class="chart-scroll"
        ref={scroller}
        tabIndex={0}
        aria-label={props.label}
        aria-description={t.keys}
        onKeyDown={onKeyDown}
        onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}
      >
        <RowNames rows={props.rows} height={props.rowsHeight} top={scrolled} room={room} />
        <canvas
          ref={canvas.ref}
          style={{ height: `${room}px` }}
          onPointerDown={onPointerDown}
          onPointerMove={onPointerMove}
          onPointerUp={(event) => endDrag(pointOf(event))}
          onPointerCancel={() => endDrag(null)}
          onPointerLeave={(event) => hover(event, null)}
          onClick={(event) => dropped.current || props.onPick?.(props.targetAt(pointOf(event)))}
        />
      </section>
      <Tooltip tip={tip} />
    </div>
  );
}
