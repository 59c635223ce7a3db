import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseEther, toQuantity } from "ethers";
import { describe, expect, it, onTestFinished } from "vitest";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import { readRequest } from "../../oracle/chain/reads/requests.js";
import { migrate } from "../../oracle/local/migration/migrate.js";
import { startLocalChain } from "../../oracle/local/start.js";
import { type DevOptions, startDev } from "../../oracle/service/dev.js";
import { connect } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { startAnvil } from "../../scripts/harness/anvil.js";
import { NO_FAULT, onMethod, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { until } from "../../scripts/harness/until.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { commandForTest, STONE, scanOf } from "../support/oracle-rig.js";

const RELEASES = join(import.meta.dirname, "../releases");
const STRANGER = `0x${"42".repeat(20)}`;
const YEAR_SECONDS = 365 * 86_400;

async function anvilForTest(...flags) {
  const anvil = await startAnvil(...flags);
  onTestFinished(() => anvil.stop());
  return anvil;
}

async function devForTest(options: DevOptions) {
  const dev = await startDev({ threads: 1, ...options });
  onTestFinished(dev.stop);
  return { ...dev, admin: await connect({ data: options.dataDir, key: devWallet("admin").privateKey }) };
}

function folderOf(version = "1.0.0") {
  const data = temporaryFolder();
  cpSync(join(RELEASES, version, "data"), data, { recursive: true });
  return data;
}

const chainFiles = (data) => ["chain.json", "chain.journal"].map((name) => readFileSync(join(data, name), "utf8"));

async function verifyAttested(admin, seed) {
  const scan = await storeScan(admin.store, scanOf(seed));
  const { requestId } = await requestVerification(admin, { stoneId: 1, ...scan, scanner: devWallet("scanner") });
  await until("it is settled", async () => (await readRequest(admin, requestId)).status === "settled");
  return readRequest(admin, requestId);
}

/** What any client can read of each block. */
async function blocksOf({ provider }, head) {
  const blocks = [];
  for (let number = 1; number <= head; number++) {
    const block = await provider.getBlock(number);
    const receipts = await Promise.all(block.transactions.map((hash) => provider.getTransactionReceipt(hash)));
    const calls = await Promise.all(block.transactions.map((hash) => provider.getTransaction(hash)));
    blocks.push({
      hash: block.hash,
      timestamp: block.timestamp,
      calls: calls.map(({ hash, from, data }) => ({ hash, from, data })),
      receipts: receipts.map(({ status, gasUsed, logs }) => ({ status, gasUsed, logs: logs.map(({ data }) => data) })),
    });
  }
  return blocks;
}

describe("migrate", () => {
  it("moves blocks, receipts, state and the clock, and the registry goes on after Anvil restarts", async () => {
    const dataDir = temporaryFolder();
    const before = await devForTest({ dataDir });
    const { provider, signer } = before.admin;
    await registerStone(before.admin, STONE);
    const request = await verifyAttested(before.admin, 1);
    await provider.send("hardhat_setBalance", [STRANGER, toQuantity(parseEther("7"))]);
    const reverting = { from: signer.address, to: before.deployment.registry, gas: "0x10000", gasPrice: "0xffffffff" };
    await provider.send("eth_sendTransaction", [reverting]);
    await provider.send("evm_increaseTime", [YEAR_SECONDS]);
    await provider.send("hardhat_mine", ["0x9"]);
    const head = await provider.getBlockNumber();
    const blocks = await blocksOf(before.admin, head);
    const history = await runInProcess("history", 1, "--data", dataDir);
    await before.stop();

    const flags = ["--state", join(temporaryFolder(), "state.json"), "--prune-history", "64"];
    const anvil = await anvilForTest(...flags);
    const move = () => commandForTest("migrate", "--data", dataDir, "--node", anvil.rpc).result;
    expect(await move()).toMatchObject({ moved: true, block: head, registry: before.deployment.registry });
    await anvil.stop("SIGTERM");
    await anvilForTest(...flags, "--port", new URL(anvil.rpc).port);

    const after = await devForTest({ dataDir });
    expect(after).toMatchObject({ warnings: [], deployment: { ...before.deployment, rpc: anvil.rpc } });
    expect(await blocksOf(after.admin, head)).toEqual(blocks);
    expect(await readRequest(after.admin, 1)).toEqual(request);
    expect(await after.admin.provider.getBalance(STRANGER)).toBe(parseEther("7"));
    expect(await runInProcess("history", 1, "--data", dataDir)).toMatchObject({ verifications: history.verifications });
    const next = await verifyAttested(after.admin, 2);
    expect(next).toMatchObject({ id: 2, outcome: "accepted" });
    expect(next.requestedAt).toBeGreaterThanOrEqual(request.requestedAt + YEAR_SECONDS);
    expect(await runInProcess("audit", 1, "--data", dataDir)).toMatchObject({ status: 0, agrees: true });
    await after.stop();
    expect(await move()).toMatchObject({ moved: false });
  });

  it.each(readdirSync(RELEASES))("moves what release %s stored, which still passes an audit", async (version) => {
    const dataDir = folderOf(version);
    const withoutPresent = (key, value) => (["disputable", "report"].includes(key) ? undefined : value);
    const history = JSON.parse(readFileSync(join(RELEASES, version, "history.json"), "utf8"), withoutPresent);
    await migrate({ dataDir, node: (await anvilForTest()).rpc });
    await devForTest({ dataDir, oracles: 0 });
    expect(await runInProcess("history", 1, "--data", dataDir)).toMatchObject(history);
    expect(await runInProcess("audit", 1, "--data", dataDir)).toMatchObject({ status: 0, agrees: true });
  });

  it("leaves the folder as it was when it is cut off, and finishes when run again on a chain that has grown", async () => {
    const dataDir = folderOf();
    const grow = async () => {
      const { admin, stop } = await devForTest({ dataDir, oracles: 0 });
      const { hash } = await admin.sender.send({ to: STRANGER, data: `0x${"00".repeat(300_000)}` });
      await stop();
      return hash;
    };
    await grow();
    await grow();
    const proxy = await startFaultyProxy((await anvilForTest()).rpc);
    onTestFinished(proxy.stop);
    const files = chainFiles(dataDir);
    let pieces = 0;
    proxy.fault = onMethod("anvil_loadState", (_call, forward) => (++pieces > 1 ? "hang up" : forward()));
    await expect(migrate({ dataDir, node: proxy.url })).rejects.toThrow(/does not answer.*is as it was/);
    proxy.fault = onMethod("eth_getProof", () => ({ result: { storageHash: "0x00" } }));
    await expect(migrate({ dataDir, node: proxy.url })).rejects.toThrow(/gives back the storage of 0x\w+ otherwise/);
    expect(chainFiles(dataDir)).toEqual(files);

    const hash = await grow();
    proxy.fault = NO_FAULT;
    expect(await migrate({ dataDir, node: proxy.url })).toMatchObject({ moved: true });
    const { admin } = await devForTest({ dataDir, oracles: 0 });
    expect((await admin.provider.getTransactionReceipt(hash))?.status).toBe(1);
  });

  it.each([
    [["--chain-id", "1337"], /serves chain 1337.*without --chain-id/],
    [["--chain-id", "5"], /serves chain 5, and dev's keys are public/],
    [["--hardfork", "shanghai"], /lacks Cancun's opcodes.*--hardfork cancun/],
    [["--block-time", "60"], /does not mine each transaction.*without --block-time/],
  ])("refuses an Anvil started with %j", async (flags, message) => {
    await expect(migrate({ dataDir: folderOf(), node: (await anvilForTest(...flags)).rpc })).rejects.toThrow(message);
  });

  it("refuses a node that is in use, is not Anvil or is down, and a folder that is in use or empty", async () => {
    const dataDir = folderOf();
    const { rpc: node, stop } = await anvilForTest();
    const running = await devForTest({ dataDir: temporaryFolder(), node, oracles: 0 });
    await expect(migrate({ dataDir, node })).rejects.toThrow(/holds blocks of its own.*Start a new Anvil/);
    await expect(migrate({ dataDir: String(running.admin.data), node })).rejects.toThrow(/dev` is running/);
    await expect(migrate({ dataDir: temporaryFolder(), node })).rejects.toThrow(/holds no chain/);
    const hardhat = await startLocalChain();
    onTestFinished(hardhat.stop);
    await expect(migrate({ dataDir, node: hardhat.rpc })).rejects.toThrow(/is not Anvil/);
    await stop();
    await expect(migrate({ dataDir, node })).rejects.toThrow(/nothing listens there.*anvil --accounts 20 --state/);
  });

  it("goes back to the journal only when told to, once the node's state is lost", async () => {
    const dataDir = folderOf();
    await migrate({ dataDir, node: (await anvilForTest()).rpc });
    const { rpc: node } = await anvilForTest();
    await expect(startDev({ dataDir, node })).rejects.toThrow(/does not hold the chain.*--state FILE.*--again/);
    await expect(migrate({ dataDir, node })).rejects.toThrow(/has moved already.*--again/);
    expect(await migrate({ dataDir, node, again: true })).toMatchObject({ moved: true });
  });
});

describe("dev on a node", () => {
  it("deploys once, remembers the node, and says when that has lost blocks", async () => {
    const dataDir = temporaryFolder();
    const first = await devForTest({ dataDir, node: (await anvilForTest()).rpc });
    const snapshot = await first.admin.provider.send("evm_snapshot", []);
    await registerStone(first.admin, STONE);
    expect(await verifyAttested(first.admin, 1)).toMatchObject({ outcome: "accepted" });
    await first.stop();
    await first.admin.provider.send("evm_revert", [snapshot]);
    const second = await devForTest({ dataDir });
    expect(second.deployment).toEqual(first.deployment);
    expect(second.warnings).toEqual([expect.stringMatching(/has lost block \d+/)]);
  });

  it("refuses a folder with a journal, and a node that has not funded the oracles", async () => {
    const { rpc: node } = await anvilForTest("--accounts", "10");
    await expect(startDev({ dataDir: folderOf(), node })).rejects.toThrow(/Move it first, with "facetproof migrate/);
    await expect(startDev({ dataDir: temporaryFolder(), node })).rejects.toThrow(/oracle1.*--accounts 20/);
  });
});
