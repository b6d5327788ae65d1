// Every page at both sizes. RUNNEL_SCREENSHOTS=FOLDER also keeps a picture of each.
import { readFileSync } from "node:fs";
import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { bendSvg, cutJob, printJob, printOrder, registerBatch } from "./support/designs";
import { button, chooseFile, expect, expectLoaded, goTo, signIn, test } from "./support/fixtures";
import { password, projectPath } from "./support/server";

const chip = readFileSync(projectPath("examples/chip.stl"));
const leastTouchPx = 48;
const screens = [
  { name: "panel", viewport: { width: 1024, height: 600 }, colorScheme: "dark" },
  { name: "desktop", viewport: { width: 1440, height: 900 }, colorScheme: "light" },
] as const;

function layoutOf(page: Page) {
  return page.evaluate((leastPx) => {
    const stop = document.querySelector(".stop");
    const box = stop?.getBoundingClientRect();
    const main = document.querySelector("main");
    const controls = "button, .button, nav a, select, summary, .check, .field input";
    return {
      stop: box && [innerWidth - box.right, box.top, box.width, box.height].map(Math.round),
      covered: box && !stop?.contains(document.elementFromPoint(box.x + 20, box.y + 20)),
      overflows: main && main.scrollWidth > main.clientWidth,
      small: [...document.querySelectorAll<HTMLElement>(controls)]
        .filter(
          (one) => one.offsetWidth > 0 && Math.min(one.offsetWidth, one.offsetHeight) < leastPx,
        )
        .map((one) => one.outerHTML),
    };
  }, leastTouchPx);
}

for (const { name: screen, ...options } of screens) {
  test.describe(screen, () => {
    test.use(options);

    test("each page passes axe, fits a glove and has Stop in its place", async ({
      page,
      server,
    }) => {
      const look = async (name: string) => {
        const folder = process.env.RUNNEL_SCREENSHOTS;
        if (folder) await page.screenshot({ path: `${folder}/${screen}-${name}.png` });
        const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
        const grave = violations.filter(
          ({ impact }) => impact === "serious" || impact === "critical",
        );
        expect
          .soft(
            grave.map(({ id, nodes }) => [id, nodes.map((node) => node.html)]),
            name,
          )
          .toEqual([]);
        const stop = name === "sign-in" ? {} : { stop: [6, 6, 200, 60], covered: false };
        expect.soft(await layoutOf(page), name).toEqual({ ...stop, overflows: false, small: [] });
      };
      await server.start("--speed", "40");
      await server.run("users add ana --role admin", password);
      await registerBatch(server);
      const print = await server.job("slice", {
        ...printOrder,
        // Thin layers above the channels keep the run going, however late the test looks.
        settings: { layer: "100", "layer-range": "1.2:2.4:5" },
        upload: await server.upload("chip.stl", chip),
      });
      const serpentine = { loops: "6", radius: "1", lead: "4", "half-width": "5" };
      const cut = await server.job("cam", {
        pattern: "serpentine",
        lathe: "sim-lathe",
        tool: "diamond-r14",
        settings: { ...serpentine, depths: "10,10,10,5", feed: "0.2" },
      });
      await server.queue(print, "sim-dlp", 3);
      await server.queue(cut, "sim-lathe");

      await page.goto(server.url);
      await page.getByLabel("Name").fill("ana");
      await look("sign-in");
      await page.getByLabel("Password").fill(password);
      await button(page, "Sign in").click();
      await page.getByRole("link", { name: /^sim-lathe/ }).click();
      await expect(page.getByText("Deepest Z:")).toBeVisible();
      await expect(button(page, "Confirm and start")).toBeEnabled();
      await look("lathe-idle");
      await button(page, "Set up…").click();
      for (const control of ["Touch off", "Jog Z minus"])
        await expect(button(page, control)).toBeInViewport({ ratio: 1 });
      await look("lathe-set-up");
      await button(page, "Back to the job").click();
      await button(page, "Dry run…").click();
      await expect(page.getByRole("region", { name: /^Dry run/ })).toContainText(/\?/);
      await button(page, "Back").click();
      await button(page, "Confirm and start").click();
      await server.until("sim-lathe", (machine) => (machine.run?.share ?? 0) > 0.03);
      await server.post("/machines/sim-lathe/override", { feed_override: 0.2 });
      await look("lathe-running");
      await server.post("/machines/sim-lathe/hold");

      await page.goto(`${server.url}/#/machines/sim-dlp`);
      await button(page, "Confirm and start").click();
      await server.until("sim-dlp", (machine) => /\d\d/.test(machine.run?.checkpoint ?? ""));
      await server.post("/machines/sim-dlp/pause");
      await expect(button(page, "Resume")).toBeEnabled();
      await expectLoaded(page.getByAltText("The live mask"));
      await look("printer-held");
      await goTo(page, "Shop");
      await expect(page.locator("tbody tr")).toHaveCount(2);
      await look("shop");
      await goTo(page, "Queue");
      await expect(button(page, "Start or go on")).toBeVisible();
      await look("queue");
      await button(page, /^STOP/).click();
      await button(page, "Close").click();
      await page.goto(`${server.url}/#/machines/sim-dlp`);
      await expect(page.getByRole("link", { name: "Log of run 2" })).toBeVisible();
      await look("fault");
      await button(page, "Clear the fault").click();
      await server.post("/machines/sim-lathe/clear");
      await goTo(page, "History");
      await expect(page.locator("tbody tr")).toHaveCount(2);
      await look("history");
      await page.getByRole("link", { name: "2 · chip" }).click();
      await expect(page.locator(".plot canvas")).toHaveCount(2);
      await look("run");
      const drawing = () =>
        page
          .locator(".plot canvas")
          .first()
          .evaluate((one: HTMLCanvasElement) => one.toDataURL());
      const before = await drawing();
      await page.emulateMedia({ colorScheme: options.colorScheme === "dark" ? "light" : "dark" });
      await expect.poll(async () => (await drawing()) === before).toBe(false);
      await look("run-in-other-colours");
      await page.emulateMedia({ colorScheme: options.colorScheme });

      await goTo(page, "Prepare");
      await chooseFile(page, "chip.stl", chip);
      await page.getByLabel("Layer (µm)").fill("100");
      await button(page, "Slice").click();
      await expect(page.locator(".solid")).toHaveAttribute("aria-busy", "false");
      await expect(page.getByText(/[1-9]\d* channels? in blue/)).toBeVisible();
      await look("prepare-3d");
      await button(page, "Predicted cure").click();
      await expectLoaded(page.getByAltText("The design and the predicted part"));
      await expect(
        page.getByText(/Every channel stays open|Closed channels: [1-9]/),
      ).toBeInViewport();
      await look("prepare-cure");
      await chooseFile(page, "bend.svg", bendSvg);
      await button(page, "Plan the cut").click();
      await button(page, "Toolpath").click();
      await page.getByRole("slider").fill("200");
      await look("prepare-toolpath");

      await goTo(page, "Calibrate");
      await button(page, "Make the test print").click();
      await expect(button(page, "Add to queue")).toBeVisible();
      await look("calibrate");
      await button(page, "2 · Measure").click();
      await look("calibrate-measure");
      await goTo(page, "People");
      await expect(button(page, "Remove")).toBeVisible();
      await look("people");
      await goTo(page, "ana");
      await look("account");
    });
  });
}

test("names and notes stay text on every page", async ({ page, server }) => {
  const markup = "<img src=x onerror=alert`1`>&amp;";
  await server.start("--speed", "max");
  await server.post("/users", { name: markup, role: "viewer", password });
  await server.call("PATCH", "/machines/sim-dlp/load", { resin_lot: markup });
  const job = await printJob(server, `${markup}.stl`);
  await server.begin("sim-dlp", job);
  await server.queue(job, "sim-dlp");
  await server.queue(await cutJob(server), "sim-lathe");
  await signIn(page, server, "admin", "#/history/1");
  await page.getByLabel("Note", { exact: true }).fill(`</p>${markup}`);
  await button(page, "Add note").click();
  await expect(page.getByText(`</p>${markup}`)).toBeVisible();
  for (const hash of ["", "machines/sim-dlp", "queue", "history", "history/1", "people"]) {
    await page.goto(`${server.url}/#/${hash}`);
    await expect(page.getByRole("main")).toContainText(markup);
    await expect(page.locator("img[src=x]")).toHaveCount(0);
  }
});
