// From a file to a finished run, as an operator does it.
import { readFileSync, utimesSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";
import type { QueuedJob } from "../../hmi/web/api/types/records";
import { bendSvg, blockStl, printJob, registerBatch } from "./support/designs";
import { button, chooseFile, expect, expectLoaded, goTo, signIn, test } from "./support/fixtures";
import { password, projectPath } from "./support/server";

async function downloaded(page: Page, control: Locator): Promise<Buffer> {
  const [file] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFileSync(await file.path());
}

async function runAndFind(page: Page, job: string, machine: string): Promise<void> {
  await button(page, "Add to queue").click();
  await page.getByRole("link", { name: "Go to the machine" }).click();
  await expect(page.getByRole("heading", { name: `Next: ${job}` })).toBeVisible();
  await button(page, "Confirm and start").dblclick();
  await goTo(page, "History");
  const rows = page.locator("tbody tr");
  await expect(rows).toHaveText([new RegExp(`1 · ${job}Done${machine} Simulated.*ana`)]);
  await rows.getByRole("link").click();
  await expect(page.getByRole("region", { name: "Timeline" })).toContainText("Started");
}

test("a print goes from the first admin's link to the history, with the command line's bytes", async ({
  page,
  server,
}) => {
  await server.start("--speed", "max");
  await page.goto(/http\S+#setup=\w+/.exec(server.banner)?.[0] ?? "");
  await page.getByLabel("Name").fill("ana");
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
  await goTo(page, "Prepare");
  await chooseFile(page, "block.stl", blockStl());
  await page.getByLabel("Layer (µm)").fill("100");
  await page.getByText("More settings").click();
  await page.getByLabel("Other flags").fill("--rest 0.5 --aa=on");
  await button(page, "Slice").click();
  await expect(page.locator(".solid")).toHaveAttribute("aria-busy", "false");
  await button(page, "Layers").click();
  await button(page, "Layer above").click();
  await expect(page.getByText("Layer 2 of 10")).toBeVisible();
  await expectLoaded(page.getByAltText("The mask of layer 2"));

  server.write("block.stl", blockStl());
  const slice = "slice block.stl --resin reference-clear --layer 100 --rest 0.5 --aa on --printer";
  await server.run(`${slice} sim-dlp -o typed.rjob`);
  const job = await downloaded(page, page.getByRole("link", { name: "Download .rjob" }));
  expect(job.equals(server.read("typed.rjob"))).toBe(true);
  await expect(page.getByText("Download .rjob")).toHaveCount(1);
  await runAndFind(page, "block", "sim-dlp");
  await expect(page.getByText("Time for each layer")).toBeVisible();
  expect(await server.get("/runs/1")).toMatchObject({
    job_path: "",
    inputs: [{ name: "block.stl" }],
  });

  await goTo(page, "Prepare");
  await page.getByLabel("Printer").selectOption("anycubic-mono-4-ultra");
  await expect(button(page, "Add to queue")).toBeHidden();
  await button(page, "Slice").click();
  await server.run(`${slice} anycubic-mono-4-ultra -o typed.pm4u`);
  const file = await downloaded(page, button(page, "Download .pm4u"));
  expect(file.equals(server.read("typed.pm4u"))).toBe(true);
});

test("a cut goes from a drawing to the history, with the command line's bytes", async ({
  page,
  server,
}) => {
  await signIn(page, await server.start("--speed", "max"), "operator", "#/prepare");
  await page.getByText("is planned for a lathe").evaluate((place, svg) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([svg], "bend.svg"));
    place.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, bendSvg);
  await button(page, "Plan the cut").click();
  await button(page, "Toolpath").click();
  await expect(page.getByText("1 centre line")).toBeVisible();
  await expect(page.getByText(/^Pass 1 .* 0 s$/)).toBeVisible();
  await button(page, "Speed ×1").click();
  await button(page, "Play").click();
  await expect(page.getByText(/^Pass 1 .* 0 s$/)).toBeHidden();
  await page.getByRole("slider").fill("1000");
  await expect(page.getByText(/^Pass 3 · 30 µm deep/)).toBeVisible();
  await expect(page.getByText("−0.0300 mm")).toBeVisible();
  await button(page, "Predicted cut").click();
  await expectLoaded(page.getByAltText("The design and the predicted part"));

  server.write("bend.svg", bendSvg);
  await server.run(
    "cam bend.svg --lathe sim-lathe --tool diamond-r14 --depths 12.5,12.5,5 --feed 3 -o typed.nc",
  );
  const program = await downloaded(page, button(page, "Download .nc"));
  expect(program.toString()).toBe(server.read("typed.nc").toString());
  await runAndFind(page, "bend", "sim-lathe");
});

test("a bad upload shows the command line's message, and long work can be cancelled", async ({
  page,
  server,
}) => {
  await signIn(page, await server.start(), "operator", "#/prepare");
  const broken = blockStl().replace("vertex 6 4 0", "vertex nan 4 0");
  server.write("broken.stl", broken);
  const typed = server.launch(
    "slice broken.stl --printer sim-dlp --resin reference-clear -o x.rjob".split(" "),
  );
  await chooseFile(page, "broken.stl", broken);
  await button(page, "Slice").click();
  await expect(page.getByRole("alert")).toHaveText(
    (await typed.finished).err.replace("error: ", ""),
  );

  await page.locator("input[type=file]").setInputFiles(server.write("saved.stl", broken));
  await button(page, "Slice").click();
  await expect(page.getByRole("alert")).toContainText("saved.stl");
  utimesSync(server.write("saved.stl", blockStl()), 1, 1);
  await button(page, "Slice").click();
  await expect(page.getByRole("alert")).toContainText("has changed since it was chosen");

  await chooseFile(page, "chip.stl", readFileSync(projectPath("examples/chip.stl")));
  await page.getByLabel("Greyscale").selectOption("auto");
  await page.getByLabel("Layer (µm)").fill("5");
  const begun = page.waitForResponse("**/tasks/slice");
  await button(page, "Slice").click();
  const { id } = (await (await begun).json()) as { id: string };
  await expect.poll(() => server.get(`/tasks/${id}`)).not.toMatchObject({ stage: null });
  await page.route("**/tasks/*", (route) => route.abort(), { times: 1 });
  await page.waitForEvent("requestfailed");
  await page.waitForResponse("**/tasks/*");
  await expect(page.getByRole("progressbar")).toBeVisible();
  await button(page, "Cancel").click();
  await expect
    .poll(() => server.get(`/tasks/${id}`))
    .toMatchObject({ state: "cancelled", files: [] });
});

test("the queue is reordered, held and cancelled, and a batch is worked", async ({
  page,
  server,
}) => {
  await server.start("--speed", "max");
  await server.queue(await printJob(server), "sim-dlp", 3);
  await registerBatch(server);
  await signIn(page, server, "operator", "#/queue");
  const rows = page.getByRole("group", { name: "Jobs in turn" }).locator("tbody tr");
  await button(page, "Move job 3 up").click();
  await expect(rows).toHaveText([/Job 1/, /Job 3/, /Job 2/]);
  await button(page, "Move job 1 down").click();
  await expect(rows).toHaveText([/Job 3/, /Job 1/, /Job 2/]);
  await button(rows.nth(0), "Hold").click();
  await server.until("sim-dlp", (machine) => machine.offer?.job.id === 1);
  await button(rows.nth(2), "Cancel").click();
  await button(rows.nth(1), "Cancel").click();
  await expect(rows).toHaveText([/Job 3.*Held/]);

  await button(page, "Start or go on").click();
  const { offer } = await server.until("sim-dlp", (machine) => machine.offer);
  await server.post("/machines/sim-dlp/confirm", { ticket: offer?.ticket });
  await goTo(page, "Shop");
  await expect(page.getByText("waits: Wash the part of run 1.")).toBeVisible();
  await page.getByRole("link", { name: "Go to the batch" }).click();
  await button(page, "Confirm and go on").click();
  const steps = page
    .getByRole("group", { name: "Steps of wash" })
    .locator(".badge:not(.simulated)");
  await expect(steps).toHaveText(["Done", "Done", "Done"]);
  await expect(page.getByRole("row", { name: /^print/ })).toContainText("Simulated");
  const states = (await server.get<QueuedJob[]>("/queue")).map((job) => job.state);
  expect(states.sort()).toEqual(["cancelled", "cancelled", "done", "held"]);
});

test("a batch whose part was stopped goes on once that is resumed, and makes it once", async ({
  page,
  server,
}) => {
  await server.start("--speed", "20");
  await registerBatch(server);
  await signIn(page, server, "operator", "#/queue");
  await button(page, "Start or go on").click();
  const { offer } = await server.until("sim-dlp", (machine) => machine.offer);
  await server.post("/machines/sim-dlp/confirm", { ticket: offer?.ticket });
  await server.post("/stop");
  await expect(page.getByRole("row", { name: /^print/ })).toContainText("job 1 is aborted");
  await button(page, "Start or go on").click();
  await expect(page.getByText(/Confirm to do it again/).first()).toBeVisible();

  await server.post("/machines/sim-dlp/clear");
  const stopped = await server.until("sim-dlp", (machine) => machine.state === "idle");
  await server.begin("sim-dlp", stopped.resume_job_sha256 ?? "", {
    resume_from: stopped.resume_from,
  });
  await expect(page.getByText("Wash the part of run 2.").first()).toBeVisible();
  expect(await server.get("/queue")).toMatchObject([{ state: "done", run_id: 2 }]);
});

test("a batch says that the server does not drive its machine", async ({ page, server }) => {
  await server.start("--machine", "sim-lathe");
  await registerBatch(server);
  await signIn(page, server, "operator", "#/queue");
  await button(page, "Start or go on").click();
  await expect(page.getByText(/no process drives it/i)).toBeAttached();
});

test("the guided calibration recovers a resin's curve, and saves it", async ({ page, server }) => {
  await signIn(page, await server.start(), "operator", "#/calibrate");
  await button(page, "Make the test print").click();
  await button(page, "Add to queue").click();
  await expect(page.getByText("Queued 1 job for sim-dlp.")).toBeVisible();
  await page.reload();
  await button(page, "It is printed: measure it").click();
  const [depthUm, criticalS] = [90, 0.4];
  for (const row of await page.locator("tbody tr").all()) {
    const timeS = parseFloat(await row.locator("td").first().innerText());
    const thickness = (depthUm * Math.log(timeS / criticalS)).toFixed(2);
    await row.getByRole("textbox").first().fill(thickness.replace(".", ","));
  }
  await page.getByLabel("The new resin's name").fill("my clear");
  await button(page, "Fit the working curve").click();
  await expect(page.getByText(/^90 µm \(/)).toBeVisible();
  await expect(page.getByText(/^0\.4 s \(/)).toBeVisible();
  await expectLoaded(page.getByAltText("The working curve"));
  await button(page, "Save the resin").click();
  await page.getByRole("main").getByRole("link", { name: "Prepare" }).click();
  await chooseFile(page, "block.stl", blockStl());
  await page.getByLabel("Resin").selectOption("my clear");
  await button(page, "Slice").click();
  await expect(button(page, "Add to queue")).toBeVisible();
});
