/** What the desk asks of the service. */

import { api, body, type Schema } from "../../api";
import { HOUR, seconds } from "../../charts/model/clock";
import { formatClock } from "../../kit";

export type Day = Schema<"Day">;
export type DayHeading = Schema<"DayHeading">;
export type Job = Schema<"Job">;
export type Version = Schema<"PlanVersion">;
export type Figures = Version["figures"];
export type Option = Version["option"];
export type Pin = Day["pins"][number];
export type Reported = Day["disruptions"][number];
export type Disruption = Reported["disruption"];
export type Reason = Schema<"Reason">;
export type Caution = Schema<"Caution">;

const ofDay = (day: string) => ({ params: { path: { day } } });
const ofPlan = (plan: number) => ({ params: { path: { plan_id: plan } } });
const ofJob = (job: number) => ({ params: { path: { job_id: job } } });
const ofDisruption = (day: string, name: string) => ({ params: { path: { day, name } } });

export const service = {
  days: () => body(api.GET("/api/v1/days", { params: { query: { limit: 200 } } })),
  // The client types a pair, such as the ends of a section, as a list of any length.
  day: (day: string) => body(api.GET("/api/v1/days/{day}", ofDay(day))) as Promise<Day>,
  dayEvents: (day: string) => `/api/v1/days/${encodeURIComponent(day)}/events`,
  timetable: (timetable: number) =>
    body(api.GET("/api/v1/timetables/{timetable_id}/case", { params: { path: { timetable_id: timetable } } })),
  conflicts: (day: string) => body(api.GET("/api/v1/days/{day}/conflicts", ofDay(day))),
  report: (day: string, id: string, disruption: Disruption) =>
    body(api.PUT("/api/v1/days/{day}/disruptions/{name}", { ...ofDisruption(day, id), body: { disruption } })),
  clear: (day: string, id: string) => body(api.DELETE("/api/v1/days/{day}/disruptions/{name}", ofDisruption(day, id))),
  runClock: (day: string, running: boolean) =>
    body(api.PUT("/api/v1/days/{day}/clock", { ...ofDay(day), body: { running } })),
  setClock: (day: string, time: number) =>
    body(api.PUT("/api/v1/days/{day}/clock", { ...ofDay(day), body: { time: formatClock(time, true) } })),
  reset: (day: string) => body(api.POST("/api/v1/days/{day}/reset", ofDay(day))),
  pin: (day: string, pins: Pin[]) => body(api.PUT("/api/v1/days/{day}/pins", { ...ofDay(day), body: { pins } })),
  settle: (day: string, settings: Day["settings"]) =>
    body(api.PUT("/api/v1/days/{day}/settings", { ...ofDay(day), body: settings })),
  solve: (day: string) => body(api.POST("/api/v1/days/{day}/solve", ofDay(day))),
  whatIf: (day: string, disruptions: Record<string, Disruption | null>) =>
    body(api.POST("/api/v1/days/{day}/what-ifs", { ...ofDay(day), body: { disruptions } })),
  jobEvents: (job: number) => `/api/v1/jobs/${job}/events`,
  stop: (job: number) => body(api.POST("/api/v1/jobs/{job_id}/stop", ofJob(job))),
  versions: (day: string, query: { approved?: boolean; before?: number }) =>
    body(api.GET("/api/v1/days/{day}/plans", { params: { path: { day }, query } })),
  version: (plan: number) => body(api.GET("/api/v1/plans/{plan_id}", ofPlan(plan))),
  content: (plan: number) => body(api.GET("/api/v1/plans/{plan_id}/content", ofPlan(plan))),
  disruptionsOf: async (plan: number) =>
    (await body(api.GET("/api/v1/plans/{plan_id}/case", ofPlan(plan)))).incident.disruptions as
      | Disruption[]
      | undefined,
  explanation: (plan: number) => body(api.GET("/api/v1/plans/{plan_id}/explanation", ofPlan(plan))),
  reasons: (plan: number, train: string) =>
    body(api.GET("/api/v1/plans/{plan_id}/reasons", { params: { path: { plan_id: plan }, query: { train } } })),
  check: (plan: number, edits: Pin[]) =>
    body(api.POST("/api/v1/plans/{plan_id}/check", { ...ofPlan(plan), body: { edits } })),
  save: (plan: number, edits: Pin[]) =>
    body(api.POST("/api/v1/plans/{plan_id}/versions", { ...ofPlan(plan), body: { edits } })),
  approve: (plan: number) =>
    body(api.POST("/api/v1/plans/{plan_id}/approval", { ...ofPlan(plan), body: { edits: [] } })),
  orders: (plan: number, language: "en" | "zh") =>
    body(
      api.GET("/api/v1/plans/{plan_id}/exports/{ending}", {
        params: { path: { plan_id: plan, ending: "txt" }, query: { language } },
        parseAs: "text",
      }),
    ),
  exportUrl: (plan: number, ending: string, query: string[][] = []) =>
    `/api/v1/plans/${plan}/exports/${ending}?${new URLSearchParams(query)}`,
};

export const isOpen = (job: Job | null | undefined) => job?.state === "queued" || job?.state === "running";

/** A real day, between 03:00 and 03:00. */
export const isUnderWay = ({ clock }: DayHeading) =>
  !clock.training && Math.abs(seconds(clock.now) - 15 * HOUR) < 12 * HOUR;
