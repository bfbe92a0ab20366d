/** Everything on the diagram that stays the same while it is panned and zoomed, and the order in which it is painted. */

import { group } from "d3-array";
import { at } from "../model/railway";
import { sameTimes } from "../model/schedule";
import type { Scene } from "../scene";
import type { Frame } from "../surface/frame";
import { type Label, Labels, paintLabels, paintMinutes } from "./labels";
import type { Layout } from "./layout";
import { isLate, paintSigns, paintStations, stroke, strokeDashed, strokeRaised } from "./lines";
import { spreadQueues, type Trace, trace } from "./traces";
import { captionOf, type Patch, paintCaption, paintConflicts, paintPatch, patchOf } from "./trouble";

export class Sheet {
  readonly traces: Trace[];
  readonly byTrain: Map<string, Trace[]>;
  readonly patches: Patch[];
  /** Stations where at least one train in five stands. */
  readonly major = new Set<string>();
  private readonly running: Trace[];
  private readonly cancelled: Trace[];
  private readonly late: Trace[];
  private readonly faint: Trace[];
  private labels?: { placed: Labels; selected?: string };

  constructor(
    { railway, schedule, baseline, disruptions }: Scene,
    readonly layout: Layout,
  ) {
    this.traces = spreadQueues(trace(schedule.values(), layout), layout);
    this.byTrain = group(this.traces, ({ run }) => run.id);
    this.running = this.traces.filter(({ run }) => !run.cancelled);
    this.cancelled = this.traces.filter(({ run }) => run.cancelled);
    this.late = this.running.filter(({ run }) => run.greatestDelay > 0);
    const left = [...baseline.values()].filter((old) => !old.cancelled && !sameTimes(old, schedule.get(old.id) ?? old));
    this.faint = trace(left, layout);
    this.patches = disruptions.flatMap((disruption) => patchOf(railway, layout, disruption));
    const calls = this.traces.flatMap(({ run, vertices }) => vertices.map(({ call }) => at(run.train.calls, call)));
    for (const [station, here] of group(calls, (call) => call.station)) {
      if (5 * here.filter((call) => call.stands).length >= here.length) this.major.add(station);
    }
  }

  tracesOf(trains: Iterable<string | undefined>): Trace[] {
    return [...trains].flatMap((train) => (train === undefined ? [] : (this.byTrain.get(train) ?? [])));
  }

  paint(frame: Frame, scene: Scene, hovered: string | undefined): void {
    const { context, colours } = frame;
    const { railway, selected, related = new Set() } = scene;
    paintStations(frame, railway, this.layout, this.major);
    for (const patch of this.patches) paintPatch(frame, patch);
    paintConflicts(frame, scene.conflicts, this.layout, this.byTrain);
    context.globalAlpha = 0.6;
    stroke(frame, this.faint, colours.faint, 1);
    context.globalAlpha = selected ? 0.45 : 0.75;
    stroke(frame, this.running, colours.muted, 1, (from, to) => !isLate(from, to));
    context.globalAlpha = selected ? 0.55 : 1;
    stroke(frame, this.late, colours.series(1), frame.pxPerSecond > 0.03 ? 1.4 : 1, isLate);
    strokeDashed(frame, this.cancelled, colours.series(4), 1.4);
    paintSigns(frame, railway, this.running);
    context.globalAlpha = 1;
    strokeDashed(
      frame,
      this.faint.filter(({ run }) => run.id === selected),
      colours.accent,
      1,
    );
    strokeRaised(frame, this.tracesOf(related), colours.text, 1.25);
    strokeRaised(frame, this.tracesOf([hovered]), colours.text, 2);

    const labels = this.labelsFor(frame, selected, related);
    const colourOf = ({ trace: { run }, late }: Label) => {
      if (related.has(run.id) || run.id === hovered) return colours.text;
      return run.cancelled ? colours.series(4) : late ? colours.warn : colours.muted;
    };
    const isSelected = (label: Label) => label.trace.run.id === selected;
    paintMinutes(frame, this.running, this.layout.ys, labels);
    paintLabels(frame, labels.placed, colourOf);
    strokeRaised(frame, this.tracesOf([selected]), colours.accent, 2.75);
    paintLabels(frame, labels.placed.filter(isSelected), () => colours.accent);
    for (const patch of this.patches) paintCaption(frame, patch);
  }

  private labelsFor(frame: Frame, selected: string | undefined, related: ReadonlySet<string>): Labels {
    if (this.labels?.placed.serves(frame) && this.labels.selected === selected) return this.labels.placed;
    const captions = this.patches.flatMap((patch) => captionOf(frame, patch) ?? []);
    const placed = new Labels(frame, this.traces, this.layout.height, new Set([selected, ...related]), captions);
    this.labels = { placed, selected };
    return placed;
  }
}
