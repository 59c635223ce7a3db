import { renameSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { setStolen } from "../../oracle/chain/actions/set-stolen.js";
import { startExplorer } from "../../oracle/explorer/server.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { BOX, deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { spawnCommand } from "../support/spawn.js";
import { referenceFile, scanFile } from "../support/stone-files.js";
import { SupplyChain } from "../support/supply-chain.js";
import { DESKTOP, faultsOf, heading, launchChromium, overflowOf, PHONE } from "./support/browser.js";

const MARKUP = '<!--<script><img src=x onerror="document.title=1">';
const PATIENCE_MS = 45_000;

const deployment = await deployForTests({ oracles: 3 });
const chain = new SupplyChain(deployment);
await chain.tellStory();
const odd = await chain.register(BOX, { label: `${MARKUP}${"W".repeat(150)}`, origin: MARKUP });
const explorer = await startExplorer({ client: deployment.admin });
const browser = await launchChromium();
afterAll(() => Promise.all([browser.close(), explorer.stop()]));

/** The test fails if the page throws, breaks its security policy, or asks for anything from outside `origin`. */
async function visit(url: string, { viewport = DESKTOP, webgl = true, origin = explorer.url } = {}): Promise<Page> {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = await faultsOf(page, origin);
  if (!webgl) await page.addInitScript(withoutWebgl);
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

function withoutWebgl(): void {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (this: HTMLCanvasElement, kind: string) {
    return kind === "2d" ? getContext.call(this, kind) : null;
  } as typeof getContext;
}

/** A cut stone has a second view, of its place in its parent. */
const VIEW = ".verification:not(.lineage) canvas";

/** The shares of the 3D view that the stone covers, and that are clearly blue or orange. */
async function pictureOn(page: Page) {
  await page.waitForFunction((view) => (document.querySelector<HTMLCanvasElement>(view)?.width ?? 0) > 100, VIEW);
  return page.locator(VIEW).evaluate((canvas: HTMLCanvasElement) => {
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d") as OffscreenCanvasRenderingContext2D;
    pen.drawImage(canvas, 0, 0);
    const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
    const shares = { stone: 0, blue: 0, orange: 0 };
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] > 0) shares.stone += 4 / data.length;
      if (data[at + 2] - data[at] > 60) shares.blue += 4 / data.length;
      if (data[at] - data[at + 2] > 60) shares.orange += 4 / data.length;
    }
    return { ...shares, isWebgl: canvas.getContext("2d") === null };
  });
}

describe("the explorer in Chromium", () => {
  it.each([true, false])("shows a twin's facets in colour and the true stone's pale (WebGL: %s)", async (webgl) => {
    const page = await visit(`${explorer.url}/#/stones/2/verifications/3`, { webgl });
    await heading(page, "This is another stone, or it was altered");
    expect((await pictureOn(page)).stone).toBeGreaterThan(0.2);
    expect(await page.locator(".pin").allInnerTexts()).toEqual([
      expect.stringMatching(/most .*\d\sµm/),
      expect.stringMatching(/most .*\d\sµm/),
    ]);
    await page.getByRole("button", { name: "Facets", exact: true }).click();
    await page.locator(".pin").first().waitFor({ state: "detached" });
    const twin = await pictureOn(page);
    expect(twin.isWebgl).toBe(webgl);
    expect(Math.min(twin.blue, twin.orange)).toBeGreaterThan(0.01);
    expect(await page.locator(".plans .moved").count()).toBeGreaterThan(0);

    await page.getByRole("link", { name: "Verification 2 accepted" }).click();
    await heading(page, "This is the registered stone");
    await page.getByRole("button", { name: "Facets", exact: true }).click();
    await page.locator(".pin").first().waitFor({ state: "detached" });
    const genuine = await pictureOn(page);
    expect(genuine.blue + genuine.orange).toBeLessThan((twin.blue + twin.orange) / 10);
    expect(await page.locator(".plans .moved").count()).toBe(0);
    expect(page.url()).toBe(`${explorer.url}/#/stones/2/verifications/2`);
  });

  it("goes from a search to a turned stone by keyboard alone", async () => {
    const page = await visit(explorer.url);
    await page.getByText("3 stones").waitFor();
    const tabTo = async (selector: string) => {
      for (let presses = 0; presses < 12 && (await page.locator(`${selector}:focus`).count()) === 0; presses++)
        await page.keyboard.press("Tab");
    };
    await tabTo("input");
    await page.keyboard.type("round brill");
    await page.getByText("1 of 3 stones").waitFor();
    await page.waitForURL(/search=round\+brill$/);
    await tabTo(".stones a");
    await page.keyboard.press("Enter");
    const before = await pictureOn(page);
    await tabTo("canvas");
    for (let presses = 0; presses < 9; presses++) await page.keyboard.press("ArrowDown");
    await expect.poll(async () => (await pictureOn(page)).stone).toBeGreaterThan(1.2 * before.stone);
    expect(await page.locator(".timeline li").first().innerText()).toMatch(/Rough registered.*Simulated mine/s);
  });

  it("turns the stone with the pointer", async () => {
    const page = await visit(`${explorer.url}/#/stones/2`);
    const before = await pictureOn(page);
    await page
      .locator(VIEW)
      .dragTo(page.locator(VIEW), { sourcePosition: { x: 50, y: 50 }, targetPosition: { x: 50, y: 250 } });
    await expect.poll(async () => (await pictureOn(page)).stone).toBeGreaterThan(1.2 * before.stone);
  });

  it("keeps markup in a label as text, and fits a phone", async () => {
    const page = await visit(explorer.url, { viewport: PHONE });
    await page.getByText("3 stones").waitFor();
    expect(await overflowOf(page)).toBe(0);
    await page.getByRole("link", { name: /No\. 3/ }).click();
    await heading(page, "Registered, and not yet verified");
    expect(await page.locator("h1").innerText()).toContain(MARKUP);
    expect([await page.locator("img").count(), await overflowOf(page)]).toEqual([0, 0]);
    await page.goto(`${explorer.url}/#/stones/2`);
    await heading(page, "Facet by facet");
    for (const summary of await page.locator("summary").all()) await summary.click();
    expect(await overflowOf(page)).toBe(0);
  });

  it("shows a request, its report and a theft by itself", async () => {
    const page = await visit(`${explorer.url}/#/stones/${odd.id}`);
    await heading(page, "Registered, and not yet verified");
    const asked = await chain.ask(odd);
    await heading(page, "The oracles are measuring this scan");
    await chain.answer(asked);
    await heading(page, "Point by point");
    await setStolen(deployment.admin, { stoneId: odd.id, stolen: true });
    expect(await page.locator(".alarm").innerText()).toContain("reported stolen");
    expect(await page.locator(".verdict h2").innerText()).toBe("This is the registered stone");
  });

  it("says so when a link names no stone, and when its server has gone", async () => {
    const brief = await startExplorer({ client: deployment.admin });
    const page = await visit(`${brief.url}/#/stones/99`, { origin: brief.url });
    await page.getByText("There is no stone with that number.").waitFor().finally(brief.stop);
    expect(await page.locator(".live.lost").innerText()).toBe("Not connected");
  });
});

describe("check --html", () => {
  it("writes one file that shows the verdict with nothing else at hand, whatever the scan is called", async () => {
    const folder = temporaryFolder();
    const [scan, html] = [join(folder, `${MARKUP}.ply`), join(folder, "verdict.html")];
    renameSync(scanFile(chain.cutTo(roundBrilliant())), scan);
    const { status } = await spawnCommand([
      "check",
      referenceFile(chain.cutTo(roundBrilliant())),
      scan,
      "--facet-shift",
      "0.001",
      "--html",
      html,
    ]);
    expect(status).toBe(1);
    const url = pathToFileURL(html).href;
    const page = await visit(url, { origin: url });
    await heading(page, "This is another stone, or it was altered");
    expect(await page.locator("h1").innerText()).toBe(`${MARKUP}.ply`);
    expect((await pictureOn(page)).stone).toBeGreaterThan(0.2);
    expect(await page.content()).toMatch(/three\.js authors/i);
  });
});
