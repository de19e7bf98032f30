/** What the service answers, as crossdock/console/shapes.py defines it. Times are ISO 8601 with an offset. */

export type Direction = "inbound" | "outbound";
export type Mode = Direction | "mixed";
export type Role = "feed" | "viewer" | "operator" | "admin";

export interface Session {
  keys: boolean;
  name: string;
  role: Role;
  sites: string[] | null;
}

export interface Sizes {
  length_mm: number;
  width_mm: number;
  height_mm: number;
}

export interface Vehicle extends Sizes {
  id: string;
  max_weight_kg?: number | null;
  balance?: { min_x_mm: number; max_x_mm: number; min_y_mm: number; max_y_mm: number; max_z_mm: number } | null;
}

export interface LaneSettings {
  destination: string;
  vehicle: string;
  cutoffs: string[];
  aliases?: string[];
  policy?: string;
}

/** The fields of site.configured that the console knows. The others are passed on untouched. */
export interface Config {
  site: string;
  timezone: string;
  doors: { id: string; mode: Mode; x_m?: number; y_m?: number }[];
  vehicles: Vehicle[];
  lanes: LaneSettings[];
  handling?: { changeover_s?: number; unload_s_per_box?: number; load_s_per_box?: number };
  min_support?: number;
  release?: "manual" | "auto";
  default_box?: Sizes & { weight_kg?: number };
}

export interface Failure {
  site: string;
  part: string;
  error: string;
  attempts: number;
  time: string;
  retry_at: string;
}

export interface Door {
  id: string;
  mode: Mode;
  closed_since: string | null;
  closed_until: string | null;
}

export interface Truck {
  id: string;
  direction: Direction;
  state: "expected" | "waiting" | "docked" | "departed" | "cancelled";
  booked: boolean;
  eta: string;
  arrived_at: string | null;
  docked_at: string | null;
  departed_at: string | null;
  door: string | null;
  pin_door: string | null;
  pin_start: string | null;
  destination: string | null;
  load: string | null;
  boxes: number | null;
  scanned: number;
}

export interface Assignment {
  truck: string;
  door: string;
  start: string;
  end: string;
  at_risk: number;
}

export interface Move {
  truck: string;
  from_door: string | null;
  to_door: string | null;
  message: string;
  time: string;
}

export interface Proposal {
  id: string;
  boxes: number;
  fill: number;
  weight_kg: number;
}

export interface Lane {
  destination: string;
  vehicle: string;
  cutoff: string;
  staged: number;
  staged_volume: number;
  staged_kg: number;
  estimated: number;
  overdue: number;
  to_come: number;
  to_come_volume: number;
  as_of: number;
  stale: boolean;
  decision: "wait" | "load";
  reason: string;
  method: string;
  proposals: Proposal[];
}

export interface LoadSummary {
  id: string;
  destination: string;
  released_at: string;
  truck: string;
  boxes: number;
  loaded: number;
  fill: number;
  departed_at: string | null;
}

export interface DockException {
  id: string;
  kind: string;
  subject: string;
  message: string;
  remedy: string;
  time: string;
  acknowledged: boolean;
  estimated: boolean;
}

export interface Floor {
  site: string;
  seq: number;
  as_of: number;
  lag_s: number;
  now: string;
  began: string;
  config: Config;
  doors: Door[];
  door_plan: {
    as_of: number;
    revision: number;
    time: string;
    method: string;
    status: string;
    assignments: Assignment[];
    warnings: string[];
  } | null;
  moves: Move[];
  trucks: Truck[];
  lanes: Lane[];
  loads: LoadSummary[];
  exceptions: DockException[];
  open_exceptions: Record<string, number>;
  failures: Failure[];
}

export interface PlacedBox {
  box: string;
  x: number;
  y: number;
  z: number;
  dx: number;
  dy: number;
  dz: number;
  weight_kg: number | null;
  max_top_kg: number | null;
  stop: number | null;
  estimated: boolean;
}

export interface Load {
  id: string;
  destination: string;
  released_at: string | null;
  reason: string | null;
  truck: string | null;
  door: string | null;
  vehicle: Vehicle;
  fill: number;
  weight_kg: number;
  placements: PlacedBox[];
  loaded: number[];
}

export interface Box {
  box: string;
  state: "expected" | "short" | "staged" | "held" | "released" | "loaded";
  destination: string;
  estimated: boolean;
  problem: string | null;
  due: string | null;
  load: string | null;
  truck: string | null;
  door: string | null;
  position: number | null;
  of: number | null;
  placement: PlacedBox | null;
}

export interface Shift {
  kpis: Record<
    | "trucks"
    | "fill"
    | "mean_wait_min"
    | "missed"
    | "stranded"
    | "boxes"
    | "short"
    | "truck_wait_min"
    | "max_truck_wait_min"
    | "door_use",
    number
  >;
  door_use: Record<string, number>;
  loads: {
    id: string;
    destination: string;
    released_at: string;
    reason: string | null;
    fill: number;
    weight_kg: number;
    mean_wait_min: number;
    missed: number;
    estimated: string[];
  }[];
  visits: { truck: string; direction: Direction; arrived_at: string; docked_at: string }[];
}

export interface Queues {
  broker: boolean;
  queues: { name: string; depth: number; oldest_s: number | null; per_minute: number }[];
  workers: {
    name: string;
    queues: string[];
    alive: boolean;
    seen_s: number;
    doing: string | null;
    doing_s: number | null;
  }[];
  lags: { site: string; part: string; events: number; seconds: number }[];
  failing: Failure[];
  failures: Failure[];
}

export interface Receipt {
  rejected: { index: number; field: string; message: string }[];
}
