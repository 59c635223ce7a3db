// With SCREENSHOTS set to a folder, it leaves there a picture of every page, at desktop and at phone size.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, afterEach, describe, expect, it } from "vitest";
import { auditFile } from "../../oracle/audit/audit-file.js";
import { readCustody } from "../../oracle/chain/reads/custody.js";
import { startExplorer } from "../../oracle/explorer/server.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { startOracle } from "../../oracle/service/oracle/node.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { roughStone } from "../../oracle/simulation/shapes.js";
import { BOX, deployForTests } from "../support/deployment.js";
import { fileWith, referenceFile, scanFile } from "../support/stone-files.js";
import { DESKTOP, faultsOf, heading, launchChromium, overflowOf, PHONE } from "./support/browser.js";

const POINTS = 8000;
const { SCREENSHOTS } = process.env;

const random = seededRandom(7);
const rough = roughStone(random);
const [polished, twin] = [1, 2].map(() => perturb(roundBrilliant(), random, { degrees: 0.3, shiftMm: 0.01 }));
const retailer = devWallet("retailer").address;

const { admin, as } = await deployForTests();
const oracle = await startOracle({ client: await as("oracle1"), threads: 1 });
const desk = await startExplorer({ client: admin, desk: true });
const browser = await launchChromium();
const page = await browser.newPage({ viewport: DESKTOP, timezoneId: "Asia/Kolkata" });
page.setDefaultTimeout(90_000);
const faults = await faultsOf(page, desk.url);
afterEach(() => expect(faults.splice(0)).toEqual([]));
afterAll(() => Promise.all([browser.close(), desk.stop(), oracle.stop()]));

/** A wallet with the retailer's account, which starts on another chain. `confirm` stands for its window. */
const wallet = { chainId: "0x1", confirm: async (): Promise<unknown> => undefined };
await page.exposeFunction("askWallet", async ({ method, params }) => {
  if (/^eth_(requestA|a)ccounts$/.test(method)) return [retailer.toLowerCase()];
  if (method === "eth_chainId") return wallet.chainId;
  if (method === "wallet_switchEthereumChain") return Object.assign(wallet, params[0]) && null;
  expect([method, Number(wallet.chainId)]).toEqual(["eth_sendTransaction", admin.deployment.chainId]);
  await wallet.confirm();
  return admin.provider.send(method, params);
});
await page.addInitScript(() => {
  const detail = {
    info: { name: "Test wallet", rdns: "test.wallet" },
    provider: { request: (call) => askWallet(call) },
  };
  addEventListener("eip6963:requestProvider", () =>
    dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail })),
  );
});

const click = (name: string | RegExp) =>
  page.getByRole("link", { name }).or(page.getByRole("button", { name })).first().click();
const drop = (zone: string, ...paths: string[]) => page.getByLabel(zone, { exact: true }).setInputFiles(paths);
const see = (text: string | RegExp) => page.getByText(text).first().waitFor();
const go = (path: string) => page.goto(`${desk.url}/#/${path}`);

/** No page may be wider than its window. */
async function look(name: string): Promise<void> {
  for (const [size, viewport] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    await page.setViewportSize(viewport);
    expect.soft(await overflowOf(page), `${name} at ${size} size`).toBe(0);
    if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}-${size}.png`), fullPage: true });
  }
}

async function sitAs(label: string): Promise<void> {
  await go("desk");
  await page.getByLabel("Sign as").selectOption({ label });
  await heading(page, "Waiting for you");
}

async function sign(outcome: string | RegExp, picture?: string): Promise<void> {
  await click("Preview");
  await page.locator(".signing, .fault").waitFor();
  expect(await page.locator(".fault").allInnerTexts()).toEqual([]);
  if (picture) await look(picture);
  await click(/^Sign (and|for)/);
  await heading(page, outcome);
}

async function offer(receiver: string): Promise<void> {
  await go("desk");
  await click(/^Offer$/);
  await page.getByLabel("Receiver").fill(receiver);
  await sign(/^Offered stone/);
}

async function download(name: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent("download"), click(name)]);
  return file.path();
}

describe("the desk in Chromium, from rough to shop", () => {
  it("checks a dropped scan with no account", async () => {
    await go("desk");
    await click("Check a scan");
    await drop("Reference", referenceFile(polished));
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], "twin.ply"));
        return transfer;
      },
      [...readFileSync(scanFile(twin, POINTS))],
    );
    await page.locator(".drop label").last().dispatchEvent("drop", { dataTransfer });
    await see("twin.ply");
    await look("form-check");
    await click(/^Check$/);
    await heading(page, "This is another stone, or it was altered");
    await page.locator("canvas").waitFor();
    await look("check");
  });

  it("puts the caution of an accept that can see little under its headline", async () => {
    await go("desk/check");
    await drop("Reference", referenceFile(BOX));
    await drop("Scan", scanFile(BOX));
    await click(/^Check$/);
    expect(await page.locator(".verdict h2 + .caution").innerText()).toContain("can see little");
    await look("caution");
  });

  it("lets a miner register a rough, through a reload, and offer it", async () => {
    await sitAs("Miner (dev account)");
    await click("Register a stone");
    await drop("Reference", referenceFile(rough));
    await page.getByLabel("Name or lot number").fill("Lot 114 <b>é</b>");
    await page.getByLabel("Declared origin").fill("Simulated mine");
    await page.getByText("More options").click();
    await look("form-register");
    await click("Preview");
    await heading(page, /^Put this stone on record/);
    await page.reload();
    await page.getByText("The transaction in full").click();
    await look("preview-register");
    await click("Sign and send");
    await heading(page, "Registered stone 1.");
    await offer("Dev cutter");
  });

  it("lets the cutter verify it from the inbox, take it and cut it", async () => {
    await sitAs("Cutter (dev account)");
    await click("Take a stone");
    await page.getByLabel("Stone no.").fill("1");
    await click("Preview");
    await see("No scan of stone 1 has been accepted since the offer.");
    await look("refusal");
    await click("Back to the form");
    expect(await page.getByLabel("Stone no.").inputValue()).toBe("1");
    await go("desk");
    await click(/^Verify$/);
    await drop("Scan", scanFile(rough, POINTS));
    await sign("This is the registered stone");
    await click("Take the stone");
    await click("Preview");
    await heading(page, "Facet by facet");
    await look("preview-take");
    await click("Sign and send");
    await heading(page, "You now hold stone 1.");
    await go("desk");
    await click(/^Cut$/);
    await drop("New stones", referenceFile(polished));
    await page.getByLabel("Name for").fill("Lot 114 A");
    await look("form-cut");
    await sign(/^Retired stone 1/, "preview-cut");
    await offer("Dev dealer");
  });

  it("lets the dealer verify a parcel, take the stone and pass it on", async () => {
    await sitAs("Dealer (dev account)");
    await click("Verify a parcel");
    const scan = scanFile(polished, POINTS);
    await drop("Manifest", fileWith(`stone,scan\n2,${basename(scan)}\n`, "csv"));
    await drop("Scans", scan);
    await page.getByLabel("Attest").check();
    await look("form-batch");
    await sign(/^1 accepted/);
    await look("batch");
    await go("desk");
    await see("was accepted.");
    await look("inbox");
    await click(/^Take$/);
    await sign("You now hold stone 2.");
    await offer("Dev retailer");
  });

  it("lets the shop sign with its wallet, and loses nothing by a reload while the wallet asks", async () => {
    await sitAs("Test wallet");
    await click(/^Verify$/);
    await drop("Scan", scanFile(polished, POINTS));
    await click("Preview");
    wallet.confirm = () => Promise.reject(new Error("The wallet is locked."));
    await click("Sign and send");
    await see("The wallet is locked.");
    wallet.confirm = async () => {
      await page.reload();
      await see("Your wallet was asked before this page was loaded.");
      wallet.confirm = async () => undefined;
    };
    await click("Sign and send");
    await heading(page, "Facet by facet");
    await look("verified");
    await click("Take the stone");
    await sign("You now hold stone 2.");
    expect((await readCustody(admin, 2)).holder).toBe(retailer);
  });

  it("prints a certificate on one page, even with a long journey and long names", async () => {
    await click("Print its certificate");
    await see("This is the registered stone.");
    await page.getByText("Checking the scan").waitFor({ state: "detached" });
    const text = await page.locator(".certificate").innerText();
    expect(text).toMatch(
      /Round.*\d\.\d\d × \d\.\d\d × \d\.\d\d mm.*Simulated mine.*GMT\+5:30.*Lot 114 <b>é<\/b> registered/s,
    );
    await look("certificate");
    await page.locator(".certificate").evaluate((sheet) => {
      const journey = sheet.querySelector("ol");
      while (journey.children.length < 9) journey.append(journey.children[0].cloneNode(true));
      for (const text of sheet.querySelectorAll("h1, dd, li p")) text.append(" and longer".repeat(25));
    });
    for (const format of ["A4", "Letter"]) {
      const pdf = await page.pdf({ format, path: SCREENSHOTS && join(SCREENSHOTS, `${format}.pdf`) });
      expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);
    }
  });

  it("reports a theft, which a look-up then tells", async () => {
    await go("desk");
    await click("Report stolen");
    await sign("Stone 2 is reported stolen.");
    await go("desk/identify");
    await drop("Scan", scanFile(polished, POINTS));
    await click("Look it up");
    await heading(page, 'It is the same stone as stone 2 "Lot 114 A".');
    expect(await page.locator(".alarm").innerText()).toBe("Stone 2 is reported stolen.");
    await look("look-up");
    await go("desk/stolen?stone=2&clear=1");
    await sign("Stone 2 is no longer reported stolen.");
  });

  it("gives an auditor the audit, its files, and a page behind every address", async () => {
    await go("");
    await page.getByLabel("Show").selectOption("held");
    await see("1 of 2 stones");
    await look("stones");
    await click("Lot 114 A");
    await heading(page, "Facet by facet");
    await page.getByText("Technical record of this verification").click();
    await look("stone");
    await page.locator("a[href^='#/transactions']").click();
    await see("Gas used");
    await look("transaction");
    await go("stones/2/audit");
    await heading(page, "The audit agrees");
    await look("audit");
    expect((await auditFile(await download("offline bundle"))).agrees).toBe(true);
    expect(readFileSync(await download("CSV"), "utf8")).toMatch(/^\ufeff.*Lot 114 <b>é/s);
    expect(JSON.parse(readFileSync(await download("EPCIS"), "utf8")).type).toBe("EPCISDocument");
    await click("History");
    await page.getByLabel("Verdict").selectOption("accepted");
    await see("3 events");
    await look("history");
    await click("audit them all");
    await heading(page, "The audit agrees");
    await look("audit-all");
    await click("Actors");
    await heading(page, "Oracles");
    await look("actors");
    await click("Dev dealer");
    await see("Verification 2 accepted");
    await look("actor");
    await click("Actors");
    await click("Oracle 1");
    await see("It signed 3 of the latest 3 reports.");
    await look("oracle");
  });

  it.each(["identify", "verify", "offer", "take", "withdraw", "stolen", "appeal"])(
    "fits the form %s to a phone",
    async (kind) => {
      await go(`desk/${kind}`);
      await page.locator("form").waitFor();
      await look(`form-${kind}`);
    },
  );
});
