/** Disruptions, conflicts, reasons and pins in words, made from their fields. */

import { t as chart } from "../../../charts/messages";
import { seconds, shortClock } from "../../../charts/model/clock";
import type { Conflict, UnitJson } from "../../../charts/model/json";
import type { Schedule } from "../../../charts/model/schedule";
import { formatClock, formatDuration, messages } from "../../../kit";
import type { Caution, Disruption, Pin, Reason } from "../service";

type Event = "arrival" | "departure";

export const railwayWords = messages(
  {
    kinds: {
      blockage: "Blockage",
      speed_restriction: "Speed restriction",
      track_closure: "Track closure",
      delay: "Late train",
    },
    only: (direction: string) => `, ${direction} line only`,
    event: (event: Event, station: string) => `${event === "arrival" ? "reaches" : "leaves"} ${station}`,
    unit: ({ source, train }: UnitJson) =>
      ({ own: "Its own unit", spare: "Spare unit", train: `Unit of ${train}` })[source],
    missedBy: (duration: string) => ` (missed by ${duration})`,
    /** Any that is not here keeps the service's own sentence. */
    conflicts: { blockage: "Runs into the blockage", track_closure: "Uses the closed track" } as Record<string, string>,
    reasons: (other: string, track: string) => ({
      blockage: "waits for the blockage to end",
      speed_restriction: "is held up by the speed restriction",
      track_closure: "is held up by the track closure",
      delay: "is reported late",
      actual: "is already late",
      headway: `keeps the headway behind ${other}`,
      single_track: `waits for ${other} to clear the single track`,
      track: `waits for ${other} to clear track ${track}`,
      unit: `waits for the unit of ${other}`,
      lost_unit: "has lost its timetabled unit",
      pin: "is held by a pin",
      plan_in_force: "keeps to the plan in force",
      regulation: other ? `gives way to ${other}` : "is held so that other trains run better",
    }),
    cautions: (train: string, place: string, span: string) => ({
      waits_between_stations: `${train} waits between stations, ${place}, ${span}`,
      inside_blockage: `${train} is inside ${place} while it is blocked, ${span}`,
      presumed_through_blockage: `${train} is presumed to have run through ${place} while blocked, ${span}`,
      lead_time: `${train} must be told at once: its plan changes at ${place}, ${span}`,
    }),
    onTrack: (track: string, station: string) => `takes track ${track} at ${station}`,
    before: (other: string) => `before ${other}`,
    keep: "must run",
    cancel: "is cancelled",
  },
  {
    kinds: { blockage: "区间封锁", speed_restriction: "区间限速", track_closure: "股道封锁", delay: "列车晚点" },
    only: (direction) => `，仅${direction}线`,
    event: (event, station) => `${station}${event === "arrival" ? "到达" : "出发"}`,
    unit: ({ source, train }) => ({ own: "原定车底", spare: "备用车底", train: `${train} 车底` })[source],
    missedBy: (duration) => `（差 ${duration}）`,
    conflicts: {
      blockage: "进入封锁区间",
      track_closure: "占用封锁股道",
      train_list: "与时刻表的车次或停站不符",
      unknown_track: "该站没有此股道",
      cancelled_after_leaving: "列车已始发，不能停运",
      not_cancellable: "该列车不允许停运",
      reported_cancelled: "该列车已报告停运",
      too_early: "早于允许的最早时刻",
      past_time: "已发生的时刻不能更改",
      past_track: "列车已接入其他股道",
      short_dwell: "停站时间不足",
      short_run: "区间运行时分不足",
      long_run: "区间运行时分超限",
      departure_headway: "出发追踪间隔不足",
      arrival_headway: "到达追踪间隔不足",
      overtaking: "在区间内越行",
      opposing_headway: "单线区间对向冲突",
      track_use: "该股道不能办理此作业",
      opposite_track: "此时不允许使用对向股道",
      own_track_free: "本方向股道空闲，不得使用对向股道",
      track_occupation: "股道占用冲突",
      no_stabling: "该站无存车线，车底须在原股道折返",
      unit_fixed: "该列车的车底不能更换",
      no_unit: "没有可用车底",
      unit_type: "车底型号不符",
      unit_elsewhere: "车底不在该站",
      turnaround: "折返时间不足",
      unit_taken_twice: "同一车底被重复使用",
      no_spare: "备用车底不足",
      pin: "违反锁定",
      lead: "在命令传达时间内变更计划",
    },
    reasons: (other, track) => ({
      blockage: "等待区间开通",
      speed_restriction: "受区间限速影响",
      track_closure: "受股道封锁影响",
      delay: "已报告晚点",
      actual: "实际已晚点",
      headway: `追踪 ${other} 运行`,
      single_track: `等待 ${other} 出清单线区间`,
      track: `等待 ${other} 腾空${track}道`,
      unit: `等待 ${other} 的车底`,
      lost_unit: "原定车底未能接续",
      pin: "受锁定约束",
      plan_in_force: "按现行方案运行",
      regulation: other ? `待避 ${other}` : "为整体运行秩序而等待",
    }),
    cautions: (train, place, span) => ({
      waits_between_stations: `${train} 于 ${span} 在${place}区间内等待`,
      inside_blockage: `${train} 于 ${span} 位于封锁区间${place}内`,
      presumed_through_blockage: `推定 ${train} 于 ${span} 已通过封锁区间${place}`,
      lead_time: `须立即通知 ${train}：${span} 在${place}的计划有变`,
    }),
    onTrack: (track, station) => `${station}接入${track}道`,
    before: (other) => `先于 ${other}`,
    keep: "必须开行",
    cancel: "停运",
  },
);

const words = railwayWords;
const spanText = ({ start, end }: { start: string; end: string }) =>
  [...new Set([start, end].map((time) => formatClock(seconds(time))))].join("–");

export function describeDisruption(found: Disruption): { kind: string; place: string; when: string } {
  const kind = words.kinds[found.kind] + (found.kind === "speed_restriction" ? ` ${found.speed_kmh} km/h` : "");
  if (found.kind === "delay") {
    const when = `+${formatDuration(found.delay_s)}`;
    return { kind, place: `${found.train} ${words.event(found.event, found.station)}`, when };
  }
  if (found.kind === "track_closure")
    return { kind, place: `${found.station} ${chart.track(found.track)}`, when: spanText(found) };
  const direction = chart.directions[found.direction ?? "both"];
  return { kind, place: found.section.join(" – ") + (direction && words.only(direction)), when: spanText(found) };
}

export function placeOfConflict({ stations, track }: Conflict): string {
  return stations.join("–") + (track ? ` ${chart.track(track)}` : "");
}

export function describeConflict({ rule, kind, cause, missed_by_s }: Conflict): string {
  const text =
    words.conflicts[rule === "pin" || rule === "lead" ? rule : kind] ??
    cause.replace(/^./, (first) => first.toUpperCase());
  const isShortfall = missed_by_s && rule !== "R6" && kind !== "long_run";
  return isShortfall ? text + words.missedBy(formatDuration(missed_by_s)) : text;
}

export function describeReason({ kind, train, other_train, track }: Reason, schedule: Schedule): string {
  const lost = kind === "unit" && (!other_train || schedule.get(train)?.unit.train !== other_train);
  return words.reasons(other_train ?? "", track ?? "")[lost ? "lost_unit" : kind];
}

export const describeCaution = (caution: Caution) =>
  words.cautions(caution.train, caution.place, spanText(caution))[caution.kind];

export function describePin(pin: Pin): string {
  switch (pin.kind) {
    case "time":
      return `${pin.train} ${words.event(pin.event, pin.station)} ${shortClock(seconds(pin.time))}`;
    case "track":
      return `${pin.train} ${words.onTrack(pin.track, pin.station)}`;
    case "unit":
      return `${pin.train} · ${words.unit(pin.unit)}`;
    case "order":
      return `${pin.train} ${words.event(pin.event ?? "departure", pin.station)} ${words.before(pin.before)}`;
    default:
      return `${pin.train} ${pin.kind === "keep" ? words.keep : words.cancel}`;
  }
}
