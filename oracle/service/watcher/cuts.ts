import pLimit from "p-limit";
import { PAGE_SIZE } from "../../chain/reads/decode.js";
import { readCut, readDescentPage } from "../../chain/reads/lineage.js";
import { decodeStone } from "../../chain/reads/stones.js";
import { isRevert } from "../../chain/reverts.js";
import { messageOf } from "../../errors.js";
import { Fault, sending } from "../health.js";
import { keepRecent } from "../recent.js";
import { fetchCut, type RefutedPlacement, sendFaults } from "../refute-cut.js";
import { abortAfter, pause } from "../waiting.js";
import type { Watch } from "./check.js";

const NEW_CUTS_AT_ONCE = 4;
/** The pause doubles up to this many times the first: about an hour, for a reference that may never come. */
const LONGEST_PAUSE = 4096;
const LOOKS_APART = 5;
const LOGGED_ROUNDS = 3;

/**
 * Checks every placed cut, and refutes the false ones. A placement has no dispute window, so a watcher that starts goes
 * through the whole registry, in a lane that never delays a new cut.
 */
export class CutWatch {
  private readonly lanes = { fresh: pLimit(NEW_CUTS_AT_ONCE), old: pLimit(1) };
  /** What each recent cut was when it was taken up. After a reorganisation there may be another of the same stone. */
  private readonly taken = new Map<string, string>();
  private atStart?: number;
  private readUpTo = 0;
  private looks = 0;

  constructor(
    private readonly watch: Watch,
    private readonly onRefuted?: (refutation: RefutedPlacement) => void,
  ) {}

  /** Takes up the cuts that are new. Now and then it reads the last page of stones again, which may have changed. */
  async look(): Promise<void> {
    const again = ++this.looks % LOOKS_APART === 0;
    const { client, health, stopping } = this.watch;
    if (client.contracts.protocol === 1) return;
    try {
      const count = Number(await client.contracts.registry.stoneCount());
      this.atStart ??= count;
      let offset = Math.max(0, Math.min(this.readUpTo, again ? count - PAGE_SIZE : count));
      for (; offset < count && !stopping.aborted; offset += PAGE_SIZE) await this.takeUp(offset);
      this.readUpTo = count;
    } catch (error) {
      health.fail("chain", error);
    }
  }

  private async takeUp(offset: number): Promise<void> {
    const { client } = this.watch;
    const stones = (await client.contracts.registry.stones(offset, PAGE_SIZE)).map(decodeStone);
    const descents = await readDescentPage(client, offset, PAGE_SIZE);
    for (const [place, { id, parentId, registeredBlock, registeredAt }] of stones.entries()) {
      const mark = `${registeredBlock} ${registeredAt}`;
      if (parentId === undefined || descents[place]?.lineage !== "proven" || this.taken.get(`${parentId}`) === mark)
        continue;
      keepRecent(this.taken, `${parentId}`, mark, 2 * PAGE_SIZE);
      void this.follow(parentId, id > (this.atStart ?? 0));
    }
  }

  /** Tries until every reference has been seen: a cutter that lies has every reason to publish one late. */
  private async follow(parentId: number, isFresh: boolean): Promise<void> {
    const { log, health, timing, stopping } = this.watch;
    for (let round = 0; !stopping.aborted; round++) {
      try {
        const unchecked = await this.lanes[isFresh && round === 0 ? "fresh" : "old"](() => this.check(parentId));
        if (unchecked.length === 0) return;
        if (round < LOGGED_ROUNDS) log.warn({ cut: parentId, stones: unchecked }, "no readable reference yet");
      } catch (error) {
        if (stopping.aborted || isRevert(error, "UnknownStone")) return;
        if (error instanceof Fault) health.fail(error.part, error);
        if (round < LOGGED_ROUNDS) log.warn({ cut: parentId, cause: messageOf(error) }, "cannot check yet");
      }
      await pause(timing.retryMs * Math.min(2 ** round, LONGEST_PAUSE), stopping);
    }
  }

  private async check(parentId: number): Promise<readonly number[]> {
    const { client, threads, timing, health, log, stopping } = this.watch;
    stopping.throwIfAborted();
    const cut = await readCut(client, parentId);
    if (!cut.children.some(({ lineage }) => lineage === "proven")) return [];
    const evidence = await abortAfter(timing.fetchMs, stopping, (signal) => fetchCut(client, cut, signal));
    const found = await threads.cutFaults(evidence, stopping);
    if (found.faults.length === 0) {
      if (found.unchecked.length === 0) log.info({ cut: parentId }, "sound");
      return found.unchecked;
    }
    for (const refutation of await sending(health, sendFaults(client, found, stopping))) {
      log.warn({ cut: parentId, ...refutation }, "refuted");
      this.onRefuted?.(refutation);
    }
    // Should a reorganisation undo a refutation, the cut is taken up afresh when its page is read again.
    if (found.unchecked.length === 0) this.taken.delete(`${parentId}`);
    return found.unchecked;
  }
}
