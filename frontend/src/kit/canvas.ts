import type { RefObject } from "preact";
import { useCallback, useLayoutEffect, useRef, useState } from "preact/hooks";
import { language, type Theme, theme } from "./preferences";

export interface Size {
  width: number;
  height: number;
}

function readPalette() {
  const style = getComputedStyle(document.documentElement);
  const token = (name: string) => style.getPropertyValue(`--${name}`).trim();
  return {
    font: token("font"),
    surface: token("surface"),
    surface2: token("surface-2"),
    border: token("border"),
    text: token("text"),
    muted: token("muted"),
    faint: token("faint"),
    grid: token("grid"),
    gridStrong: token("grid-strong"),
    accent: token("accent"),
    accentSoft: token("accent-soft"),
    good: token("good"),
    goodSoft: token("good-soft"),
    warn: token("warn"),
    warnSoft: token("warn-soft"),
    bad: token("bad"),
    badSoft: token("bad-soft"),
    series: (index: number) => token(`series-${(index % 6) + 1}`),
  };
}

export type Palette = ReturnType<typeof readPalette>;
const palettes: Partial<Record<Theme, Palette>> = {};

/** The current theme's tokens as plain colours, for canvas. SVG can use `var(--name)` itself. */
export function palette(): Palette {
  palettes[theme.value] ??= readPalette();
  return palettes[theme.value] as Palette;
}

/** The size in CSS pixels of an element that is there from the component's first render. */
export function useSize(ref: RefObject<Element | null>): Size {
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = () => {
      const { clientWidth: width, clientHeight: height } = element;
      setSize((old) => (old.width === width && old.height === height ? old : { width, height }));
    };
    measure();
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    return () => observer.disconnect();
  }, [ref]);
  return size;
}

export type Draw = (context: CanvasRenderingContext2D, size: Size, colours: Palette) => void;

/**
 * A sharp canvas, cleared and drawn in CSS pixels whenever `inputs`, its size, the theme or the language change.
 * Put it in a `.canvas-box`. `redraw` draws on the next frame without a render, as for panning.
 */
export function useCanvas(draw: Draw, inputs: readonly unknown[]) {
  const ref = useRef<HTMLCanvasElement>(null);
  const size = useSize(ref);
  const latest = useRef({ draw, size });
  latest.current = { draw, size };
  const frame = useRef(0);

  const redraw = useCallback(() => {
    frame.current ||= requestAnimationFrame(() => {
      frame.current = 0;
      if (ref.current) paint(ref.current, latest.current.size, latest.current.draw);
    });
  }, []);

  useLayoutEffect(redraw, [redraw, size, theme.value, language.value, ...inputs]);
  return { ref, size, redraw };
}

function paint(canvas: HTMLCanvasElement, size: Size, draw: Draw): void {
  const context = canvas.getContext("2d");
  if (!context || !size.width || !size.height) return;
  const [width, height] = [Math.round(size.width * devicePixelRatio), Math.round(size.height * devicePixelRatio)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  const colours = palette();
  context.font = `11px ${colours.font}`;
  draw(context, size, colours);
}
