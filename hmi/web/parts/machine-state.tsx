import type { Live } from "../api/live";
import type { Machine, RunStatus } from "../api/types/machines";
import { capital, duration } from "../text";
import { Meter } from "./display";

export function isStale(machine: Machine, link: Live["link"]): boolean {
  return link !== "live" || machine.silent;
}

export function stateWord(machine: Machine): string {
  if (machine.state === "fault") return "fault";
  if (machine.run?.prompt) return "needs you";
  if (!machine.run && machine.activity !== "none") return machine.activity.replace("_", " ");
  return machine.state === "unhomed" ? "not homed" : machine.state;
}

export function RunProgress({ run }: { run: RunStatus }) {
  return (
    <div class="stack tight value">
      <div class="row spread">
        <b class="job-name">
          {run.job_name}
          {run.dry_run && " (dry run)"}
        </b>
        <b class="figure">{Math.floor(100 * run.share)}%</b>
      </div>
      <Meter label="Progress of the run" share={run.share} />
      <div class="row spread">
        <span>{capital(run.checkpoint)}</span>
        <span>{duration(run.time_left_s)} left</span>
      </div>
    </div>
  );
}
