import { setTimeout as sleep } from "node:timers/promises";
import { Transaction } from "ethers";
import { describe, expect, it } from "vitest";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { verifyScan } from "../../oracle/actor/verify-scan.js";
import { auditStone } from "../../oracle/audit/audit-stone.js";
import { readHistory } from "../../oracle/audit/history.js";
import { offerStone } from "../../oracle/chain/actions/offer-stone.js";
import { takeStone } from "../../oracle/chain/actions/take-stone.js";
import { readStone } from "../../oracle/chain/reads/stones.js";
import { GAS_CAP } from "../../oracle/chain/sender/gateway.js";
import { awaitReport } from "../../oracle/chain/verification/await-report.js";
import { timingFor } from "../../oracle/service/timing.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { onMethod } from "../../scripts/harness/faulty-proxy.js";
import { until } from "../../scripts/harness/until.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { STONE, useRig } from "../support/oracle-rig.js";
import { lagging, pruned } from "../support/providers.js";

const rig = useRig();

describe("behind a load balancer that answers from an earlier block", () => {
  it("a client reads what it has just written, and attests a scan with the challenge that it paid for", async () => {
    const client = await rig.connectAs("admin", { rpc: (await rig.proxy(lagging(rig.admin.provider))).url });
    const { id: stoneId } = await registerStone(client, STONE);
    expect(await readStone(client, stoneId)).toMatchObject({ id: stoneId });
    await rig.startOracle();
    const { request } = await verifyScan(client, { stoneId, scan: rig.newScan(), scanner: devWallet("scanner") });
    expect(request).toMatchObject({ outcome: "accepted", scanner: devWallet("scanner").address });
  });

  it("deploy seats its oracles, and after a failure goes on from where it stopped", async () => {
    const lag = lagging(rig.admin.provider, 50);
    let [sent, limit] = [0, 3];
    const proxy = await rig.proxy((call, forward) => {
      if (call.method !== "eth_sendRawTransaction") return lag(call, forward);
      if (sent === limit) return { error: { code: -32000, message: "no" } };
      sent++;
      return forward();
    });
    const data = temporaryFolder();
    const deploy = (...flags) =>
      runInProcess(
        "deploy",
        "--rpc",
        proxy.url,
        "--data",
        data,
        "--oracle",
        "oracle4",
        "--oracle",
        "oracle5",
        ...flags,
      );
    for (limit of [3, 10]) {
      expect((await deploy()).error).toContain("The same command goes on");
      await sleep(60);
    }
    expect((await deploy("--bond", 2)).error).toContain("whose bondWei is");
    limit = Number.POSITIVE_INFINITY;
    expect(await deploy()).toMatchObject({
      status: 0,
      oracles: [devWallet("oracle4").address, devWallet("oracle5").address],
    });
    expect(sent).toBe(12);
    expect((await deploy()).error).toContain("records the registry");
  });
});

describe("under the cap on a transaction's gas", () => {
  it.each([
    [
      "an estimate that steps over it",
      { error: { code: -32000, message: "transaction gas limit (18108129) is greater than the cap (16777216)" } },
    ],
    ["an estimate just below it", { result: "0xfff000" }],
  ])("a call that fits is sent, after %s", async (_name, reply) => {
    const limits: bigint[] = [];
    const proxy = await rig.proxy(({ method, params }, forward) => {
      if (method === "eth_sendRawTransaction") limits.push(Transaction.from(String(params[0])).gasLimit);
      return method === "eth_estimateGas" ? reply : forward();
    });
    await registerStone(await rig.connectAs("admin", { rpc: proxy.url }), STONE);
    expect(limits).toEqual([GAS_CAP]);
  });
});

describe("with many confirmations", () => {
  it("history says that the registry is too new for them", async () => {
    await expect(readHistory(await rig.connectAs("admin", { confirmations: 500 }))).rejects.toThrow(
      "fewer --confirmations",
    );
  });

  it("history and audit leave out what is not confirmed, on a node that keeps fewer states", async () => {
    const id = await rig.ask();
    await rig.rpc("hardhat_mine", "0x28", "0x0");
    const confirmed = await rig.admin.provider.getBlockNumber();
    await rig.startOracle();
    await rig.closed(id);
    await offerStone(rig.admin, { stoneId: 1, receiver: devWallet("dealer").address });
    await rig.closed(await rig.ask());
    await takeStone(await rig.connectAs("dealer"), { stoneId: 1 });
    await registerStone(rig.admin, STONE);
    const confirmations = (await rig.admin.provider.getBlockNumber()) - confirmed + 1;
    const archive = await rig.connectAs("auditor", { confirmations });
    const light = await rig.connectAs("auditor", {
      confirmations,
      rpc: (await rig.proxy(pruned(rig.admin.provider, 2))).url,
    });
    expect(await readHistory(archive)).toMatchObject({ stones: [{ id: 1 }], verifications: [{ outcome: "pending" }] });
    expect(await readHistory(light)).toEqual(await readHistory(archive));
    expect(await auditStone(light, 1)).toEqual(await auditStone(archive, 1));
  });

  it("an oracle answers and a report is awaited, on a node that keeps fewer states", async () => {
    const connection = { rpc: (await rig.proxy(pruned(rig.admin.provider, 2))).url, confirmations: 6 };
    const request = await rig.read(await rig.ask());
    await rig.rpc("hardhat_mine", "0x5", "0x0");
    await rig.startOracle("oracle1", connection);
    await rig.closed(request.id);
    await rig.rpc("hardhat_mine", "0x5", "0x0");
    const reader = await rig.connectAs("auditor", connection);
    expect((await awaitReport(reader, { ...request, requestId: request.id })).report.outcome).toBe("accepted");
  });
});

describe("an idle oracle", () => {
  it("makes under 15 calls a minute to a remote chain, even if every look finds a new block", async () => {
    const remote = timingFor({ ...rig.admin.deployment, chainId: 1 });
    const methods: string[] = [];
    let block = 1000;
    const proxy = await rig.proxy();
    const sped = { pollMs: remote.pollMs / 200, sweepMs: remote.sweepMs / 200 };
    await rig.startOracle("oracle1", { rpc: proxy.url }, { timing: sped });
    await sleep(sped.pollMs);
    const newBlocks = onMethod("eth_blockNumber", () => ({ result: `0x${(block++).toString(16)}` }));
    proxy.fault = (call, forward) => {
      methods.push(call.method);
      return newBlocks(call, forward);
    };
    // Each sweep asks for the balance once, so the calls between two of those are one whole cycle.
    const sweeps = () => methods.flatMap((method, place) => (method === "eth_getBalance" ? [place] : []));
    await until("it has swept three times", () => sweeps().length >= 3);
    const calls = (sweeps()[2] - sweeps()[0]) / 2;
    expect(calls / (remote.sweepMs / 60_000)).toBeLessThan(15);
  });
});
