import { once } from "node:events";
import { readFileSync } from "node:fs";
import { WebSocket } from "ws";
import type { Task } from "../../hmi/web/api/types/jobs";
import type { RunRecord } from "../../hmi/web/api/types/records";
import { Cable } from "../../tests/browser/support/cable";
import { cutJob, printOrder } from "../../tests/browser/support/designs";
import { button, expect, signIn, test } from "../../tests/browser/support/fixtures";
import { projectPath, type Server } from "../../tests/browser/support/server";

const stops = Number(process.env.STOPS ?? 300);
const watchers = 50;
const drops = 10;

const pause = (timeMs: number) => new Promise((resolve) => setTimeout(resolve, timeMs));

function report(what: string, timesMs: number[]): void {
  const sorted = [...timesMs].sort((one, other) => one - other);
  const at = (share: number) => (sorted[Math.ceil(share * sorted.length) - 1] ?? NaN).toFixed(0);
  console.log(
    `${what}: median ${at(0.5)} ms, 99% ${at(0.99)} ms, worst ${at(1)} ms (${sorted.length} times)`,
  );
}

/** Keeps a slice with the dose optimiser going. Gives a function that says whether one is. */
async function keepSlicing(server: Server): Promise<() => Promise<boolean>> {
  const upload = await server.upload("chip.stl", readFileSync(projectPath("examples/chip.stl")));
  const order = { ...printOrder, upload, settings: { layer: "5", grey: "auto" } };
  let task = await server.post<Task>("/tasks/slice", order);
  return async () => {
    const { state, error } = await server.get<Task>(`/tasks/${task.id}`);
    expect(error).toBeNull();
    if (state === "done") task = await server.post<Task>("/tasks/slice", order);
    return state === "working";
  };
}

test("a stop, under load", async ({ server }) => {
  await server.start();
  const headers = { Authorization: `Bearer ${await server.token("viewer")}` };
  const url = `${server.url.replace("http", "ws")}/api/v1/live`;
  const sockets = Array.from({ length: watchers }, () => new WebSocket(url, { headers }));
  await Promise.all(sockets.map((socket) => once(socket, "message")));
  const job = await cutJob(server);
  const slicing = await keepSlicing(server);
  const timesMs: number[] = [];
  let [setPoints, missed] = [0, 0];
  const begin = async () => {
    await server.post("/machines/sim-lathe/home");
    await server.until("sim-lathe", (machine) => machine.state === "idle");
    return server.begin("sim-lathe", job);
  };
  const count = async (id: number) => {
    await server.until("sim-lathe", (machine) => machine.activity === "none");
    const run = await server.get<RunRecord>(`/runs/${id}`);
    const timing = run.outcome?.timing as { set_points: number; missing_set_points: number };
    setPoints += timing.set_points;
    missed += timing.missing_set_points;
    return run;
  };

  const whole = await begin();
  while ((await server.machine("sim-lathe")).run) await Promise.all([slicing(), pause(200)]);
  expect((await count(whole)).state).toBe("done");
  while (timesMs.length < stops) {
    const id = await begin();
    await pause(30 + ((timesMs.length * 37) % 100)); // Any phase of the live state's 100 ms.
    const loaded = await slicing();
    const sentMs = Date.now();
    await server.send("POST", "/machines/sim-lathe/stop", undefined, "viewer", "");
    // The executor logs this event in the same step in which it halts the driver.
    const halt = (await count(id)).events.find((event) => event.kind === "stopping");
    if (loaded) timesMs.push(Date.parse(halt?.utc ?? "") - sentMs);
    await server.post("/machines/sim-lathe/clear");
    await server.until("sim-lathe", (machine) => !machine.fault && machine.activity === "none");
  }
  expect(sockets.filter((socket) => socket.readyState === WebSocket.OPEN)).toHaveLength(watchers);
  report("From sending a stop to the driver's halt", timesMs);
  console.log(`Set-points missed: ${missed} of ${setPoints}`);
  for (const socket of sockets) socket.close();
});

test("a screen that falls silent", async ({ page, server }) => {
  const cable = await new Cable((await server.start()).url).lay();
  await signIn(page, server, "operator", "#/machines/sim-dlp", cable.url);
  const up = button(page, "Jog Z plus");
  const [restMs, staleMs]: [number[], number[]] = [[], []];
  for (let drop = 0; drop < drops; drop++) {
    await expect(up).toBeEnabled();
    await up.hover();
    await page.mouse.down();
    await server.until("sim-dlp", (machine) => machine.activity === "jogging");
    await pause(1000 + 13 * drop);
    expect((await server.machine("sim-dlp")).activity).toBe("jogging");
    const pulledMs = Date.now();
    cable.pull();
    await server.until("sim-dlp", (machine) => machine.activity === "none");
    restMs.push(Date.now() - pulledMs);
    await page.waitForFunction(() => document.querySelector(".stale .jog[aria-disabled=true]"));
    staleMs.push(Date.now() - pulledMs);
    await page.mouse.up();
    cable.plugIn();
  }
  cable.remove();
  report("Until the held jog is at rest", restMs);
  report("Until values are marked and controls off", staleMs);
});
