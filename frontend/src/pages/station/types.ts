/** The parts of `railmend-station/1` and `railmend-station-front/1` that the page uses. Times are "HH:MM:SS". */

export type TrainEvent = "arrival" | "departure";
export type TrainKind = "through" | "stopping" | "originating" | "terminating" | "turning";

export interface Track {
  id: string;
  yard?: string;
  main?: boolean;
  platform?: boolean;
  water?: boolean;
}

export interface Closure {
  track?: string;
  circuit?: string;
  start: string;
  end: string;
}

export interface Fixed {
  train: string;
  track?: string;
  arrival?: string;
  departure?: string;
}

export interface StationCase {
  name?: string;
  description?: string;
  source_plan?: number;
  now?: string;
  station: {
    id: string;
    tracks: Track[];
    throats: { leads?: string[][]; circuits?: string[] }[];
    rules?: { release?: "sectional" | "whole"; track_clearance_s?: number };
  };
  trains: Booking[];
  delays?: { train: string; event?: TrainEvent; delay_s: number }[];
  closures?: Closure[];
  pins?: Fixed[];
  policy?: { dwell?: "planned" | "minimum"; keep_order?: boolean };
}

export type Cause =
  | "track"
  | "route"
  | "headway"
  | "shunt_margin"
  | "order"
  | "track_closed"
  | "circuit_closed"
  | "dwell"
  | "pin"
  | "now";

export interface Wait {
  event: TrainEvent;
  cause: Cause;
  train?: string;
  train_event?: TrainEvent;
  place?: string;
  at_departure: boolean;
}

export interface Move {
  route: string;
  locked: number;
  starts: number;
  released: number[];
}

export interface Stay {
  train: string;
  track: string;
  arrival?: string;
  departure?: string;
  inbound?: Move;
  outbound?: Move;
  knock_on_s: number;
  waits: Wait[];
}

export interface Point {
  delay_s: number;
  knock_on_s: number;
  penalty: number;
  track_changes: number;
  trains_held: number;
  proved: boolean;
  least_delay_s: number;
  stays: number[];
}

export interface Booking {
  id: string;
  kind: TrainKind;
  track?: string;
  arrival?: string;
  departure?: string;
  expected_arrival?: string;
  expected_departure?: string;
}

export interface Schematic {
  tracks: Track[];
  nodes: { id: string; kind: "line" | "depot" | "circuit"; x: number; y: number }[];
  links: [number, number, number, number][];
  routes: { id: string; event: TrainEvent; line: string; track: string; circuits: string[] }[];
}

export interface Front {
  station: string;
  complete: boolean;
  now: string;
  track_clearance_s: number;
  points: Point[];
  trains: Booking[];
  stays: Stay[];
  closures: Closure[];
  schematic: Schematic;
}

/** What the track chart needs besides the trains. */
export type Backdrop = Pick<Front, "now" | "closures" | "track_clearance_s"> & { schematic: Pick<Schematic, "tracks"> };
