// A local chain cannot hold 100,000 stones, so the stones are written straight into the index of an empty registry.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { deploy } from "../../../oracle/actor/deploy.js";
import type { ReadClient } from "../../../oracle/chain/client.js";
import { openChain } from "../../../oracle/chain/provider.js";
import { plainDescent } from "../../../oracle/chain/reads/lineage.js";
import { referenceHash, weightUgOf } from "../../../oracle/evidence/reference.js";
import { plyBytes } from "../../../oracle/formats/write.js";
import type { PointSet } from "../../../oracle/geometry/types.js";
import { indexPathOf, withIndex } from "../../../oracle/indexer/open.js";
import { signStones } from "../../../oracle/indexer/signatures.js";
import { type IndexedStone, saveStone } from "../../../oracle/indexer/stones.js";
import { startLocalChain } from "../../../oracle/local/start.js";
import { connectReadOnly } from "../../../oracle/settings/connect.js";
import { writeDeployment } from "../../../oracle/settings/deployment.js";
import { tellingUsage, usageToldIn } from "../../harness/told-usage.js";
import { cpuSeconds, knownNumbered } from "./parcel.js";

const STONES_A_STEP = 1000;

export class BenchRegistry {
  count = 0;
  /** The CPU time that the index has taken to check, sign and keep the references, without making them. */
  buildSeconds = 0;

  private constructor(
    readonly client: ReadClient,
    private readonly data: string,
    private readonly stopChain: () => Promise<void>,
    /** Stones whose references go into the embedded store too, for a process of its own to fetch. */
    private readonly isStored: (id: number) => boolean,
  ) {}

  static async start(isStored: (id: number) => boolean): Promise<BenchRegistry> {
    const data = mkdtempSync(join(tmpdir(), "facetproof-bench-"));
    const { rpc, stop } = await startLocalChain();
    await writeDeployment(data, await deploy(await openChain(rpc), { as: "admin" }));
    return new BenchRegistry(await connectReadOnly({ data }), data, stop, isStored);
  }

  get megabytes(): number {
    return statSync(indexPathOf(this.client) ?? "").size / 1e6;
  }

  async growTo(count: number): Promise<void> {
    while (this.count < count) {
      const references = new Map<string, Uint8Array>();
      const stones: IndexedStone[] = [];
      for (const last = Math.min(count, this.count + STONES_A_STEP); this.count < last; ) {
        stones.push(await this.stoneNumbered(++this.count, references));
      }
      const store = { ...this.client.store, get: async (cid: string) => references.get(cid) ?? new Uint8Array() };
      this.buildSeconds += await cpuSeconds(() =>
        withIndex({ ...this.client, store }, (index) => {
          index.db.transaction(() => stones.map((stone) => saveStone(index.db, stone, 0)));
          return signStones(index, {});
        }),
      );
    }
  }

  /** Runs a command in a process of its own. */
  async command(name: string, input: PointSet | string) {
    const word = typeof input === "string" ? input : join(this.data, "scan.ply");
    if (typeof input !== "string") writeFileSync(word, plyBytes(input));
    const words = tellingUsage(this.data, [name, word, "--data", this.data, "--json"]);
    const started = performance.now();
    const { stdout, stderr } = await promisify(execFile)(process.execPath, words);
    return { stdout, wallSeconds: (performance.now() - started) / 1000, ...usageToldIn(stderr) };
  }

  async stop(): Promise<void> {
    await this.stopChain();
    rmSync(this.data, { recursive: true });
  }

  private async stoneNumbered(id: number, references: Map<string, Uint8Array>): Promise<IndexedStone> {
    const { reference, policy } = knownNumbered(id);
    const referenceCid = this.isStored(id) ? await this.client.store.put(reference.bytes) : String(id);
    references.set(referenceCid, reference.bytes);
    const { registry: holder } = this.client.deployment;
    return {
      ...{ id, label: `Lot ${id}`, origin: "Simulated", weightUg: weightUgOf(reference), policy, childIds: [] },
      ...{
        referenceHash: referenceHash(reference),
        referenceCid,
        holder,
        state: "held",
        descent: plainDescent({}),
        stepCount: 1,
      },
      ...{ registrar: holder, registeredAt: 0, registeredBlock: 0 },
    };
  }
}
