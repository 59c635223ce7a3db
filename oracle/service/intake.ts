import pLimit, { type LimitFunction } from "p-limit";
import type { ReadClient } from "../chain/client.js";
import type { Request } from "../chain/reads/requests.js";
import { readStone, type Stone } from "../chain/reads/stones.js";
import { TransientError } from "../errors.js";
import { pointCountOf } from "../evidence/commitment.js";
import { MAX_REFERENCE_BYTES } from "../evidence/reference.js";
import { subjectOf } from "../evidence/signed.js";
import { scanByteLimit } from "../store/evidence.js";
import type { Store } from "../store/store.js";
import { Fault } from "./health.js";
import type { Task } from "./queue/queue.js";
import { keepRecent } from "./recent.js";
import type { Timing } from "./timing.js";
import { naming, Unreadable } from "./unreadable.js";
import { abortAfter } from "./waiting.js";

const DEFAULT_CONCURRENCY = 32;
const LARGE_SCAN_POINTS = 2_000_000;
const LARGE_AT_ONCE = 4;
const STONES_KEPT = 64;

interface Use<Value> {
  /** Asked when the request's turn has come, which under a backlog is long after it was seen. */
  isWanted(): Promise<boolean>;
  run(task: Task): Promise<Value>;
}

/**
 * Fetches evidence for a bounded number of requests at a time, so that memory does not grow with the backlog.
 * Requests whose evidence is slow to come, or very large, queue apart and hold up no ordinary one.
 */
export class Intake {
  private readonly ordinary: LimitFunction;
  private readonly slow: LimitFunction;
  private readonly large = pLimit(LARGE_AT_ONCE);
  /** By number. A request's subject binds its stone's reference and policy, and so shows when one is out of date. */
  private readonly stones = new Map<string, Stone>();

  constructor(
    private readonly client: ReadClient,
    private readonly timing: Timing,
    private readonly stopping: AbortSignal,
    concurrency = DEFAULT_CONCURRENCY,
  ) {
    this.ordinary = pLimit(concurrency);
    this.slow = pLimit(Math.max(concurrency, DEFAULT_CONCURRENCY));
  }

  /** Undefined if the evidence was no longer wanted. Throws `Unreadable` for evidence that the store cannot give. */
  async withEvidence<Value>(request: Request, use: Use<Value>): Promise<Value | undefined> {
    const { quickFetchMs, fetchMs } = this.timing;
    const isLarge = pointCountOf(request.commitment) > LARGE_SCAN_POINTS;
    if (isLarge) return this.large(() => this.fetchAndUse(request, use, fetchMs));
    try {
      return await this.ordinary(() => this.fetchAndUse(request, use, quickFetchMs));
    } catch (error) {
      if (!(error instanceof Unreadable && error.mayMend)) throw error;
      return this.slow(() => this.fetchAndUse(request, use, fetchMs));
    }
  }

  private async fetchAndUse<Value>(request: Request, use: Use<Value>, deadlineMs: number): Promise<Value | undefined> {
    this.stopping.throwIfAborted();
    if (!(await use.isWanted())) return undefined;
    const stone = await this.stoneOf(request);
    const task = await abortAfter(deadlineMs, this.stopping, (signal) =>
      fetchTask(this.client.store, stone, request, signal),
    ).catch((error) => {
      // The subject does not bind the reference's CID, so no evidence is called missing on a remembered one.
      this.stones.delete(String(stone.id));
      throw error;
    });
    await abortAfter(this.timing.fetchMs, this.stopping, (signal) => this.keep(task, signal));
    return use.run(task);
  }

  private async stoneOf(request: Request): Promise<Stone> {
    const fits = (stone: Stone) => subjectOf({ ...stone, ...request }) === request.subject;
    const known = this.stones.get(String(request.stoneId));
    if (known && fits(known)) return known;
    const stone = await readStone(this.client, request.stoneId);
    if (!fits(stone)) throw new TransientError("A reorganisation has changed the request's stone.");
    keepRecent(this.stones, String(stone.id), stone, STONES_KEPT);
    return stone;
  }

  /** Evidence is pinned before it is judged, so that an audit or an appeal does not depend on its holder's node. */
  private async keep({ referenceCid, scanCid }: Task, signal: AbortSignal): Promise<void> {
    const { store } = this.client;
    try {
      await Promise.all([referenceCid, scanCid].map((cid) => store.keep?.(cid, signal)));
    } catch (error) {
      throw new Fault("store", error);
    }
  }
}

/** The reference comes first, so that where both pieces are at fault every oracle names the same one. */
export async function fetchTask(
  store: Store,
  stone: Stone,
  { scanCid, commitment }: Request,
  signal?: AbortSignal,
): Promise<Task> {
  const get = (piece: "reference" | "scan", cid: string, maxBytes: number) =>
    store.get(cid, { maxBytes, signal }).catch((error) => {
      const named = naming(piece, error);
      throw named instanceof Unreadable ? named : new Fault("store", error);
    });
  const { referenceCid, referenceHash, policy } = stone;
  const referenceBytes = await get("reference", referenceCid, MAX_REFERENCE_BYTES);
  const scanBytes = await get("scan", scanCid, scanByteLimit(commitment));
  return { referenceCid, referenceHash, referenceBytes, scanCid, commitment, scanBytes, policy };
}
