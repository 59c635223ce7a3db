import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { registerStone } from "../../../oracle/actor/register-stone.js";
import { readSettlement } from "../../../oracle/chain/reads/settlement.js";
import { canonicalReference } from "../../../oracle/evidence/reference.js";
import { canonicalScan } from "../../../oracle/evidence/scan.js";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../../oracle/geometry/polytope.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { PointSet } from "../../../oracle/geometry/types.js";
import { norm } from "../../../oracle/geometry/vector.js";
import { scaled } from "../../../oracle/simulation/alter.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";
import { onMethod, type RpcCall } from "../../../scripts/harness/faulty-proxy.js";
import { until } from "../../../scripts/harness/until.js";
import { testChainFaults } from "../../support/chain-faults.js";
import { commandForTest, STONE, useRig } from "../../support/oracle-rig.js";

const rig = useRig();
const never = () => new Promise<never>(() => undefined);

const random = seededRandom(1);

function pointsOnBall(count: number, radiusMm: number): PointSet {
  const directions = Array.from({ length: count }, () => [random.normal(), random.normal(), random.normal()]);
  return pointSetOf(directions.map((direction) => direction.map((part) => (radiusMm * part) / norm(direction))));
}

/** A ball fits it about equally well at every turn, so the search can rule out none of them. */
function nearlyABall() {
  const reference = canonicalReference(polytopeFromPoints(pointsOnBall(1200, 3)));
  return { reference, policy: policyFor(reference.polytope) };
}

describe("every request ends exactly once, despite", () => {
  testChainFaults(rig);

  it("a reorganisation that gives the number of a stone that the node has read to another", async () => {
    const beforeStone = await rig.rpc("evm_snapshot");
    await rig.startOracle();
    await registerStone(rig.admin, STONE);
    await rig.closed(await rig.ask(rig.newScan(), 2));
    await rig.rpc("evm_revert", beforeStone);
    const reference = canonicalReference(scaled(STONE.reference.polytope, 1.05));
    await registerStone(rig.admin, { reference, policy: policyFor(reference.polytope) });
    await rig.ask(rig.newScan(), 2);
    await rig.expectEndings("rejected");
  });

  it("the oracle killed between signing and sending, and its transaction turning up later", async () => {
    let held: RpcCall | undefined;
    const proxy = await rig.proxy(
      onMethod("eth_sendRawTransaction", (call) => {
        held = call;
        return never();
      }),
    );
    await rig.ask();
    const oracle = commandForTest("oracle", "--data", rig.data, "--rpc", proxy.url, "--threads", 1);
    const { params } = await until("the report is signed", () => held);
    await oracle.kill("SIGKILL");
    expect((await rig.read(1)).status).toBe("pending");
    await rig.startOracle();
    await rig.closed(1);
    await expect(rig.rpc("eth_sendRawTransaction", ...params)).rejects.toThrow(/nonce/i);
    await rig.expectEndings("accepted");
  });

  it("an RPC that is slow, and never answers the first call of each kind", async () => {
    const proxy = await rig.proxy();
    await rig.startOracle("oracle1", { rpc: proxy.url, rpcDeadlineMs: 1000 });
    const asked = new Set<string>();
    proxy.fault = ({ method }, forward) => {
      if (asked.has(method)) return sleep(50).then(forward);
      asked.add(method);
      return never();
    };
    await Promise.all([rig.ask(), rig.ask()]);
    await rig.expectEndings("accepted", "accepted");
  });

  it("a scan built to exhaust the search, and no other request waits on it", async () => {
    const { id } = await registerStone(rig.admin, nearlyABall());
    const hard = await rig.ask(canonicalScan(pointsOnBall(3000, 3.1)), id);
    await rig.startOracle("oracle1", {}, { queue: undefined, timing: { sliceMs: 200 } });
    const ordinary = await rig.ask();
    await rig.expectEndings("rejected", "accepted");
    const [slow, quick] = [await rig.read(hard), await rig.read(ordinary)];
    expect(quick.closedBlock).toBeLessThan(Number(slow.closedBlock));
    expect((await readSettlement(rig.admin, slow)).report.certified).toBe(false);
  });

  it.each([
    ["capping log ranges", { error: { code: -32005, message: "query exceeds the largest range" } }],
    ["returning empty logs", { result: [] }],
  ])("an RPC %s", async (_name, reply) => {
    const proxy = await rig.proxy(({ method }, forward) => (/Logs|Filter/.test(method) ? reply : forward()));
    await rig.ask();
    await rig.startOracle("oracle1", { rpc: proxy.url });
    await rig.ask();
    await rig.expectEndings("accepted", "accepted");
  });
});
