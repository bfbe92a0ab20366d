/** Everything on the diagram that stays the same while it is panned and zoomed, and the order in which it is painted. */

import { group } from "d3-array";
import { at } from "../model/railway";
import { sameTimes } from "../model/schedule";
import type { Scene } from "../scene";
import { Backdrop } from "../surface/backdrop";
import { type Frame, sameScale } from "../surface/frame";
import { Labels, paintLabels, paintMinutes } from "./labels";
import type { Layout } from "./layout";
import { isLate, paintStations, stroke, strokeDashed, strokeRaised } from "./lines";
import { paintPins } from "./pins";
import { paintSigns, roomForSigns, type Sign, signsOf } from "./signs";
import { spreadQueues, type Trace, trace } from "./traces";
import { captionOf, type Patch, paintCaption, paintConflicts, paintPatch, patchOf } from "./trouble";

const NO_TRAINS: ReadonlySet<string> = new Set();

export class Sheet {
  readonly traces: Trace[];
  readonly byTrain: Map<string, Trace[]>;
  readonly patches: Patch[];
  /** Stations where at least one train in five stands. */
  readonly major: Set<string>;
  private readonly running: Trace[];
  private readonly cancelled: Trace[];
  private readonly late: Trace[];
  private readonly faint: Trace[];
  private readonly signs: Sign[];
  private readonly backdrop = new Backdrop();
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
    this.signs = signsOf(railway, this.running);
    this.faint = trace(left, layout);
    this.patches = disruptions.flatMap((disruption) => patchOf(railway, layout, disruption));
    const balance = layout.ys.map(() => 0);
    for (const { run, vertices } of this.traces) {
      for (const { call, row } of vertices)
        balance[row] = at(balance, row) + (at(run.train.calls, call).stands ? 4 : -1);
    }
    this.major = new Set(layout.corridor.stations.filter((_, row) => at(balance, row) >= 0));
  }

  tracesOf(trains: Iterable<string | undefined>): Trace[] {
    return [...trains].flatMap((train) => (train === undefined ? [] : (this.byTrain.get(train) ?? [])));
  }

  paint(frame: Frame, scene: Scene, hovered: string | undefined): void {
    const { selected, related = NO_TRAINS, conflicts } = scene;
    const labels = this.labelsFor(frame, selected, related);
    this.backdrop.show(frame, [selected, related, conflicts, labels], (around) => {
      this.paintLines(around, scene);
      strokeRaised(around, this.tracesOf(related), around.colours.text, 1.25);
      if (sameScale(labels, around)) paintMinutes(around, this.running, this.layout.ys, labels);
      paintLabels(around, labels.placed, ({ trace: { run }, late }) => {
        if (related.has(run.id)) return around.colours.text;
        return run.cancelled ? around.colours.cancelled : late ? around.colours.warn : around.colours.muted;
      });
    });
    const raise = (train: string | undefined, colour: string, width: number) => {
      strokeRaised(frame, this.tracesOf([train]), colour, width);
      paintLabels(
        frame,
        labels.placed.filter(({ trace }) => trace.run.id === train),
        () => colour,
      );
    };
    raise(hovered, frame.colours.text, 2);
    raise(selected, frame.colours.accent, 2.75);
    paintPins(frame, scene.pins ?? [], this.byTrain);
    for (const patch of this.patches) paintCaption(frame, patch);
  }

  private paintLines(frame: Frame, { railway, selected, conflicts }: Scene): void {
    const { context, colours } = frame;
    paintStations(frame, railway, this.layout, this.major);
    for (const patch of this.patches) paintPatch(frame, patch);
    paintConflicts(frame, conflicts, this.layout, this.byTrain);
    context.globalAlpha = 0.6;
    stroke(frame, this.faint, colours.faint, 1);
    context.globalAlpha = selected ? 0.45 : 0.75;
    stroke(frame, this.running, colours.muted, 1, (from, to) => !isLate(from, to));
    context.globalAlpha = selected ? 0.55 : 1;
    stroke(frame, this.late, colours.late, frame.pxPerSecond > 0.03 ? 1.4 : 1, isLate);
    strokeDashed(frame, this.cancelled, colours.cancelled, 1.4);
    paintSigns(frame, this.signs);
    context.globalAlpha = 1;
    const timetabled = this.faint.filter(({ run }) => run.id === selected);
    strokeDashed(frame, timetabled, colours.accent, 1);
  }

  private labelsFor(frame: Frame, selected: string | undefined, related: ReadonlySet<string>): Labels {
    // While the diagram is zoomed the numbers ride along on their lines, and are placed anew when it comes to rest.
    const old = this.labels?.selected === selected ? this.labels?.placed : undefined;
    if (old?.covers(frame) && (sameScale(old, frame) || !frame.whenStill())) return old;
    const captions = this.patches.flatMap((patch) => captionOf(frame, patch) ?? []);
    const taken = [...captions, ...roomForSigns(frame, this.signs)];
    const placed = new Labels(frame, this.traces, this.layout.height, [selected, ...related], taken);
    this.labels = { placed, selected };
    return placed;
  }
}
