import type { Notice, Problem } from "./common";

export interface Profile {
  kind: "printer" | "resin" | "lathe" | "tool" | "post";
  name: string;
  title: string;
  /** What the command line takes for it: a built-in name, or a path on the server. */
  source: string;
  served?: boolean;
  simulated?: boolean;
  /** The suffix of a printer's own files. */
  file_format?: string;
}

export interface Profiles {
  profiles: Profile[];
  warnings: Notice[];
}

export interface Upload {
  id: string;
  name: string;
  bytes: number;
}

export interface Task {
  id: string;
  /** The words after `runnel` that do the same. */
  command: string[];
  state: "waiting" | "working" | "done" | "failed" | "cancelled";
  stage: string | null;
  /** Of the stage, from 0 to 1. */
  share: number;
  files: string[];
  /** Of the job that it made. */
  job_sha256: string | null;
  /** What the command gives with --json. It always has `warnings`. */
  result: object | null;
  error: Problem | null;
}

export interface PrintView {
  printer: string;
  resin: string;
  time_s: number;
  /** Of what a mask's picture shows. */
  width_mm: number;
  height_mm: number;
  has_design: boolean;
  layers: { top_mm: number; thickness_mm: number; exposure_s: number; mask: number }[];
}

export interface Stroke {
  checkpoint: string;
  /** From 1, in `tools`. */
  tool_number: number;
  depth_um: number;
  feed_mm_s: number;
  /** x and y in mm from the spindle axis, and the heading in degrees, point after point. */
  points: number[];
}

export interface CutView {
  lathe: string;
  signs: { x: number; y: number; c: number };
  /** on_axis_mm: the X and Y readings that put the tool on the spindle axis. */
  tools: { name: string; b_deg: number; on_axis_mm: number[] }[];
  slide: { offset_mm: number[]; turn_deg: number; size_mm: number[] | null };
  /** The Z reading nearest to the work, less the work offset. */
  deepest_z_mm: number;
  stroke_count: number;
  /** For a picture: a large cut is thinned evenly, to 5,000 strokes and 50,000 points. */
  strokes: Stroke[];
}

export interface JobView {
  name: string;
  process: "print" | "cut";
  settings: Record<string, string>;
  print: PrintView | null;
  cut: CutView | null;
}
