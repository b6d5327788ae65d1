import { get, localError, path } from "../../api/client";
import type { PlanResult } from "../../api/results";
import { runTask, upload, type Watch } from "../../api/tasks";
import type { JobView, Task } from "../../api/types/jobs";
import { Work } from "../../parts/work";
import { Store } from "../../store";

export type Process = "print" | "cut";

export interface Choices {
  machine: string;
  material: string;
  /** Flags of the command line, without their dashes. An empty value leaves the flag out. */
  settings: Record<string, string>;
  /** Further flags, as they would be typed. */
  more: string;
}

export interface Plan {
  kind: "slice" | "cam" | "import";
  order: object;
  task: Task;
  job: string;
  result: PlanResult;
  view: JobView;
}

export interface Draft {
  file?: File;
  process: Process;
  print: Choices;
  cut: Choices;
  /** It goes as soon as anything changes, so that what is shown is what would be made. */
  plan?: Plan | undefined;
}

export const draft = new Store<Draft>({
  process: "print",
  print: { machine: "", material: "reference-clear", settings: {}, more: "" },
  cut: {
    machine: "",
    material: "diamond-r14",
    settings: { depths: "12.5,12.5,5", feed: "3" },
    more: "",
  },
});
export const work = new Work({});

export const isJobFile = (file: File | undefined): boolean => /\.rjob$/i.test(file?.name ?? "");

export function change(changes: Partial<Draft>): void {
  work.cancel();
  draft.update({ ...changes, plan: undefined });
}

export function chooseFile(file: File | undefined): void {
  if (!file) return;
  const drawing = /\.(dxf|svg|csv)$/i.test(file.name);
  const either = /\.(step|stp)$/i.test(file.name);
  change({ file, process: either ? draft.value.process : drawing ? "cut" : "print" });
}

/** "--rest 2 --layer=a=5 --meniscus" gives rest, layer and meniscus. Quotes keep spaces. */
export function flagsIn(text: string): Record<string, string[]> {
  const flags = new Map<string, string[]>();
  const words = (text.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"),
  );
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name, joined] = /^--([^=]+)(?:=(.*))?$/.exec(word) ?? [];
    if (name === undefined) {
      throw localError("usage", `"${word}" is not a flag`, "Write them as in --rest 2.");
    }
    const value = joined ?? (words[0]?.startsWith("--") === false ? words.shift() : undefined);
    flags.set(name, [...(flags.get(name) ?? []), value ?? "true"]);
  }
  return Object.fromEntries(flags);
}

export async function makePlan(file: File, choices: Choices, watch: Watch): Promise<void> {
  const given = Object.entries(choices.settings).filter(([, value]) => value.trim() !== "");
  const settings = { ...Object.fromEntries(given), ...flagsIn(choices.more) };
  const { machine, material } = choices;
  const kind = isJobFile(file) ? "import" : draft.value.process === "cut" ? "cam" : "slice";
  const order = {
    upload: (await upload(file, watch)).id,
    ...(kind === "slice" && { printer: machine, resin: material, settings }),
    ...(kind === "cam" && { lathe: machine, tool: material, settings }),
  };
  const task = await runTask(kind, order, watch);
  const job = task.job_sha256 ?? "";
  const view = await get<JobView>(path`/jobs/${job}`);
  if (!watch.signal.aborted) {
    draft.update({ plan: { kind, order, task, job, view, result: task.result as PlanResult } });
  }
}
