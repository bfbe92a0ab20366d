import { scaleLinear } from "d3-scale";
import { type Frame, sameScale, type View } from "./frame";

const SPARE_WIDTH = 0.3;
const SPARE_HEIGHT_PX = 120;

/** A picture somewhat larger than the chart. Panning slides it along instead of painting every train again. */
export class Backdrop {
  private readonly canvas = document.createElement("canvas");
  private painted?: { view: View; inputs: readonly unknown[] };
  private before?: View;

  /** `inputs` are all that `paint` depends on, beside the view. */
  show(frame: Frame, inputs: readonly unknown[], paint: (frame: Frame) => void): void {
    const before = this.before;
    this.before = frame;
    const all = [...inputs, frame.colours.surface, devicePixelRatio];
    if (!this.serves(frame, all)) {
      const moved =
        before && sameScale(before, frame) && (before.span.start !== frame.span.start || before.top !== frame.top);
      if (!moved) {
        paint(frame);
        return;
      }
      this.painted = { view: this.paintAround(frame, paint), inputs: all };
    }
    const { span, top } = this.painted?.view ?? frame;
    const { context } = frame;
    const { a: density, f: down } = context.getTransform();
    context.save();
    context.resetTransform();
    context.drawImage(this.canvas, Math.round(frame.x(span.start) * density), Math.round(top * density + down));
    context.restore();
  }

  private serves(frame: Frame, inputs: readonly unknown[]): boolean {
    if (!this.painted?.inputs.every((input, index) => input === inputs[index])) return false;
    const { view } = this.painted;
    const inTime = frame.span.start >= view.span.start && frame.span.end <= view.span.end;
    return sameScale(view, frame) && inTime && frame.top >= view.top && frame.bottom <= view.bottom;
  }

  private paintAround(frame: Frame, paint: (frame: Frame) => void): View {
    const spare = Math.round(frame.width * SPARE_WIDTH);
    const width = frame.width + 2 * spare;
    const span = { start: frame.x.invert(-spare), end: frame.x.invert(frame.width + spare) };
    const [top, bottom] = [Math.max(0, frame.top - SPARE_HEIGHT_PX), frame.bottom + SPARE_HEIGHT_PX];
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = (bottom - top) * devicePixelRatio;
    const context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.translate(0, -top);
    const around = { ...frame, context, width, span, top, bottom, x: scaleLinear([span.start, span.end], [0, width]) };
    paint(around);
    return around;
  }
}
