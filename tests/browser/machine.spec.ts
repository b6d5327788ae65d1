// The machine page, and what it does when things go wrong.
import type { Action } from "../../hmi/web/api/types/access";
import type { MachineSheet } from "../../hmi/web/api/types/machines";
import type { RunRecord } from "../../hmi/web/api/types/records";
import { Cable } from "./support/cable";
import { blockStl, cutJob, cutOrder, printJob } from "./support/designs";
import {
  button,
  expect,
  expectLoaded,
  goTo,
  signIn,
  stateOn,
  tapJog,
  test,
} from "./support/fixtures";

const stopButton = /^STOP/;

test("one touch stops an exposure, and the log says whose", async ({ page, server }) => {
  await server.start("--speed", "3");
  const settings = { exposure: "3", "bottom-exposure": "600" };
  await server.queue(await server.job("membranes", { printer: "sim-dlp", settings }), "sim-dlp");
  await signIn(page, server, "operator", "#/machines/sim-dlp");
  await button(page, "Confirm and start").tap();
  await expect(page.getByText("Light on")).toBeVisible();
  await expectLoaded(page.getByAltText("The live mask"));
  await button(page, stopButton).tap();
  await expect(page.getByText("Light off")).toBeVisible();
  await expect(page.getByRole("heading", { name: "Aborted by ana" })).toBeVisible();
  await expect
    .poll(() => server.get("/runs/1"))
    .toMatchObject({ state: "aborted", checkpoint: "layer 1" });
  expect((await server.machine("sim-lathe")).state).toBe("idle");
  await expect
    .poll(() => server.get<Action[]>("/actions"))
    .toContainEqual(expect.objectContaining({ user: "ana", action: "stopMachine" }));
});

for (const fault of ["limit", "vanish"]) {
  test(`after the fault "${fault}" a cut goes on only when it is told to`, async ({
    page,
    server,
  }) => {
    await server.start("--speed", "max");
    await signIn(page, server, "operator", "#/machines/sim-lathe");
    await server.begin("sim-lathe", await cutJob(server), { fault, fault_at_s: 25 });
    const { fault: cause } = await server.until(
      "sim-lathe",
      (machine) => machine.fault && !machine.run,
    );
    await expect(stateOn(page)).toHaveText("Fault");
    await expect(page.getByRole("region", { name: "Fault" })).toContainText(cause?.remedy ?? "");
    await expect(button(page, "Jog X plus")).toBeDisabled();
    await page.reload();
    await button(page, /Clear the fault|Reconnect and clear/).click();
    await expect(stateOn(page)).toHaveText("Not homed");
    await button(page, "Home all axes").click();
    await expect(stateOn(page)).toHaveText("Idle");
    // The offer is still for the run that failed, whatever was tried out since.
    const other = await server.job("cam", {
      ...cutOrder,
      pattern: "circles",
      settings: { ...cutOrder.settings, radii: "2" },
    });
    await server.begin("sim-lathe", other, { dry_run: true });
    await expect.poll(() => server.get("/runs/2")).toMatchObject({ state: "done" });
    await expect(page.getByText("The run of bend ended early.")).toBeVisible();
    await button(page, /^Go on from/).click();
    await expect(
      page.getByRole("listitem").filter({ hasText: /Retract|Travel|Approach/ }),
    ).toHaveCount(3);
    expect(await server.get("/runs")).toMatchObject([{ state: "failed" }, {}]);
    await button(page, "Start as shown").click();
    await expect
      .poll(() => server.get("/runs"))
      .toMatchObject([
        { state: "failed" },
        {},
        { state: "done", job_name: "bend", operator: "ana" },
      ]);
  });
}

test("a cut is held, slowed and resumed", async ({ page, server }) => {
  await server.start("--speed", "0.5");
  await signIn(page, server, "operator", "#/machines/sim-lathe");
  await server.begin("sim-lathe", await cutJob(server));
  await expect(page.getByRole("img", { name: "The tool on the turning slide" })).toBeVisible();
  await button(page, "Slower").click();
  await expect(page.getByText("Feed 90%")).toBeVisible();
  await button(page, "Hold").click();
  await expect(stateOn(page)).toHaveText("Holding");
  await button(page, "Resume").click();
  await expect(stateOn(page)).toHaveText("Running");
  await expect
    .poll(async () => (await server.get<RunRecord>("/runs/1")).events.map((event) => event.kind))
    .toEqual(expect.arrayContaining(["holding", "held", "resumed"]));
});

test("a prompt waits for its answer", async ({ page, server }) => {
  await server.start("--speed", "max");
  server.write("pause.nc", "G21 G90\nG0 X1 Y1 Z2\n(MSG, Blow the chips away)\nM0\nG0 X2\nM2\n");
  await server.run("convert pause.nc --lathe sim-lathe --tool diamond-r14 -o pause.rjob");
  const upload = await server.upload("pause.rjob", server.read("pause.rjob"));
  await signIn(page, server, "operator", "#/machines/sim-lathe");
  await server.begin("sim-lathe", await server.job("import", { upload }));
  await expect(stateOn(page)).toHaveText("Needs you");
  await button(page, "Done, go on").click();
  await expect.poll(() => server.get("/runs/1")).toMatchObject({ state: "done" });
});

test("the keyboard steps an axis, holds a jog, touches off and stops", async ({ page, server }) => {
  await signIn(page, await server.start(), "operator", "#/machines/sim-dlp");
  const z = page.getByLabel("Z position");
  const up = button(page, "Jog Z plus");
  await expect(z).toHaveText("10.0000");
  await tapJog(up);
  await expect(z).toHaveText("10.1000");
  await button(page, "Set up…").click();
  await page.getByLabel("Reads (mm)").fill("0,05");
  await expect(button(page, "Touch off")).toBeEnabled();
  await page.keyboard.press("Enter");
  await expect(z).toHaveText("0.0500");

  await up.focus();
  await page.keyboard.down("Space");
  await server.until("sim-dlp", (machine) => machine.activity === "jogging");
  await page.keyboard.up("Space");
  const rest = await server.until("sim-dlp", (machine) => machine.activity === "none");
  expect(rest.position.z_mm).toBeGreaterThan(10.1);
  expect(rest.state).toBe("idle");

  await page.reload();
  await expect(stateOn(page)).toHaveText("Idle");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(stateOn(page)).toHaveText("Fault");
});

test("a dropped link ends a held jog, marks the values and turns the controls off", async ({
  page,
  server,
}) => {
  const cable = await new Cable((await server.start()).url).lay();
  await signIn(page, server, "operator", "#/machines/sim-dlp", cable.url);
  const up = button(page, "Jog Z plus");
  await expect(up).toBeEnabled();
  await up.hover();
  await page.mouse.down();
  await server.until("sim-dlp", (machine) => machine.activity === "jogging");
  cable.pull();
  const rest = await server.until("sim-dlp", (machine) => machine.activity === "none");
  await expect(page.getByRole("alert")).toContainText("use the wired emergency stop");
  await expect(stateOn(page)).toHaveText("Stale");
  await expect(page.getByLabel("Z position")).toHaveCSS("text-decoration-line", "line-through");
  await expect(page.getByText("Light unknown")).toBeVisible();
  await expect(up).toBeDisabled();
  await expect(button(page, "Home all axes")).toBeDisabled();

  // The finger is still down, and that must start nothing.
  cable.plugIn();
  await expect(stateOn(page)).toHaveText("Idle");
  await page.mouse.up();
  expect((await server.machine("sim-dlp")).position).toEqual(rest.position);
  cable.pull();
  await button(page, stopButton).tap();
  await expect(page.getByText("The stop is NOT confirmed")).toBeVisible();
  cable.remove();
});

test("what a machine is loaded with is checked, and shown as it is now", async ({
  page,
  server,
}) => {
  await server.start();
  await server.run("queue load sim-dlp --lot A7");
  await signIn(page, server, "operator", "#/machines/sim-dlp");
  await button(page, "Set up…").click();
  await expect(page.getByLabel("Lot")).toHaveValue("A7");
  await page.getByLabel("Resin").fill("refrence-clear");
  await button(page, "Save").click();
  await expect(page.getByText("The nearest is reference-clear")).toBeVisible();
  await page.getByLabel("Resin").fill("Reference-Clear");
  await button(page, "Save").click();
  await expect(page.getByLabel("Resin")).toHaveValue("reference-clear");
  await expect(page.getByLabel("Lot")).toHaveValue("");

  await server.run("queue load sim-dlp --unattended on");
  await expect(page.getByLabel("Start queued jobs without asking")).toBeChecked();
  await expect(page.getByText("Queued jobs start without asking.")).toBeVisible();
  const { load } = await server.get<MachineSheet>("/machines/sim-dlp");
  expect(JSON.parse(await server.run("queue machines --json"))).toContainEqual({
    name: "sim-dlp",
    source: "sim-dlp",
    ...load,
  });
});

test("a viewer is refused all but Stop, and is signed out when removed", async ({
  page,
  server,
}) => {
  await server.start();
  await server.queue(await printJob(server), "sim-dlp");
  await signIn(page, server, "viewer", "#/machines/sim-dlp");
  await expect(button(page, "Dry run…")).toBeDisabled();
  await expect(button(page, "Confirm and start")).toBeDisabled();
  await button(page, "Confirm and start").click({ force: true });
  await expect(page.getByText("A viewer can only watch and stop.")).toBeVisible();
  const forced = await page.request.post(`${server.url}/api/v1/machines/sim-dlp/home`);
  expect(forced.status()).toBe(403);
  expect(await server.get("/runs")).toEqual([]);
  await goTo(page, "History");
  await button(page, stopButton).tap();
  for (const name of ["sim-dlp", "sim-lathe"]) {
    await server.until(name, (machine) => machine.fault?.cause === "aborted by ana");
  }
  await server.run("users remove ana");
  await expect(page.getByRole("heading", { name: "Sign in to Runnel" })).toBeVisible();
});

test("what the command line started is shown and stopped, and its machine then taken", async ({
  page,
  server,
}) => {
  server.write("block.stl", blockStl());
  await server.run("slice block.stl --printer sim-dlp --resin reference-clear -o block.rjob");
  const terminal = server.launch("run block.rjob --machine sim-dlp --speed 0.5".split(" "));
  await expect.poll(() => server.run("runs --json")).toContain('"running"');
  await signIn(page, await server.start(), "operator");
  await page.getByRole("link", { name: /sim-dlp Simulated Running.*command line/ }).click();
  await expectLoaded(page.getByAltText("The live mask"));
  await expect(button(page, "Hold")).toBeDisabled();
  await button(page, stopButton).tap();
  expect(await terminal.finished).toMatchObject({
    status: 1,
    err: expect.stringContaining("aborted by ana"),
  });
  await server.until("sim-dlp", (machine) => machine.owner === "server");
});
