/** The parts of a line-planning case and result that the page uses; docs/lineplan.md describes them. */

export interface Between {
  from: string;
  to: string;
}

export interface Settings {
  fleet: number;
  seats: number;
  min_load_factor: number;
  max_load_factor: number;
  stop_s: number;
  change_s: number;
  fare_per_km: number;
  cost_per_train_km: number;
  cost_per_stop: number;
  cost_per_line: number;
  routes_per_pair: number;
  max_detour: number;
}

export const AIMS = ["profit", "time", "balance"] as const;

export type Weights = Record<(typeof AIMS)[number] | "unserved", number> & { balance_figure: "spread" | "paper" };

export interface Line {
  id: string;
  route: string[];
  stops: string[];
  trains: number;
}

export interface Case {
  name?: string;
  description?: string;
  settings: Settings;
  weights: Weights;
  stations: { id: string; tracks: number; turns: boolean; x?: number; y?: number }[];
  sections: Between[];
  demand: (Between & { passengers: number })[];
  current?: { lines: Line[] };
}

export interface LineFigures extends Line {
  length_km: number;
  journey_s: number;
  load_factor: number;
}

export interface Curves {
  reachability: number[];
  service_loss: number[];
}

type Score = "objective" | "profit" | "passenger_hours" | "load_spread" | "paper_balance" | "carried" | "changing";
type Indicator =
  | "passenger_km"
  | "seat_km"
  | "empty_seat_km"
  | "load_factor"
  | "trains"
  | "mean_train_km"
  | "train_hours"
  | "intermediate_stops"
  | "stopping_patterns"
  | "nonstop_trains";
export type FigureName = Score | Indicator;

export interface Assessment {
  broken_rules: string[];
  scores: Record<Score | "demand", number>;
  indicators: Record<Indicator, number>;
  lines: LineFigures[];
  stations: { station: string; trains: number; load: number }[];
  sections: (Between & { trains: number; passengers: number })[];
  unserved: (Between & { passengers: number; cause: "no_service" | "no_seat" })[];
  failures_at_random: Curves;
  failures_by_load: Curves;
}

export interface Spot {
  station: string;
  x: number;
  y: number;
}

export interface Result {
  method: string;
  places: (Spot & { betweenness: number })[];
  plan: Assessment;
  current?: Assessment;
}

/** A plan under the name that it has on the page. */
export interface Named {
  key: "current" | "proposed";
  plan: Assessment;
}

export function plansOf({ method, plan, current }: Result): Named[] {
  if (method === "evaluate") return [{ key: "current", plan }];
  return [...(current ? [{ key: "current" as const, plan: current }] : []), { key: "proposed", plan }];
}
