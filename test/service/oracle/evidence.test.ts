import type { ServerResponse } from "node:http";
import { describe, expect, it } from "vitest";
import { registerStone } from "../../../oracle/actor/register-stone.js";
import { storeScan } from "../../../oracle/actor/stored-scan.js";
import { reasonNames } from "../../../oracle/evidence/report.js";
import { MAX_SCAN_BYTES } from "../../../oracle/evidence/scan.js";
import { until } from "../../../scripts/harness/until.js";
import { seededBytes } from "../../support/bytes.js";
import { STONE, sampleOf, useRig } from "../../support/oracle-rig.js";
import { serveForTest } from "../../support/server.js";

const rig = useRig({ oracles: 2 });

type Misbehaviour = (response: ServerResponse) => unknown;
const lacks: Misbehaviour = (response) => response.writeHead(500).end("block was not found locally");
const stalls: Misbehaviour = (response) => response.write("FPSC");

/** Serves the rig's store as an IPFS node's RPC API would, but for the CIDs that are given a misbehaviour. */
async function faultyIpfs() {
  const state = { faults: new Map<string, Misbehaviour>(), down: false };
  const { url } = await serveForTest(async (request, response) => {
    const { pathname, searchParams } = new URL(String(request.url), "http://127.0.0.1");
    const cid = searchParams.get("arg")?.replace("/ipfs/", "");
    if (state.down) return response.destroy();
    if (cid === undefined) return response.end('{"Version":"0"}');
    if (pathname.endsWith("/pin/add")) return response.end(JSON.stringify({ Pins: [cid] }));
    const bytes = await rig.admin.store.get(cid, { maxBytes: MAX_SCAN_BYTES });
    if (pathname.endsWith("/stat"))
      return response.end(JSON.stringify({ Hash: cid, Type: "file", Size: bytes.length }));
    return (state.faults.get(cid) ?? (() => response.end(bytes)))(response);
  });
  return Object.assign(state, { url });
}

/** Two oracles, both needed for the quorum: a request settles only if their reports are the same to the bit. */
function startBoth(ipfs: string, timing = {}) {
  return Promise.all(["oracle1", "oracle2"].map((account) => rig.startOracle(account, { ipfs }, { timing })));
}

async function reasonsOf(id: number): Promise<string[]> {
  return reasonNames((await rig.closed(id)).reasons);
}

describe("every request ends exactly once, with the same report from every oracle, despite", () => {
  it("a CID that is missing, is too large, holds other bytes, holds no scan or is no CID", async () => {
    const { store } = rig.admin;
    const ipfs = await faultyIpfs();
    const stored = () => storeScan(store, rig.newScan());
    const missing = await stored();
    ipfs.faults.set(missing.scanCid, lacks);
    await rig.ask(missing);
    await rig.ask({ ...(await stored()), scanCid: await store.put(seededBytes(1_000_000)) });
    await rig.ask({ ...(await stored()), scanCid: (await stored()).scanCid });
    await rig.ask({ ...(await stored()), scanCid: await store.put(seededBytes(500)) });
    await rig.ask({ ...(await stored()), scanCid: "/ipns/elsewhere" });
    const otherBytes = { ...store, put: () => store.put(seededBytes(80)) };
    await rig.ask(rig.newScan(), (await registerStone({ ...rig.admin, store: otherBytes }, STONE)).id);
    await rig.ask();
    await startBoth(ipfs.url);
    await rig.expectEndings(...new Array(6).fill("inconclusive"), "accepted");
    expect((await Promise.all([1, 2, 3, 4, 5, 6].map(reasonsOf))).flat()).toEqual([
      "scanMissing",
      "scanMalformed",
      "scanAltered",
      "scanMalformed",
      "scanMalformed",
      "referenceAltered",
    ]);
  });

  it("CIDs that stall, more than the node works on at once, and no other request waits on them", async () => {
    const ipfs = await faultyIpfs();
    const stalled: ServerResponse[] = [];
    for (let count = 0; count < 3; count++) {
      const stored = await storeScan(rig.admin.store, rig.newScan());
      ipfs.faults.set(stored.scanCid, (response) => stalled.push(response) && stalls(response));
      await rig.ask(stored);
    }
    const timing = { quickFetchMs: 300, fetchMs: 600_000 };
    const patient = await Promise.all(
      ["oracle1", "oracle2"].map((account) => rig.startOracle(account, { ipfs: ipfs.url }, { timing, concurrency: 1 })),
    );
    expect((await rig.closed(await rig.ask())).outcome).toBe("accepted");
    expect((await rig.read(1)).status).toBe("pending");
    expect(stalled.some((response) => !response.destroyed)).toBe(true);

    await Promise.all(patient.map((node) => node.stop()));
    await startBoth(ipfs.url, { quickFetchMs: 500, fetchMs: 2000 });
    await rig.expectEndings("inconclusive", "inconclusive", "inconclusive", "accepted");
    expect(await reasonsOf(1)).toEqual(["scanMissing"]);
  });

  it("a store that is down, and then slow to find the scan, neither of which is signed", async () => {
    const ipfs = await faultyIpfs();
    const stored = await storeScan(rig.admin.store, rig.newScan());
    ipfs.down = true;
    await rig.ask(stored);
    const hasty = await rig.startOracle("oracle1", { ipfs: ipfs.url }, { timing: { patienceMs: 0 } });
    await until(
      "it has tried several times",
      async () => (await sampleOf(hasty, "retries_total", { part: "store" })) > 3,
    );
    expect(hasty.health.problems().store).toMatch(/The IPFS node at .* failed/);
    await hasty.stop();

    ipfs.down = false;
    ipfs.faults.set(stored.scanCid, lacks);
    const [node] = await startBoth(ipfs.url, { patienceMs: 600_000 });
    await until(
      "it has looked several times",
      async () => (await sampleOf(node, "retries_total", { part: "evidence" })) > 3,
    );
    expect(await rig.transactionsOf("oracle1")).toBe(0);
    ipfs.faults.clear();
    await rig.expectEndings("accepted");
  });
});

it("a node whose disk fails is the oracle's own fault: it shows in its health, and nothing is signed until it passes", async () => {
  const ipfs = await faultyIpfs();
  const stored = await storeScan(rig.admin.store, rig.newScan());
  ipfs.faults.set(stored.scanCid, (response) => response.writeHead(500).end("read block: input/output error"));
  await rig.ask(stored);
  const [node] = await startBoth(ipfs.url, { patienceMs: 0 });
  expect(await until("it is unhealthy", () => node.health.problems().store)).toMatch(/input\/output error/);
  ipfs.faults.clear();
  await rig.expectEndings("accepted");
});
