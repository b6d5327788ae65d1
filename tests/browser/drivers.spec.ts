// Machines that are not simulated: the real drivers, against doubles.
import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import { blockStl, cutJob } from "./support/designs";
import { button, expect, goTo, signIn, stateOn, tapJog, test } from "./support/fixtures";
import { projectPath, type Server } from "./support/server";

const quickResin = `format = 1
kind = "resin"
name = "quick"
title = "So that a print in real time is short"
density_g_ml = 1.1
cure = { penetration_um = 200, critical_time_s = 0.05, overlap_um = 15, blur_um = 25 }
bottom = { layers = 1, exposure_s = 0.3, transition_layers = 0 }
`;

/** An example's profile, with every line that sets one of these keys changed. */
function profileFrom(server: Server, example: string, values: Record<string, string | number>) {
  const lines = readFileSync(projectPath(`examples/${example}.toml`), "utf8");
  const changed = lines.replace(/^(\w+) = .*/gm, (line, key: string) =>
    key in values ? `${key} = ${JSON.stringify(values[key])}` : line,
  );
  return server.write("machine.toml", changed);
}

async function plugInBoard(server: Server, ...settings: string[]) {
  const double = projectPath("tests/browser/support/grbl_board.py");
  const child = server.spawn("python3", [double, "board", ...settings]);
  const lines = createInterface(child.stdout);
  await once(lines, "line");
  const light: string[] = [];
  lines.on("line", (line) => light.push(line));
  return { child, light };
}

test("a Grbl rig is connected, homed and jogged, prints, is stopped and is unplugged", async ({
  page,
  server,
}) => {
  const desktop = server.spawn(
    "Xvfb",
    "-displayfd 1 -nolisten tcp -screen 0 400x300x24".split(" "),
  );
  server.display = `:${String((await once(desktop.stdout, "data"))[0]).trim()}`;
  const profile = profileFrom(server, "rigs/grbl-rig", {
    port: `${server.folder}/board`,
    pixels_x: 400,
    pixels_y: 300,
    monitor: 1,
    rest_s: 0,
  });
  await server.token("admin");
  await server.sql("INSERT INTO machine_values VALUES ('grbl-rig', 'resume_from', 'layer 2')");
  await signIn(page, await server.start("--machine", profile), "operator", "#/machines/grbl-rig");
  const z = page.getByLabel("Z position");
  await expect(stateOn(page)).toHaveText("Disconnected");
  await button(page, "Connect").click();
  await expect(page.getByRole("alert")).toContainText(`${server.folder}/board`);
  await expect(z).toHaveText("?");
  await expect(button(page, "Jog Z plus")).toBeDisabled();

  const inInches = await plugInBoard(server, "13=1");
  await button(page, "Connect").click();
  await expect(page.getByText(/reports in inches: the controller has 1/)).toBeVisible();
  await button(page, "Set up…").click();
  await expect(page.getByRole("heading", { name: /^Controller: Grbl 1.1h/ })).toBeVisible();
  await button(page, "Back to the job").click();
  inInches.child.kill();
  await expect(stateOn(page)).toHaveText("Fault");
  const board = await plugInBoard(server);
  await button(page, "Reconnect and clear").click();
  await expect(stateOn(page)).toHaveText("Not homed");
  await expect(page.getByText("A part may be on the plate.")).toBeVisible();
  await button(page, "Home all axes").click();
  await expect(z).toHaveText("100.0000");
  await tapJog(button(page, "Jog Z minus"));
  await expect(z).toHaveText("99.9000");

  mkdirSync(`${server.folder}/profiles`);
  server.write("profiles/quick.toml", quickResin);
  const upload = await server.upload("block.stl", blockStl());
  const settings = { layer: "200", scale: "0.4" };
  await server.queue(
    await server.job("slice", { printer: "grbl-rig", resin: "quick", upload, settings }),
    "grbl-rig",
  );
  await button(page, "Confirm and start").click();
  await expect
    .poll(() => server.get("/runs"))
    .toMatchObject([{ state: "done", simulated: false, operator: "ana" }]);
  expect(board.light).toEqual(["lit at -99.800", "dark", "lit at -99.600", "dark"]);

  await button(page, "Set up…").click();
  await page.getByLabel("For (s)").fill("60");
  await button(page, "Light it").click();
  await expect.poll(() => board.light[4]).toMatch(/^lit/);
  await button(page, /^STOP/).tap();
  await expect(page.getByText("Light off")).toBeVisible();
  await expect.poll(() => board.light.slice(5)).toEqual(["dark"]);
  await button(page, "Clear the fault").click();
  await expect(stateOn(page)).toHaveText("Idle");

  board.child.kill();
  await expect(stateOn(page)).toHaveText("Fault");
  await expect(z).toHaveText("?");
  await expect(page.getByText("Simulated")).toHaveCount(0);
  await goTo(page, "Prepare");
  await expect(page.getByLabel("Printer")).toHaveValue("grbl-rig");
});

test("a run that may be going on alone is not called stopped, and ends on the operator's word", async ({
  page,
  server,
}) => {
  await server.start("--speed", "0.1");
  await server.begin("sim-lathe", await cutJob(server));
  await server.end("SIGKILL");
  await server.sql("UPDATE runs SET goes_on_alone = 1");
  const deaf = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(deaf, "listening");
  const profile = profileFrom(server, "machines/lathe-linuxcnc", {
    name: "sim-lathe",
    port: (deaf.address() as AddressInfo).port,
    program_folder: server.folder,
  });
  await signIn(page, await server.start("--machine", profile), "operator", "#/machines/sim-lathe");
  await expect(page.getByText("Run 1 may be going on alone")).toBeVisible();
  await button(page, /^STOP/).tap();
  await expect(
    page.getByText("The stop is NOT confirmed: sim-lathe is out of reach"),
  ).toBeVisible();
  await button(page, "Close").click();
  await button(page, "It has ended").click();
  await button(page, "Yes, It has ended").click();
  await expect(page.getByText("Run 1 may be going on alone")).toBeHidden();
  expect(await server.get("/runs/1")).toMatchObject({
    state: "interrupted",
    cause: "Given up as ended, on the word of ana.",
  });
  await server.post("/stop");
  deaf.close();
});
