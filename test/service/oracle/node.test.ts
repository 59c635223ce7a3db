import { describe, expect, it } from "vitest";
import { removeOracle } from "../../../oracle/chain/actions/remove-oracle.js";
import { submitReport } from "../../../oracle/chain/actions/submit-report.js";
import { readSettlement } from "../../../oracle/chain/reads/settlement.js";
import { Reason, unreadableFinding } from "../../../oracle/evidence/report.js";
import type { MatchQueue } from "../../../oracle/service/queue/queue.js";
import { match } from "../../../oracle/service/queue/thread.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { assess } from "../../../oracle/verdict/assess.js";
import { readMetrics } from "../../../scripts/harness/command.js";
import { until } from "../../../scripts/harness/until.js";
import { narrowed } from "../../support/evidence.js";
import { commandForTest, STONE, sampleOf, useRig } from "../../support/oracle-rig.js";

const rig = useRig({ oracles: 3 });
const addressOf = (account: string) => devWallet(account).address;

function signedBy(account: string, id: number): Promise<true> {
  return until(`${account} has signed`, () => rig.admin.contracts.registry.hasSigned(id, addressOf(account)));
}

async function letRequestsTimeOut(): Promise<void> {
  await rig.rpc("evm_increaseTime", Number(await rig.admin.contracts.registry.requestTimeout()) + 1);
  await rig.rpc("evm_mine");
}

describe("a committee of three nodes with a quorum of two", () => {
  it("settles the true finding although one oracle lies first", async () => {
    const scan = rig.newScan();
    const { id, subject } = await rig.read(await rig.ask(scan));
    const lie = { ...unreadableFinding(Reason.shape), outcome: "rejected" as const, requestId: id, subject };
    await submitReport(await rig.connectAs("oracle3"), { report: lie });
    await Promise.all([rig.startOracle("oracle1"), rig.startOracle("oracle2")]);
    await rig.expectEndings("accepted");
    const { report, signatures } = await readSettlement(rig.admin, await rig.read(id));
    expect(report).toMatchObject(assess(STONE.reference, scan, STONE.policy).finding);
    expect(signatures.map(({ signer }) => signer).sort()).toEqual(["oracle1", "oracle2"].map(addressOf).sort());
  });

  it("signs again when a change of committee voids its signature", async () => {
    await rig.startOracle("oracle1");
    await signedBy("oracle1", await rig.ask());
    await removeOracle(rig.admin, { address: addressOf("oracle3") });
    await rig.startOracle("oracle2");
    await rig.expectEndings("accepted");
    expect(await rig.transactionsOf("oracle1")).toBe(2);
  });

  it("expires a request that got no quorum in time, and not before", async () => {
    const node = await rig.startOracle("oracle1");
    await signedBy("oracle1", await rig.ask());
    await letRequestsTimeOut();
    await signedBy("oracle1", await rig.ask());
    expect((await rig.closed(1)).status).toBe("expired");
    await until("it is counted", async () => (await sampleOf(node, "expired_total")) === 1);
    await rig.startOracle("oracle2");
    await rig.expectEndings("expired", "accepted");
  });

  it("answers an overdue request after a long stop, rather than expire it", async () => {
    await rig.ask();
    await letRequestsTimeOut();
    const timing = { expiryGraceMs: 600_000 };
    await rig.startOracle("oracle1", {}, { timing });
    await signedBy("oracle1", 1);
    await rig.startOracle("oracle2", {}, { timing });
    await rig.expectEndings("accepted");
  });
});

describe("an oracle node", () => {
  it("signs nothing that a lying worker gives it, and asks again", async () => {
    let lies = true;
    const queue: MatchQueue = {
      match: async (task) => narrowed(match({ task }), { outer: lies ? 1 : 0 }),
      close: async () => undefined,
    };
    const id = await rig.ask();
    const node = await rig.startOracle("oracle1", {}, { queue });
    expect(await until("it objects", () => node.health.problems().queue)).toMatch(/radii are not those of its pose/);
    expect(await rig.transactionsOf("oracle1")).toBe(0);
    lies = false;
    await signedBy("oracle1", id);
  });

  it("is unhealthy while its key is not on the committee", async () => {
    const node = await rig.startOracle("dealer");
    expect(await until("it is unhealthy", () => node.health.problems().committee)).toContain(addressOf("dealer"));
  });

  it("as a process, logs in JSON, serves /healthz and /metrics, and stops cleanly on SIGTERM", async () => {
    const proxy = await rig.proxy();
    const oracle = commandForTest(
      "oracle",
      "--data",
      rig.data,
      "--rpc",
      proxy.url,
      "--metrics-port",
      0,
      "--threads",
      1,
    );
    const [monitor] = (await oracle.result).monitors as string[];
    await rig.ask();
    const logged = await until("it has reported", () => oracle.logs.find(({ msg }) => msg === "reported"));
    expect(logged).toMatchObject({ level: "info", request: 1, stone: 1, outcome: "accepted" });
    expect(await (await fetch(`${monitor}/healthz`)).json()).toEqual({ healthy: true, problems: {} });
    expect(await readMetrics(monitor)).toMatchObject({
      facetproof_pending_requests: 1,
      'facetproof_reports_total{outcome="accepted"}': 1,
      facetproof_report_latency_seconds_count: 1,
      facetproof_balance_ether: expect.closeTo(10_000, 0),
    });

    proxy.fault = () => "hang up";
    await until("it is unhealthy", async () => (await fetch(`${monitor}/healthz`)).status === 503);
    expect(await oracle.kill("SIGTERM")).toBe(0);
    expect(oracle.logs.at(-1)).toMatchObject({ msg: "stopped" });
    expect(oracle.logs.filter(({ level }) => level === undefined)).toEqual([]);
  });
});
