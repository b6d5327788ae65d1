import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "@playwright/test";
import type { Role } from "../../../hmi/web/api/types/access";
import type { Task, Upload } from "../../../hmi/web/api/types/jobs";
import type { LiveState, Machine, Started } from "../../../hmi/web/api/types/machines";
import type { Enqueued } from "../../../hmi/web/api/types/records";

export const projectPath = (name: string): string =>
  fileURLToPath(new URL(`../../../${name}`, import.meta.url));
const program = process.env.RUNNEL ?? projectPath("build/runnel");

export const password = "correct horse";

export interface Finished {
  status: number | null;
  out: string;
  err: string;
}

/** `runnel serve` on a free port of loopback, with a folder and a database of its own. */
export class Server {
  readonly folder = mkdtempSync(join(tmpdir(), "runnel-test-"));
  url = "";
  banner = "";
  display = "";
  private process: ChildProcess | undefined;
  private readonly children: ChildProcess[] = [];
  private readonly tokens = new Map<Role, Promise<string>>();

  /** Any program, in the server's folder. It lasts no longer than the test. */
  spawn(command: string, words: string[]): ChildProcessWithoutNullStreams {
    const env = {
      ...process.env,
      XDG_STATE_HOME: this.folder,
      TMPDIR: this.folder,
      SDL_VIDEODRIVER: this.display ? "x11" : "dummy",
      DISPLAY: this.display,
    };
    const child = spawn(command, words, { cwd: this.folder, env });
    this.children.push(child);
    return child;
  }

  /** Any command, on the same database. */
  launch(words: string[], input = ""): { child: ChildProcess; finished: Promise<Finished> } {
    const child = this.spawn(program, ["--db", "runnel.db", ...words]);
    child.stdin.on("error", () => undefined).end(input);
    const text = { out: "", err: "" };
    child.stdout.on("data", (bytes: Buffer) => (text.out += bytes.toString()));
    child.stderr.on("data", (bytes: Buffer) => (text.err += bytes.toString()));
    return {
      child,
      finished: once(child, "close").then(() => ({ status: child.exitCode, ...text })),
    };
  }

  async run(words: string, input = ""): Promise<string> {
    const { status, out, err } = await this.launch(words.split(" "), input).finished;
    expect(status, err).toBe(0);
    return out;
  }

  async start(...flags: string[]): Promise<this> {
    const port = flags.includes("--port") ? [] : ["--port", "0"];
    const { child, finished } = this.launch(["serve", ...port, ...flags]);
    this.process = child;
    const failed = finished.then(({ err }) =>
      Promise.reject(new Error(`The server ended: ${err}`)),
    );
    this.banner = String(await Promise.race([once(child.stdout ?? child, "data"), failed]));
    this.url = /http:\/\/[^/]+/.exec(this.banner)?.[0] ?? "";
    return this;
  }

  async end(signal: NodeJS.Signals = "SIGTERM"): Promise<number | null | undefined> {
    const child = this.process;
    if (child?.kill(signal)) await once(child, "close");
    this.process = undefined;
    return child?.exitCode;
  }

  async remove(): Promise<void> {
    const status = await this.end();
    for (const child of this.children) if (child.kill()) await once(child, "exit");
    rmSync(this.folder, { recursive: true, maxRetries: 3 });
    expect(status ?? 0, "the server's exit status").toBe(0);
    expect(status, "the server was ended by a signal").not.toBeNull();
  }

  /** Runs SQL on its database. What it leaves open lasts until the child's input is ended. */
  async sql(script: string): Promise<ChildProcessWithoutNullStreams> {
    const child = this.spawn("python3", [
      "-uc",
      "import sqlite3, sys; db = sqlite3.connect('runnel.db'); db.executescript(sys.argv[1]); print(); sys.stdin.read()",
      script,
    ]);
    await once(child.stdout, "data");
    return child;
  }

  write(name: string, bytes: string | Buffer): string {
    writeFileSync(join(this.folder, name), bytes);
    return join(this.folder, name);
  }

  read(name: string): Buffer {
    return readFileSync(join(this.folder, name));
  }

  token(role: Role): Promise<string> {
    const token =
      this.tokens.get(role) ??
      this.run(`users token ${role}-script --role ${role}`).then((out) => out.trim());
    this.tokens.set(role, token);
    return token;
  }

  /** A change gets a fresh stamp, unless one is given. */
  async send(
    method: string,
    route: string,
    body?: object,
    role: Role | null = "admin",
    stamp?: string,
  ): Promise<Response> {
    const headers: Record<string, string> = {};
    if (role) headers.Authorization = `Bearer ${await this.token(role)}`;
    if (role && method !== "GET") headers["Runnel-Stamp"] = stamp ?? (await this.stamp(role));
    return fetch(`${this.url}/api/v1${route}`, {
      method,
      headers,
      body: body instanceof Buffer ? body : body && JSON.stringify(body),
    });
  }

  async stamp(role: Role = "admin"): Promise<string> {
    return ((await (await this.send("GET", "/state", undefined, role)).json()) as LiveState).stamp;
  }

  async call<T>(method: string, route: string, body?: object): Promise<T> {
    const response = await this.send(method, route, body);
    const text = await response.text();
    expect(response.status, `${method} ${route}: ${text.slice(0, 500)}`).toBe(200);
    return JSON.parse(text) as T;
  }

  get<T>(route: string): Promise<T> {
    return this.call<T>("GET", route);
  }

  post<T>(route: string, body?: object): Promise<T> {
    return this.call<T>("POST", route, body);
  }

  async machine(name: string): Promise<Machine> {
    const found = (await this.get<LiveState>("/state")).machines.find((one) => one.name === name);
    if (!found) throw new Error(`The state has no ${name}`);
    return found;
  }

  async until(name: string, holds: (machine: Machine) => unknown): Promise<Machine> {
    let machine: Machine | undefined;
    const look = async () => (holds((machine = await this.machine(name))) ? "holds" : machine);
    await expect.poll(look, { intervals: [20], message: holds.toString() }).toBe("holds");
    return machine as Machine;
  }

  async upload(name: string, bytes: string | Buffer): Promise<string> {
    return (
      await this.post<Upload>(`/uploads?name=${encodeURIComponent(name)}`, Buffer.from(bytes))
    ).id;
  }

  /** Waits for its end, whatever that is. */
  async task(kind: string, order: object): Promise<Task> {
    let task = await this.post<Task>(`/tasks/${kind}`, order);
    const look = async () => (task = await this.get<Task>(`/tasks/${task.id}`)).state;
    await expect.poll(look, { intervals: [50], timeout: 120_000 }).toMatch(/done|failed|cancelled/);
    return task;
  }

  async job(kind: string, order: object): Promise<string> {
    const task = await this.task(kind, order);
    expect(task.error).toBeNull();
    return task.job_sha256 ?? "";
  }

  async queue(job: string, machine: string, copies = 1): Promise<Enqueued> {
    return this.post<Enqueued>("/queue", { job_sha256: job, machines: [machine], copies });
  }

  /** Past the queue. Gives the run's id. */
  async begin(machine: string, job: string, more: object = {}): Promise<number> {
    const order = { job_sha256: job, ...more };
    const { ticket } = await this.post<{ ticket: string }>(`/machines/${machine}/preview`, order);
    return (await this.post<Started>(`/machines/${machine}/start`, { ticket })).run_id;
  }
}
