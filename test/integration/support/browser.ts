import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Page } from "playwright-core";

export const PHONE = { width: 360, height: 740 };
export const DESKTOP = { width: 1280, height: 900 };

export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: ["--enable-unsafe-swiftshader"] });
}

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return process.env.CHROMIUM || paths.find(existsSync);
}

/** Gathers what the page throws, each breach of its security policy, and whatever it asks for outside `origin`. */
export async function faultsOf(page: Page, origin: string): Promise<string[]> {
  const faults: string[] = [];
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("console", (message) => /Content Security Policy|THREE/.test(message.text()) && faults.push(message.text()));
  await page.route("**/*", (route) => {
    if (route.request().url().startsWith(origin)) return route.continue();
    faults.push(route.request().url());
    return route.abort();
  });
  return faults;
}

export const heading = (page: Page, name: string | RegExp) => page.getByRole("heading", { name }).waitFor();
export const overflowOf = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
