import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { verifyScan } from "../../oracle/actor/verify-scan.js";
import { auditStone } from "../../oracle/audit/audit-stone.js";
import { TransientError } from "../../oracle/errors.js";
import { startDev } from "../../oracle/service/dev.js";
import { connect } from "../../oracle/settings/connect.js";
import { box } from "../../oracle/simulation/shapes.js";
import { openStore } from "../../oracle/store/open.js";
import { CHUNK_BYTES } from "../../oracle/store/store.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { seededBytes } from "../support/bytes.js";
import { simulatedEvidence } from "../support/evidence.js";
import { temporaryFolder } from "../support/folder.js";
import { startIpfsDaemon } from "./support/ipfs-daemon.js";

const daemon = await startIpfsDaemon();
afterAll(daemon.stop);
const embedded = openStore({ data: temporaryFolder() });
const ipfs = openStore({ data: temporaryFolder(), ipfs: daemon.url });

/** One link more than a node of the tree holds, so the tree gets a second level. */
const TWO_LEVELS = 174 * CHUNK_BYTES + 1;

describe("a real IPFS daemon", () => {
  it.each([1, 1000, CHUNK_BYTES, CHUNK_BYTES + 1, TWO_LEVELS])(
    "gives %i bytes the embedded store's CID, and gives them back",
    async (size) => {
      const bytes = seededBytes(size);
      const cid = await ipfs.put(bytes);
      expect(cid).toBe(await embedded.put(bytes));
      expect(Buffer.compare(await ipfs.get(cid, { maxBytes: size }), bytes)).toBe(0);
    },
  );

  it("keeps what was put through a garbage collection, which takes what is not pinned", async () => {
    const kept = await ipfs.put(seededBytes(10, "pinned"));
    const { cid: loose } = await daemon.node.add(seededBytes(10, "loose"), { pin: false });
    for await (const { err } of daemon.node.repo.gc()) expect(err).toBeUndefined();
    expect(await ipfs.get(kept, { maxBytes: 10 })).toHaveLength(10);
    const fetching = ipfs.get(loose.toString(), { maxBytes: 10, signal: AbortSignal.timeout(1000) });
    await expect(fetching).rejects.toMatchObject({ fault: "missing" });
  });

  it("keeps what an oracle judged, though its holder never pinned it", async () => {
    const data = temporaryFolder();
    const dev = await startDev({ dataDir: data, ipfs: daemon.url, threads: 1 });
    onTestFinished(dev.stop);
    const admin = await connect({ data, as: "admin" });
    const put = async (bytes) =>
      String((await daemon.node.add(bytes, { pin: false, cidVersion: 1, rawLeaves: true })).cid);
    const holder = { ...admin, store: { ...admin.store, put } };
    const { reference, scan } = simulatedEvidence(box(2, 3, 5), { count: 4000 });
    const { id } = await registerStone(holder, { reference, policy: policyFor(reference.polytope) });
    await verifyScan(holder, { stoneId: id, scan });
    for await (const { err } of daemon.node.repo.gc()) expect(err).toBeUndefined();
    expect(await auditStone(admin, id)).toMatchObject({ agrees: true, differences: [] });
  });

  it("stops at the size cap", async () => {
    const cid = await ipfs.put(seededBytes(2 * CHUNK_BYTES));
    await expect(ipfs.get(cid, { maxBytes: CHUNK_BYTES })).rejects.toMatchObject({ fault: "too-large" });
  });

  it("carries a stone's evidence from the holder to the oracle and the auditor", async () => {
    const data = temporaryFolder();
    const dev = await startDev({ dataDir: data, ipfs: daemon.url, threads: 1 });
    onTestFinished(dev.stop);
    const client = await connect({ data, as: "admin" });
    const { reference, scan } = simulatedEvidence(box(2, 3, 4), { count: 4000 });
    const { id } = await registerStone(client, { reference, policy: policyFor(reference.polytope) });
    expect((await verifyScan(client, { stoneId: id, scan })).report.outcome).toBe("accepted");
    expect(await auditStone(client, id)).toMatchObject({ agrees: true, differences: [] });
    expect(existsSync(join(data, "store"))).toBe(false);
  });

  it("is blamed, and not the evidence, once it has stopped", async () => {
    const cid = await ipfs.put(seededBytes(10));
    await daemon.stop();
    await expect(ipfs.get(cid, { maxBytes: 10 })).rejects.toThrow(TransientError);
  });
});
