import type { ReadClient } from "../chain/client.js";

/** The time that a new block would have, in seconds. A local chain mines only when asked, and its clock can be moved. */
export class ChainClock {
  private timestamp = 0;
  private seenAt = performance.now();

  constructor(private readonly client: ReadClient) {}

  async set(): Promise<void> {
    const timestamp = (await this.client.provider.getBlock("latest"))?.timestamp;
    if (timestamp === undefined || timestamp === this.timestamp) return;
    this.timestamp = timestamp;
    this.seenAt = performance.now();
  }

  /** The latest block's time, which the chain has certainly reached. */
  get reached(): number {
    return this.timestamp;
  }

  /** A guess, good enough to decide whether a call is worth trying. */
  get estimate(): number {
    return Math.max(Date.now() / 1000, this.timestamp + (performance.now() - this.seenAt) / 1000);
  }
}
