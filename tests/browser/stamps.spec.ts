// Nothing moves a machine twice, or long after it was asked for.
import type { Action } from "../../hmi/web/api/types/access";
import { Cable } from "./support/cable";
import { printJob } from "./support/designs";
import { button, expect, signIn, stateOn, tapJog, test } from "./support/fixtures";
import { refusal } from "./support/requests";
import type { Server } from "./support/server";

const pastAStampsLife = () => new Promise((resolve) => setTimeout(resolve, 2100));

/** What the server has answered to such requests, in order. */
async function statusesOf(server: Server, action: string) {
  const actions = await server.get<Action[]>("/actions");
  return actions
    .filter((one) => one.action === action)
    .map((one) => one.detail.status)
    .reverse();
}

async function restingZ(server: Server): Promise<number> {
  return (await server.until("sim-dlp", (machine) => machine.activity === "none")).position.z_mm;
}

test("a stamp is good once, for two seconds, at one server, and until a stop", async ({
  server,
}) => {
  await server.start("--speed", "max");
  const ask = (verb: string, stamp: string, body?: object) =>
    refusal(server.send("POST", `/machines/sim-dlp/${verb}`, body, "admin", stamp));
  const jog = (stamp: string) => ask("jog", stamp, { axis: "z", distance_mm: 1 });
  const old = await server.stamp();
  expect((await Promise.all([jog(old), jog(old), jog(old)])).sort()).toEqual([
    "200 ",
    expect.stringMatching(/^412 the request has come before/),
    expect.stringMatching(/^412 the request has come before/),
  ]);
  expect(await jog("")).toMatch(/^428 .*Runnel-Stamp/);
  for (const wrong of ["null", `${old}0`, `${old}x`, old.replace("-", "--")]) {
    expect(await jog(wrong)).toMatch(/^412 .* not one that this server has given/);
  }
  const unused = await server.stamp();
  await pastAStampsLife();
  for (const late of [old, unused]) expect(await jog(late)).toMatch(/^412 .* more than 2 s after/);
  expect(await restingZ(server)).toBe(11);

  for (const stamp of ["", old, old, "null"]) expect(await ask("stop", stamp)).toBe("200 ");
  await restingZ(server);
  const beforeTheStop = await server.stamp();
  expect(await ask("stop", "")).toBe("200 ");
  expect(await ask("clear", beforeTheStop)).toMatch(/^412 a stop has overtaken/);
  expect((await server.machine("sim-dlp")).state).toBe("fault");
  const beforeTheEnd = await server.stamp();
  await server.end();
  await server.start();
  expect(await ask("clear", beforeTheEnd)).toMatch(/^412 .* not one that this server has given/);
});

test("a job or a note that is sent twice is kept once", async ({ server }) => {
  const job = await printJob(await server.start("--speed", "max"));
  await server.begin("sim-dlp", job);
  for (const [route, body] of Object.entries({
    "/queue": { job_sha256: job, machines: ["sim-dlp"] },
    "/runs/1/notes": { text: "Once." },
  })) {
    const stamp = await server.stamp();
    const send = async () => (await server.send("POST", route, body, "admin", stamp)).status;
    expect([await send(), await send()]).toEqual([200, 412]);
  }
  expect(await server.get("/queue")).toHaveLength(1);
  expect(await server.get("/runs/1")).toMatchObject({ notes: [{ text: "Once." }] });
});

test("a start that is sent many times starts one run", async ({ server }) => {
  await server.start("--speed", "max");
  const job = await printJob(server);
  const mash = async (verb: string, ticket: unknown) => {
    const send = async () =>
      (await server.send("POST", `/machines/sim-dlp/${verb}`, { ticket })).status;
    expect((await Promise.all([send(), send(), send()])).sort()).toEqual([200, 409, 409]);
    await server.until("sim-dlp", (machine) => machine.state === "idle");
    expect(await send()).toBe(409);
  };
  await mash(
    "start",
    (await server.post<{ ticket: string }>("/machines/sim-dlp/preview", { job_sha256: job }))
      .ticket,
  );
  await server.queue(job, "sim-dlp", 2);
  await mash("confirm", (await server.until("sim-dlp", (machine) => machine.offer)).offer?.ticket);
  const done = { state: "done", operator: "(token admin-script)" };
  await expect.poll(() => server.get("/runs")).toMatchObject([done, done]);
  const logged = (await server.get<Action[]>("/actions")).filter(
    (one) => one.action === "startPreviewed",
  );
  expect(logged.map((one) => one.detail.status).sort()).toEqual([200, 409, 409, 409]);
});

test("only the login that began a held jog keeps it going", async ({ server }) => {
  await (await server.start()).token("operator");
  await server.post("/machines/sim-dlp/jog/begin", { axis: "z", speed_mm_s: 0.1 });
  const keep = () => refusal(server.send("POST", "/machines/sim-dlp/jog/keep", {}, "operator"));
  const activity = async () => [await keep(), (await server.machine("sim-dlp")).activity];
  await expect
    .poll(activity, { intervals: [20] })
    .toEqual([expect.stringMatching(/^409 this login holds no jog/), "none"]);
});

test("the browser repeats a jog whose answer was lost, and the axis moves once", async ({
  page,
  server,
}) => {
  const cable = await new Cable((await server.start()).url).lay();
  await signIn(page, server, "operator", "#/machines/sim-dlp", cable.url);
  cable.pullAfter('"distance_mm"');
  await tapJog(button(page, "Jog Z plus"));
  await expect(stateOn(page)).toHaveText("Stale");
  cable.plugIn();
  await expect.poll(() => statusesOf(server, "jogStep")).toEqual([200, 412]);
  await expect(page.getByRole("status").filter({ hasText: "was not obeyed" })).toBeVisible();
  expect(await restingZ(server)).toBeCloseTo(10.1, 9);
  cable.remove();
});

test("a start that a dropped link held back starts nothing, and a stop still stops", async ({
  page,
  server,
}) => {
  const cable = await new Cable((await server.start()).url).lay();
  await server.queue(await printJob(server), "sim-dlp");
  await signIn(page, server, "operator", "#/machines/sim-dlp", cable.url);
  await page.route("**/confirm", (route) => {
    cable.pull();
    return route.continue();
  });
  await button(page, "Confirm and start").tap();
  await expect(stateOn(page)).toHaveText("Stale");
  await button(page, /^STOP/).tap();
  await pastAStampsLife();
  cable.mend();
  await expect.poll(() => statusesOf(server, "confirmOffer")).toEqual([412]);
  await expect(stateOn(page)).toHaveText("Fault");
  expect(await server.get("/runs")).toEqual([]);
  cable.remove();
});
