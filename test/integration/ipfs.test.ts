import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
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

const daemon = await startIpfsDaemon({ "Datastore.HashOnRead": true }, "--offline");
/** This one asks its peers, of which it has none, for a block that it lacks, and so stalls. */
const online = await startIpfsDaemon({ "Datastore.HashOnRead": true });
afterAll(() => Promise.all([daemon.stop(), online.stop()]));
const embedded = openStore({ data: temporaryFolder() });
const ipfs = openStore({ data: temporaryFolder(), ipfs: daemon.url });

/** One link more than a node of the tree holds, so the tree gets a second level. */
const TWO_LEVELS = 174 * CHUNK_BYTES + 1;

/** A link to itself stops even root. */
function makeUnreadable(file) {
  rmSync(file);
  symlinkSync(file, file);
}

describe("Kubo", () => {
  it.each([1, 1000, CHUNK_BYTES, CHUNK_BYTES + 1, TWO_LEVELS])(
    "gives %i bytes the embedded store's CID, and gives them back",
    async (size) => {
      const bytes = seededBytes(size);
      const cid = await ipfs.put(bytes);
      expect(cid).toBe(await embedded.put(bytes));
      expect(Buffer.compare(await ipfs.get(cid, { maxBytes: size }), bytes)).toBe(0);
    },
  );

  it("gives the same CID when its own settings would give another", async () => {
    const other = await startIpfsDaemon({
      "Import.UnixFSFileMaxLinks": 2,
      "Import.UnixFSDAGLayout": "trickle",
      "Import.UnixFSChunker": "size-100000",
      "Import.HashFunction": "sha2-512",
    });
    onTestFinished(other.stop);
    const bytes = seededBytes(5 * CHUNK_BYTES);
    const cid = await openStore({ data: temporaryFolder(), ipfs: other.url }).put(bytes);
    expect(cid).toBe(await embedded.put(bytes));
    expect(other.addLoose(bytes)).not.toBe(cid);
  });

  it("keeps what was put through a garbage collection, which takes what is not pinned", async () => {
    const kept = await ipfs.put(seededBytes(10, "pinned"));
    const loose = daemon.addLoose(seededBytes(10, "loose"));
    daemon.collectGarbage();
    expect(await ipfs.get(kept, { maxBytes: 10 })).toHaveLength(10);
    const fetching = ipfs.get(loose, { maxBytes: 10, signal: AbortSignal.timeout(1000) });
    await expect(fetching).rejects.toMatchObject({ fault: "missing" });
  });

  it("keeps what an oracle judged, though its holder never pinned it", async () => {
    const data = temporaryFolder();
    const dev = await startDev({ dataDir: data, ipfs: daemon.url, threads: 1 });
    onTestFinished(dev.stop);
    const admin = await connect({ data, as: "admin" });
    const holder = { ...admin, store: { ...admin.store, put: async (bytes) => daemon.addLoose(bytes) } };
    const { reference, scan } = simulatedEvidence(box(2, 3, 5), { count: 4000 });
    const { id } = await registerStone(holder, { reference, policy: policyFor(reference.polytope) });
    await verifyScan(holder, { stoneId: id, scan });
    daemon.collectGarbage();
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

  describe.each([
    ["offline", "root", daemon, 0],
    ["offline", "last leaf", daemon, 3],
    ["online", "root", online, 0],
    ["online", "last leaf", online, 3],
  ])("%s, with a file's %s", (_mode, _part, node, block) => {
    const store = openStore({ data: temporaryFolder(), ipfs: node.url });

    async function errorAfter(harm) {
      const bytes = seededBytes(3 * CHUNK_BYTES, expect.getState().currentTestName);
      const cid = await store.put(bytes);
      harm(node.blockFiles(cid)[block]);
      return store.get(cid, { maxBytes: bytes.length, signal: AbortSignal.timeout(1000) }).catch((error) => error);
    }

    it("gone, calls the evidence missing", async () => {
      expect(await errorAfter(rmSync)).toMatchObject({ fault: "missing" });
    });

    it.each([
      ["unreadable", makeUnreadable],
      ["rotten", (file) => writeFileSync(file, readFileSync(file).reverse())],
    ])("%s, is blamed for its disk", async (_, harm) => {
      const error = await errorAfter(harm);
      expect(error).toBeInstanceOf(TransientError);
      expect(error.message).toMatch(/its disk/);
    });
  });

  it("is blamed, and not the evidence, once it has stopped", async () => {
    const cid = await ipfs.put(seededBytes(10));
    await daemon.stop();
    await expect(ipfs.get(cid, { maxBytes: 10 })).rejects.toThrow(TransientError);
  });
});
