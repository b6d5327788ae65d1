import {
  ApiError,
  get,
  localError,
  noAnswer,
  path,
  post,
  prefix,
  problemOf,
  refusalIn,
} from "./client";
import type { Task, Upload } from "./types/jobs";

export interface Step {
  stage: string;
  share: number;
}

/** How long work says where it is, and learns that it should end. */
export interface Watch {
  signal: AbortSignal;
  show: (step: Step) => void;
}

const cancelled = () => localError("cancelled", "it was cancelled", "Nothing was kept.");

// fetch() cannot say how far an upload has come.
export function upload(file: File, watch: Watch): Promise<Upload> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", prefix + path`/uploads?name=${file.name}`);
    request.upload.onprogress = (event) => {
      watch.show({ stage: "uploading", share: event.loaded / Math.max(event.total, 1) });
    };
    request.onload = () => {
      if (request.status === 200) resolve(JSON.parse(request.responseText) as Upload);
      else reject(refusalIn(request.status, request.responseText));
    };
    // A browser does not send a file that was saved anew after it was chosen.
    request.onerror = () => {
      const changed = localError(
        "page",
        `${file.name} has changed since it was chosen`,
        "Choose it again.",
      );
      file
        .slice(0, 1)
        .arrayBuffer()
        .then(
          () => {
            reject(noAnswer());
          },
          () => {
            reject(changed);
          },
        );
    };
    watch.signal.addEventListener("abort", () => {
      request.abort();
      reject(cancelled());
    });
    request.send(file);
  });
}

/** Begins a task, and waits until it is done. */
export async function runTask(kind: string, order: object, watch: Watch): Promise<Task> {
  let task = await post<Task>(`/tasks/${kind}`, order);
  while (task.state === "waiting" || task.state === "working") {
    const stage = task.state === "waiting" ? "waiting for its turn" : (task.stage ?? "working");
    watch.show({ stage, share: task.share });
    await new Promise((resolve) => setTimeout(resolve, 200));
    const route = path`/tasks/${task.id}`;
    try {
      task = await (watch.signal.aborted ? post<Task>(`${route}/cancel`) : get<Task>(route));
    } catch (error) {
      // The work goes on at the server while the link is down.
      if (watch.signal.aborted || problemOf(error).code !== "link_lost") throw error;
    }
  }
  if (task.error) throw new ApiError(task.error);
  if (task.state === "cancelled" || watch.signal.aborted) throw cancelled();
  return task;
}

export function taskFileUrl(task: Task, name: string): string {
  return prefix + path`/tasks/${task.id}/files/${name}`;
}

export function download(url: string): void {
  Object.assign(document.createElement("a"), { href: url, download: "" }).click();
}
