import type { Notice, Problem } from "./common";

export type RunState = "running" | "done" | "failed" | "aborted" | "interrupted" | "unknown";

export interface QueuedJob {
  id: number;
  state: RunState | "queued" | "held" | "cancelled";
  machine: string;
  machines: string[];
  job_name: string;
  /** Empty for a job that came through the server. */
  job_path: string;
  job_sha256: string;
  process: "print" | "cut";
  materials: string[];
  /** Predicted, as is the volume. */
  time_s: number;
  volume_mm3: number;
  priority: number;
  copy: number;
  copies: number;
  waits_for: number[];
  still_waits_for: number[];
  added_by: string;
  added_utc: string;
  run_id: number | null;
  simulated: boolean | null;
  cause: string | null;
  batch_id: number | null;
  batch_step: string | null;
}

export interface Enqueued {
  jobs: QueuedJob[];
  warnings: Notice[];
}

export interface BatchStep {
  name: string;
  kind: string;
  state: string;
  /** By an earlier start of the batch. */
  done_earlier: boolean;
  detail: string | null;
  queue_ids: number[];
  run_ids: number[];
  simulated: boolean;
}

export interface Batch {
  name: string;
  running: boolean;
  /** Good for one start, or for one confirmation. */
  ticket: string;
  /** What it waits for the operator to do. */
  task: string | null;
  steps: BatchStep[];
  error: Problem | null;
  warnings: Notice[];
}

export interface Run {
  id: number;
  machine: string;
  state: RunState;
  simulated: boolean;
  process: "print" | "cut";
  job_name: string;
  /** Empty for a job that came through the server. */
  job_path: string;
  job_sha256: string;
  queue_id: number | null;
  operator: string | null;
  resin_lot: string | null;
  tool_id: string | null;
  runnel_version: string;
  started_utc: string;
  ended_utc: string | null;
  machine_time_s: number;
  checkpoint: string | null;
  cause: string | null;
  outcome: Record<string, unknown> | null;
}

export interface RunEvent {
  utc: string;
  machine_time_s: number;
  kind: string;
  text: string;
}

export interface RunRecord extends Run {
  inputs: { name: string; sha256: string }[];
  /** By their scope, such as "job" or "run". */
  settings: Record<string, Record<string, string>>;
  profiles: { role: string; name: string; toml: string }[];
  events: RunEvent[];
  notes: { utc: string; author: string; text: string }[];
  measurements: { utc: string; author: string; values: Record<string, number> }[];
}
