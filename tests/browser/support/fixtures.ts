import { test as base, expect, type Locator, type Page } from "@playwright/test";
import type { Role } from "../../../hmi/web/api/types/access";
import { password, Server } from "./server";

export { expect };

export const test = base.extend<{ server: Server }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from it.
  server: async ({}, use) => {
    const server = new Server();
    await use(server);
    await server.remove();
  },
  // Any test fails if its page throws, breaks the content policy or opens a dialog.
  page: async ({ page }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => {
      faults.push(`a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Adds a user, and opens a page as them. */
export async function signIn(
  page: Page,
  server: Server,
  role: Role,
  hash = "#/",
  url = server.url,
) {
  await server.run(`users add ana --role ${role}`, password);
  const answer = await page.request.post(`${url}/api/v1/login`, {
    data: { name: "ana", password },
  });
  expect(answer.status()).toBe(200);
  await page.goto(`${url}/${hash}`);
}

export function button(within: Page | Locator, name: string | RegExp): Locator {
  return within.getByRole("button", { name, exact: true });
}

/** Both halves in one turn of the page, so that a loaded machine cannot stretch it into a hold. */
export async function tapJog(control: Locator): Promise<void> {
  await expect(control).toBeEnabled();
  await control.evaluate((one) => {
    for (const kind of ["keydown", "keyup"])
      one.dispatchEvent(new KeyboardEvent(kind, { key: " " }));
  });
}

export function goTo(page: Page, name: string): Promise<void> {
  return page.getByRole("navigation").getByRole("link", { name }).click();
}

/** The state that the machine page's headline shows. */
export function stateOn(page: Page): Locator {
  return page.locator(".headline > .badge").first();
}

export function chooseFile(page: Page, name: string, bytes: string | Buffer): Promise<void> {
  const file = { name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) };
  return page.locator("input[type=file]").setInputFiles(file);
}

export async function expectLoaded(image: Locator): Promise<void> {
  await expect
    .poll(() => image.evaluate((one: HTMLImageElement) => one.naturalWidth))
    .toBeGreaterThan(0);
}
