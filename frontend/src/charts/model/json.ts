/** The parts of a case and a plan that the charts read. The API's own types fit these. */

export type CallEvent = "arrival" | "departure";
export type Direction = "down" | "up";

export interface CallJson {
  station: string;
  arrival?: string | null;
  departure?: string | null;
  track: string;
  stop?: boolean;
  border?: boolean;
}

export interface UnitJson {
  source: "own" | "spare" | "train";
  train?: string | null;
}

export interface TrainPlanJson {
  id: string;
  cancelled?: boolean;
  unit?: UnitJson | null;
  calls?: CallJson[];
}

export interface TrackJson {
  id: string;
  direction?: Direction | "both";
  uses: ("pass" | "stop" | "hold")[];
}

export interface StationJson {
  id: string;
  stabling?: boolean;
  spare_units?: Record<string, number>;
  tracks: TrackJson[];
}

export interface SectionJson {
  from: string;
  to: string;
  length_km: number;
  tracks?: 1 | 2;
  min_run_s: { down: number; up: number };
}

export interface RulesJson {
  track_clearance_s: number;
  turnaround_s: number;
  origin_occupation_s: number;
  terminus_occupation_s: number;
}

export interface CaseJson {
  network: { rules: RulesJson; stations: StationJson[]; sections: SectionJson[] };
  timetable: {
    trains: { id: string; unit_type?: string | null; next?: string | null; cancellable?: boolean; calls: CallJson[] }[];
  };
}

interface Timed {
  start: string;
  end: string;
}

interface OnSection extends Timed {
  section: [string, string];
  direction?: Direction | "both";
}

export type Disruption =
  | ({ kind: "blockage" } & OnSection)
  | ({ kind: "speed_restriction"; speed_kmh: number } & OnSection)
  | ({ kind: "track_closure"; station: string; track: string } & Timed)
  | { kind: "delay"; train: string; station: string; event: CallEvent; delay_s: number; visit?: number | null };

export interface Conflict extends Timed {
  rule: string;
  kind: string;
  trains: string[];
  stations: string[];
  track?: string | null;
  missed_by_s?: number | null;
  cause: string;
}
