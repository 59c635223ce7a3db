import { basename } from "node:path";
import { Wallet } from "ethers";
import { afterAll, describe, expect, it } from "vitest";
import { setActor } from "../../../oracle/chain/actions/set-actor.js";
import { readCustody } from "../../../oracle/chain/reads/custody.js";
import { startExplorer } from "../../../oracle/explorer/server.js";
import { startOracle } from "../../../oracle/service/oracle/node.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { BOX, deployForTests } from "../../support/deployment.js";
import { asDev, DeskUser } from "../../support/desk.js";
import { fileWith, referenceFile, scanFile } from "../../support/stone-files.js";

const { admin, as } = await deployForTests();
const oracle = await startOracle({ client: await as("oracle1"), threads: 1 });
const desk = await startExplorer({ client: admin, desk: true, limits: { running: 1 } });
afterAll(() => Promise.all([desk.stop(), oracle.stop()]));
const user = new DeskUser(desk.url);
const inboxOf = async (name: string) => (await user.call(`/inbox?account=${devWallet(name).address}`)).waiting;
const miner = devWallet("miner").address;

describe("a task of the desk", () => {
  it("shows what it will sign, and sends nothing if that is declined", async () => {
    const order = { kind: "register", label: "Lot 1", ...asDev("miner") };
    const task = await user.start(order, { reference: [referenceFile(BOX)] });
    expect(task.facts[1].value).toContain("8.00 × 6.00 × 4.00 mm");
    expect(task.signing?.entries).toContainEqual({ name: "description.label", value: "Lot 1" });
    expect((await user.call("/tasks", {})).status).toBe(429);
    expect((await user.answer(task, "declined")).progress).toBe("You declined to sign, so nothing was sent.");
    expect(await admin.contracts.registry.stoneCount()).toBe(0n);
  });

  it("finds a wallet's transaction on the chain, though the page never tells of it", async () => {
    const task = await user.start({ kind: "register", account: miner }, { reference: [referenceFile(BOX)] });
    await admin.provider.send("eth_sendTransaction", [{ from: miner, to: miner }]);
    const hash = await admin.provider.send("eth_sendTransaction", [task.signing?.transaction]);
    expect(await user.next(task)).toMatchObject({ progress: "Registered stone 1.", transactions: [hash] });
  });

  it("fails in the command line's words before anything is signed", async () => {
    const offer = { kind: "offer", stone: "1", receiver: "Dev cutter" };
    expect((await user.start({ ...offer, ...asDev("dealer") })).progress).toContain("does not hold stone 1");
    expect((await user.start({ ...offer, account: miner, devAccount: "dealer" })).progress).toContain(
      "not that dev account",
    );
    const { address } = Wallet.createRandom();
    await setActor(admin, { address, name: "Penniless", roles: ["registrar"] });
    const task = await user.start({ kind: "register", account: address }, { reference: [referenceFile(BOX)] });
    expect(task.progress).toMatch(/out of funds.*facetproof fund/);
  });

  it("reads no scan that a manifest names but that was not dropped with it", async () => {
    const manifest = [fileWith(`stone,scan\n1,${scanFile(BOX)}\n`, "csv")];
    const task = await user.start({ kind: "batch", ...asDev("cutter") }, { manifest, scan: [scanFile(BOX)] });
    expect(task.progress).toMatch(/^Line 2 names "\d+\.ply"\. Drop that scan too/);
  });

  it("hands a stone over on a parcel's scans, and the inbox follows", async () => {
    await user.answer(await user.start({ kind: "offer", stone: 1, receiver: "cutter", ...asDev("miner") }), "sent");
    expect(await inboxOf("cutter")).toMatchObject([{ actions: [{ text: "Verify" }] }]);
    expect(await inboxOf("dealer")).toEqual([]);
    const scan = [scanFile(BOX), scanFile(BOX)];
    const manifest = [
      fileWith(`stone;scan\n${scan.map((path) => `1;C:\\scans\\${basename(path)}`).join("\n")}`, "csv"),
    ];
    const first = await user.start({ kind: "batch", ...asDev("cutter") }, { manifest, scan });
    expect((await user.answer(await user.answer(first, "sent"), "sent")).progress).toMatch(/^2 accepted, 0 rejected/);
    expect((await inboxOf("cutter"))[0].actions[0].text).toBe("Take");
    await user.answer(await user.start({ kind: "take", stone: 1, ...asDev("cutter") }), "sent");
    expect((await readCustody(admin, 1)).holder).toBe(devWallet("cutter").address);
    expect(await inboxOf("cutter")).toEqual([]);
  });

  it("spares the bond of an appeal against a sound report, unless it is forced", async () => {
    const order = { kind: "appeal", request: 1, ...asDev("auditor") };
    expect((await user.start(order)).progress).toBe("The report is sound. Nothing was sent.");
    const appeal = await user.answer(await user.start({ ...order, force: true }), "sent");
    expect(appeal.signing?.meaning).toContain("You lose the bond");
    expect((await user.answer(appeal, "sent")).result?.sentences?.[0]).toContain("is upheld");
  });
});
