import { setTimeout as sleep } from "node:timers/promises";
import type { Gateway } from "./gateway.js";

/** With more transactions than this on their way, asking for the head costs less than asking for each receipt. */
const CROWD = 4;
/** A node that lags can hide a receipt from the one look that a block earns, and no further block need come. */
const MOST_POLLS = 60;

/** Says when the transactions on their way are worth looking for again: a few at every poll, a crowd once a block. */
export class Lookout {
  private head?: number;
  private waiting?: Promise<void>;

  constructor(
    private readonly gateway: Pick<Gateway, "head">,
    private readonly pollMs: number,
    private readonly followed: { readonly size: number },
  ) {}

  get isCrowded(): boolean {
    return this.followed.size > CROWD;
  }

  async next(signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    this.waiting ??= this.watch().finally(() => {
      this.waiting = undefined;
    });
    const { waiting } = this;
    await new Promise<void>((resolve) => {
      const wake = () => {
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      signal?.addEventListener("abort", wake);
      waiting.then(wake);
    });
    signal?.throwIfAborted();
  }

  private async watch(): Promise<void> {
    for (let polls = 0; polls < MOST_POLLS; polls++) {
      await sleep(this.pollMs);
      if (!this.isCrowded) return;
      const former = this.head;
      this.head = await this.gateway.head().catch(() => former);
      if (this.head !== former) return;
    }
  }
}
