import { useEffect, useState } from "preact/hooks";
import { path, post } from "../../api/client";
import type { Notice } from "../../api/types/common";
import type { JobView } from "../../api/types/jobs";
import type { Axis, Machine, MachineSheet, Pose } from "../../api/types/machines";

/** What each panel of the machine page works with. */
export interface Console {
  machine: Machine;
  /** Undefined while it loads, and for another process's machine. */
  sheet: MachineSheet | undefined;
  /** Of the running job, or else of the next one. */
  view: JobView | undefined;
  /** Why this screen cannot command the machine at all. */
  bar: string | undefined;
}

export function command<T>(machine: Machine, verb: string, fields?: object): Promise<T> {
  return post<T>(`${path`/machines/${machine.name}`}/${verb}`, fields);
}

/** Why nothing new can begin on it. */
export function idleBar({ machine, bar }: Console): string | undefined {
  if (bar !== undefined) return bar;
  if (machine.state === "fault") return "Clear the fault first.";
  if (machine.activity !== "none") return "Wait until the machine is idle.";
  if (machine.state === "disconnected") return "Connect the machine first.";
  return machine.state === "unhomed" ? "Home the machine first." : undefined;
}

/**
 * Keeps a button that starts motion off for a moment after `subject` appears, so that the second
 * half of a double tap on whatever stood there before cannot press it.
 */
export function useFreshBar(subject: unknown): string | undefined {
  const [settled, setSettled] = useState<unknown>();
  useEffect(() => {
    const timer = setTimeout(setSettled, 700, subject);
    return () => {
      clearTimeout(timer);
    };
  }, [subject]);
  return settled === subject ? undefined : "This has just appeared. Read it first.";
}

/** Unlike the other warnings of a sheet, these bear on the next start. */
export const isAboutWear = (warning: Notice) => warning.code.includes("worn");

export const unitOf = (axis: Axis) => (axis === "b" || axis === "c" ? "deg" : "mm");

export function reading(pose: Pose, axis: Axis): number {
  return pose[`${axis}_${unitOf(axis)}` as keyof Pose];
}
