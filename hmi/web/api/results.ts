// The parts of the commands' own JSON that the pages show. A task hands that on unchanged.
import type { Notice } from "./types/common";

export type Point = [number, number, number];

export interface Channel {
  number: number;
  width_um: number;
  height_um: number;
  length_mm: number;
  line_mm: Point[];
}

export interface Network {
  channels: Channel[];
  ports: { at_mm: Point; diameter_mm: number }[];
}

export interface PlanResult {
  warnings: Notice[];
  size_mm?: number[];
  volume_mm3?: number;
  networks?: Network[] | null;
  time_s?: number;
  depth_um?: number;
  width_um?: number;
  drawing?: { groups: { read_as: string }[] } | null;
}

export interface PredictedChannel {
  number: number;
  width_um: number;
  height_um: number;
  closed: boolean;
  open_share: number;
  narrowest: { width_um: number; height_um: number };
}

export interface SimulationResult {
  warnings: Notice[];
  parts?: { name: string; copy: number; channels: PredictedChannel[] }[];
}

export interface MembranesResult {
  warnings: Notice[];
  strips: number;
  columns: { column: number; time_s: number }[];
}

export interface Estimate {
  value: number;
  low: number;
  high: number;
}

export interface FitResult {
  warnings: Notice[];
  output: string;
  penetration_um: Estimate;
  critical_time_s: Estimate;
  scatter_um: number;
  exposure_at_50_um_s: number;
}
