import type { ReadClient } from "../chain/client.js";
import type { Cut } from "../chain/reads/lineage.js";
import type { Request } from "../chain/reads/requests.js";
import { readSettlement } from "../chain/reads/settlement.js";
import type { Stone } from "../chain/reads/stones.js";
import { FacetproofError, messageOf } from "../errors.js";
import { MAX_REFERENCE_BYTES } from "../evidence/reference.js";
import { isUnreadable } from "../evidence/report.js";
import type { CutEvidence } from "../service/cut-faults.js";
import { keepRecent } from "../service/recent.js";
import { fetchCut } from "../service/refute-cut.js";
import { threadPool } from "../service/thread-pool.js";
import { scanByteLimit } from "../store/evidence.js";
import type { Drawing } from "./thread.js";

/** A drawing is about a megabyte, whatever the size of its scan. */
const DRAWINGS_KEPT = 24;
const IDLE_MS = 30_000;
const FETCH_MS = 20_000;

/** Draws evidence on a thread that exists only while someone looks, so that an oracle in this process never waits. */
export class Drawer {
  private readonly pool = threadPool<Drawing | CutEvidence, string>("oracle/explorer/thread.js", {
    minThreads: 0,
    maxThreads: 1,
    idleMs: IDLE_MS,
  });
  /** Least recently used first. */
  private readonly kept = new Map<string, string>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly client: ReadClient) {}

  /** The JSON of an `ExaminationView`: the request's scan on the stone, or the stone alone if no scan was measured. */
  async draw(stone: Stone, request: Request | undefined, unwanted: AbortSignal): Promise<string> {
    const measured = request?.outcome !== undefined && !isUnreadable(request) ? request : undefined;
    return this.keptOrDrawn(
      measured?.reportDigest ?? stone.referenceHash,
      () => this.gather(stone, measured),
      unwanted,
    );
  }

  /** The JSON of a `Nest`, or null where the cutter placed nothing. */
  async drawCut(cut: Cut, unwanted: AbortSignal): Promise<string> {
    if (!cut.children.some(({ placement }) => placement)) return "null";
    const key = JSON.stringify([
      cut.parent.id,
      ...cut.children.map((child) => [child.referenceHash, child.lineage, child.placement]),
    ]);
    return this.keptOrDrawn(key, () => fetchCut(this.client, cut, AbortSignal.timeout(FETCH_MS)), unwanted);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async keptOrDrawn(
    key: string,
    gather: () => Promise<Drawing | CutEvidence>,
    unwanted: AbortSignal,
  ): Promise<string> {
    const drawing = this.kept.get(key) ?? (await this.inTurn(key, gather, unwanted));
    keepRecent(this.kept, key, drawing, DRAWINGS_KEPT);
    return drawing;
  }

  /** One at a time, so that at most one scan is in memory, and none is fetched for a page that has moved on. */
  private inTurn(key: string, gather: () => Promise<Drawing | CutEvidence>, unwanted: AbortSignal): Promise<string> {
    const turn = this.queue.then(async () => {
      unwanted.throwIfAborted();
      try {
        return this.kept.get(key) ?? (await this.pool.run(await gather()));
      } catch (cause) {
        throw new FacetproofError(`The evidence cannot be shown. ${messageOf(cause)}`, { cause });
      }
    });
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  private async gather(stone: Stone, request: Request | undefined): Promise<Drawing> {
    const fetch = (cid: string, maxBytes: number) =>
      this.client.store.get(cid, { maxBytes, signal: AbortSignal.timeout(FETCH_MS) });
    const referenceBytes = await fetch(stone.referenceCid, MAX_REFERENCE_BYTES);
    if (request === undefined) return { stone, referenceBytes };
    const { scanCid, commitment } = request;
    const { report } = await readSettlement(this.client, request);
    const scanBytes = await fetch(scanCid, scanByteLimit(commitment));
    return { stone, referenceBytes, measured: { scanCid, commitment, scanBytes, finding: report } };
  }
}
