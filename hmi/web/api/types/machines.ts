import type { Notice, Problem } from "./common";
import type { QueuedJob } from "./records";

export type Axis = "x" | "y" | "z" | "b" | "c";

export interface Pose {
  x_mm: number;
  y_mm: number;
  z_mm: number;
  b_deg: number;
  c_deg: number;
}

export interface RunStatus {
  id: number;
  queue_id: number | null;
  job_name: string;
  operator: string;
  dry_run: boolean;
  /** Such as "layer 12". */
  checkpoint: string;
  share: number;
  time_left_s: number;
  feed_override: number;
  /** It will hold before the next layer or pass. */
  pausing: boolean;
  /** It has come to rest, and can resume. */
  held: boolean;
  prompt: string | null;
  prompt_number: number;
  /** The number of this layer's mask in the job. */
  mask: number | null;
}

/** The queued job that is next on a machine, and waits for the operator's word. */
export interface Offer {
  ticket: string;
  question: string;
  job: QueuedJob;
}

export interface Controller {
  identity: string;
  /** Where its settings are not those of the profile. */
  differences: { setting: string; controller: string; profile: string; forbids_running: boolean }[];
}

export type MachineState = "disconnected" | "unhomed" | "idle" | "running" | "holding" | "fault";

export interface Machine {
  name: string;
  /** Null for a machine that the server was not given. */
  title: string | null;
  simulated: boolean;
  kind: "printer" | "lathe";
  /** Another process's machine can only be watched and stopped. */
  owner: "server" | "other";
  /** That other process does not answer, so these values are old. */
  silent: boolean;
  state: MachineState;
  activity: string;
  /** The first cause. It stays until it is cleared. */
  fault: Problem | null;
  last_error: Problem | null;
  connected: boolean;
  homed: boolean;
  controller: Controller;
  position: Pose;
  /** The position less the work offset. */
  work_position: Pose;
  work_offset: Pose;
  light: "off" | "lit" | "unknown";
  door_open: boolean;
  run: RunStatus | null;
  /** Of the run's job. */
  job_sha256: string | null;
  /** A run that may be going on alone. It blocks the machine. */
  unknown_run_id: number | null;
  /** Where the last run could go on, if it ended early. */
  resume_from: string | null;
  resume_job_sha256: string | null;
  offer: Offer | null;
  /** Why the queue can start nothing on it. Null if it can. */
  hindrance: string | null;
}

export interface LiveState {
  type: "state";
  /** For the header Runnel-Stamp. It is good for 2 s, or until a stop. */
  stamp: string;
  /** The server's steady clock, by which a client can tell how late a state is. */
  clock_ms: number;
  /** It changes whenever the queue, a batch, a machine's load or the list of runs does. */
  queue_version: number;
  machines: Machine[];
}

/** The answer to {"id": 1, "post": "/api/v1/stop"}, for routes marked x-over-socket. */
export interface SocketReply {
  type: "reply";
  id: number;
  status: number;
  body: unknown;
}

export type LiveMessage = LiveState | SocketReply;

/** It has the three keys in its own unit. Null is no limit. */
export interface AxisSheet {
  axis: Axis;
  min_mm?: number | null;
  max_mm?: number | null;
  speed_mm_s?: number | null;
  min_deg?: number | null;
  max_deg?: number | null;
  speed_deg_s?: number | null;
}

export interface MachineLoad {
  resin: string | null;
  resin_lot: string | null;
  /** One name, or several between commas. */
  tool: string | null;
  tool_id: string | null;
  unattended: boolean;
}

export interface MachineSheet {
  name: string;
  title: string;
  axes: AxisSheet[];
  can_jog: boolean;
  can_override: boolean;
  test_patterns: string[];
  load: MachineLoad;
  warnings: Notice[];
}

export interface StartPreview {
  ticket: string;
  time_s: number;
  /** The Z reading nearest to the work, or to the vat's film. */
  deepest_z_mm: number;
  deepest_work_z_mm: number;
  /** The moves before the job's own first one. */
  way_in: { name: string; from: Pose; to: Pose }[];
  warnings: Notice[];
}

export interface Started {
  run_id: number;
}
