/** The parts of `railmend-metro/1` and `railmend-metro-result/1` that the page uses. */

export const STRATEGIES = ["none", "rule", "optimised"] as const;
export type Strategy = (typeof STRATEGIES)[number];
export type Direction = "down" | "up";
export type Weights = Record<"deviation" | "waiting" | "energy", number>;

export interface MetroCase {
  lines: { id: string; stations: { id: string }[] }[];
  weights: Weights;
  demand: { scale: number };
  disturbances: { rate: number; max_dwell_s: number; max_run_s: number };
  period: { start: string; duration_s: number };
  control: { stage_s: number; horizon_s: number };
  rules: { max_dwell_cut_s: number; max_dwell_extension_s: number; max_early_s: number };
  state?: { now: string };
}

export interface Figures {
  cost: number;
  deviation_s: number;
  timetable_deviation_s: number;
  headway_deviation_s: number;
  waiting_s: number;
  left_behind: number;
  energy_kwh: number;
}

export interface TrainPath {
  line: string;
  train: string;
  direction: Direction;
  stations: number[];
  planned: number[];
  arrival: number[];
  departure: number[];
  load: number[];
  waiting: number[];
  left_behind: number[];
  approach?: { station: number; planned: number; departure: number; load: number };
}

export interface Run {
  strategy: Strategy;
  figures: Figures;
  trains: TrainPath[];
}

export interface Order {
  line: string;
  train: string;
  direction: Direction;
  station: string;
  departure: string;
  delay_s: number;
  dwell_s: number;
  dwell_change_s: number;
  held_s: number;
  profile?: number;
  run_s?: number;
  run_change_s?: number;
}

export interface Advice {
  now: string;
  until: string;
  gap?: number;
  converged: boolean;
  seconds: number;
  orders: Order[];
}

export interface Line {
  id: string;
  loop: boolean;
  capacity: number;
  stations: string[];
  metres: number[];
  interchanges: number[];
}

export interface MetroResult {
  method: "advise" | "simulate";
  synthetic_demand: boolean;
  start: string;
  end: string;
  disturbances?: number;
  lines: Line[];
  stages: Advice[];
  runs: Run[];
}
