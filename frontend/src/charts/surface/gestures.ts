/** Panning and zooming by wheel, drag, pinch and keys. */

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity } from "d3-zoom";
import type { TimeWindow } from "./window";

interface Options {
  window: TimeWindow;
  scroller: HTMLElement;
  /** A chart of many rows leaves the plain wheel to scroll them, and zooms with Ctrl. */
  wheelScrolls: boolean;
  /** True while something on the chart, rather than the chart, is being dragged. */
  isDragging: () => boolean;
}

const isSideways = (event: WheelEvent) => event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);

/** Several charts share one window, so each applies only the change in its own transform. Returns the undoing. */
export function followGestures(canvas: HTMLCanvasElement, options: Options): () => void {
  const { window, scroller } = options;
  let before = zoomIdentity;
  const behaviour = zoom<HTMLCanvasElement, unknown>()
    .clickDistance(4)
    .filter((event: MouseEvent) =>
      event instanceof WheelEvent
        ? !isSideways(event) && (event.ctrlKey || !options.wheelScrolls)
        : !event.button && !options.isDragging(),
    )
    .on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      const factor = transform.k / before.k;
      const shift = (transform.x - factor * before.x) / canvas.clientWidth;
      if (Math.abs(factor - 1) > 1e-9) window.zoom(factor, shift / (1 - factor));
      else if (sourceEvent) {
        window.pan(-shift);
        scroller.scrollTop -= transform.y - before.y;
      }
      before = transform;
    })
    .on("end", () => {
      before = zoomIdentity;
      select(canvas).property("__zoom", zoomIdentity);
    });
  select(canvas)
    .property("__zoom", zoomIdentity)
    .call(behaviour)
    .on("dblclick.zoom", null)
    .on("wheel.sideways", (event: WheelEvent) => {
      if (!isSideways(event)) return;
      event.preventDefault();
      window.pan((event.deltaX || event.deltaY) / canvas.clientWidth);
    });
  return () => select(canvas).on(".zoom .sideways", null);
}

export function followKey(event: KeyboardEvent, window: TimeWindow): void {
  const step = event.shiftKey ? 0.5 : 0.1;
  const act = {
    ArrowLeft: () => window.pan(-step),
    ArrowRight: () => window.pan(step),
    "+": () => window.zoom(1.5),
    "=": () => window.zoom(1.5),
    "-": () => window.zoom(1 / 1.5),
    Home: () => window.showDay(),
  }[event.key];
  if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
}
