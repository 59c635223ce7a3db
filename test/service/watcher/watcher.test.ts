import { describe, expect, it, onTestFinished } from "vitest";
import { storeScan } from "../../../oracle/actor/stored-scan.js";
import { submitReport } from "../../../oracle/chain/actions/submit-report.js";
import { signReport } from "../../../oracle/chain/signing.js";
import { refuteRequest } from "../../../oracle/service/refute.js";
import { startWatcher } from "../../../oracle/service/watcher/watcher.js";
import type { ConnectOptions } from "../../../oracle/settings/connect.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { openStore } from "../../../oracle/store/open.js";
import { assess } from "../../../oracle/verdict/assess.js";
import { onMethod } from "../../../scripts/harness/faulty-proxy.js";
import { until } from "../../../scripts/harness/until.js";
import { narrowed } from "../../support/evidence.js";
import { temporaryFolder } from "../../support/folder.js";
import { commandForTest, QUICK, STONE, sampleOf, scanOf, useRig } from "../../support/oracle-rig.js";

const rig = useRig({ oracles: 3 });
const QUORUM = ["oracle1", "oracle2"].map((account) => devWallet(account));
const [HONEST, FALSE] = [0, 1].map((outer) => {
  const scan = scanOf(100 + outer);
  return { scan, finding: narrowed(assess(STONE.reference, scan, STONE.policy).finding, { outer }) };
});

/** The quorum accepts a scan. The false report is off by one part in a thousand million. */
async function settle({ scan, finding }: typeof HONEST): Promise<number> {
  const { id, subject } = await rig.read(await rig.ask(scan));
  const report = { ...finding, requestId: id, subject };
  const signatures = await Promise.all(QUORUM.map((oracle) => signReport(oracle, rig.admin.deployment, report)));
  await submitReport(rig.admin, { report, signatures });
  return id;
}

async function watch(connection: ConnectOptions = {}, sweepMs = 30) {
  const client = await rig.connectAs("watcher", connection);
  const watcher = await startWatcher({ client, threads: 1, timing: { ...QUICK, sweepMs } });
  onTestFinished(() => watcher.stop());
  await until("its first sweep is done", async () => (await sampleOf(watcher, "balance_ether")) > 0);
  return watcher;
}

function overturned(id: number): Promise<true> {
  return until(`request ${id} is overturned`, async () => (await rig.read(id)).status === "overturned");
}

describe("the watcher", () => {
  it("as a process, refutes a false accept from before it started, and leaves an honest one alone", async () => {
    const [honest, lie] = [await settle(HONEST), await settle(FALSE)];
    const watcher = commandForTest("watch", "--data", rig.data, "--threads", 1);
    const logged = (message: string) =>
      until(`it logs ${message}`, () => watcher.logs.find(({ msg }) => msg === message));
    expect(await logged("refuted")).toMatchObject({ request: lie, slashed: QUORUM.map(({ address }) => address) });
    expect(await logged("sound")).toMatchObject({ request: honest });
    expect([(await rig.read(honest)).status, (await rig.read(lie)).status]).toEqual(["settled", "overturned"]);
    expect(await rig.transactionsOf("watcher")).toBe(2);
    expect(await watcher.kill("SIGTERM")).toBe(0);
  });

  it("halves its range for an RPC that caps log ranges", async () => {
    let refusals = 0;
    const proxy = await rig.proxy(
      onMethod("eth_getLogs", ({ params }, forward) => {
        const { fromBlock, toBlock } = params[0] as Record<string, string>;
        if (Number(toBlock) - Number(fromBlock) < 10) return forward();
        refusals++;
        return { error: { code: -32000, message: "no" } };
      }),
    );
    await watch({ rpc: proxy.url }, 600_000);
    await rig.rpc("hardhat_mine", "0x64", "0x0");
    await overturned(await settle(FALSE));
    expect(refusals).toBeGreaterThan(0);
  });

  it("is not fooled by an RPC that returns empty logs for a time", async () => {
    let lagging = true;
    const proxy = await rig.proxy(onMethod("eth_getLogs", (_call, forward) => (lagging ? { result: [] } : forward())));
    const watcher = await watch({ rpc: proxy.url });
    const lie = await settle(FALSE);
    await until("it has found the report", async () => (await sampleOf(watcher, "unchecked_reports")) === 1);
    lagging = false;
    await overturned(lie);
  });

  it("keeps trying while the evidence is out of reach", async () => {
    const store = openStore({ data: temporaryFolder() });
    const lie = await settle(FALSE);
    const watcher = await watch({ store });
    expect(await sampleOf(watcher, "unchecked_reports")).toBe(1);
    await store.put(STONE.reference.bytes);
    await storeScan(store, FALSE.scan);
    await overturned(lie);
  });

  it("refutes again when a reorganisation drops its refutation", async () => {
    const lie = await settle(FALSE);
    const beforeRefutation = await rig.rpc("evm_snapshot");
    const watcher = await watch();
    await until("it has refuted", async () => (await sampleOf(watcher, "checked_reports_total")) === 1);
    await rig.rpc("evm_revert", beforeRefutation);
    await overturned(lie);
  });
});

describe("refute", () => {
  it("exits 1 for a sound report and sends nothing, and 0 when it overturns a false one", async () => {
    const [honest, lie] = [await settle(HONEST), await settle(FALSE)];
    const sound = commandForTest("refute", honest, "--data", rig.data, "--as", "auditor");
    expect([await sound.status, await sound.result]).toEqual([1, { request: honest, refuted: false }]);
    expect(await rig.transactionsOf("auditor")).toBe(0);
    const refuted = commandForTest("refute", lie, "--data", rig.data, "--as", "auditor");
    expect(await refuted.status).toBe(0);
    expect(await refuted.result).toMatchObject({ request: lie, refuted: true, rewardWei: String(10n ** 18n) });
    expect((await rig.read(lie)).status).toBe("overturned");
  });

  it("says why a request cannot be refuted", async () => {
    await expect(refuteRequest(rig.admin, await rig.ask())).rejects.toThrow(/is pending/);
    const lie = await settle(FALSE);
    await rig.rpc("evm_increaseTime", Number(await rig.admin.contracts.registry.disputeWindow()) + 1);
    await rig.rpc("evm_mine");
    await expect(refuteRequest(rig.admin, lie)).rejects.toMatchObject({ revert: "DisputeWindowClosed" });
  });
});
