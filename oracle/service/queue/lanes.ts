import pLimit, { type LimitFunction } from "p-limit";
import { endsWithin } from "../waiting.js";

/**
 * Keeps long work from holding up short work, when no one can tell them apart beforehand. Work starts in the quick
 * lane. After one slice of time it must give up its place: it goes on in the slow lane if there is room, and
 * otherwise it is stopped, and starts again when its turn in the slow lane comes.
 */
export class Lanes {
  private readonly quick: LimitFunction;
  private readonly slow: LimitFunction;

  constructor(private readonly size: { quick: number; slow: number; sliceMs: number }) {
    this.quick = pLimit(size.quick);
    this.slow = pLimit(size.slow);
  }

  async run<Value>(work: (evicted?: AbortSignal) => Promise<Value>): Promise<Value> {
    // The promise is wrapped so that the quick lane does not wait for it.
    const { result } = await this.quick(async () => {
      const eviction = new AbortController();
      const attempt = work(eviction.signal);
      if (await endsWithin(attempt, this.size.sliceMs)) return { result: attempt };
      if (this.slow.activeCount + this.slow.pendingCount < this.size.slow) return { result: this.slow(() => attempt) };
      eviction.abort();
      return { result: this.slow(() => work()) };
    });
    return result;
  }
}
