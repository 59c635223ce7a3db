import { setTimeout as sleep } from "node:timers/promises";
import { keepRecent } from "../service/recent.js";

/** A read that took a second is not repeated for two more. */
const REST_FACTOR = 2;
const LONGEST_REST_MS = 10_000;
const KEYS_KEPT = 16;

interface Reading<Value> {
  /** The chain's head when the read was asked for. */
  head: string;
  hasBegun: boolean;
  readonly value: Promise<Value>;
  /** When the next read may begin. */
  readonly rested: Promise<number>;
}

/**
 * Shares each read among all who ask at one head of the chain, and rests between reads of the same thing.
 * A page left open on a busy chain then takes a bounded share of the process, however long its history is.
 */
export class PacedReads<Value> {
  private readonly readings = new Map<string, Reading<Value>>();

  get(key: string, head: string, read: () => Promise<Value>): Promise<Value> {
    const last = this.readings.get(key);
    const reading = last !== undefined && (last.head === head || !last.hasBegun) ? last : this.start(key, read, last);
    reading.head = head;
    keepRecent(this.readings, key, reading, KEYS_KEPT);
    return reading.value;
  }

  private start(key: string, read: () => Promise<Value>, last?: Reading<Value>): Reading<Value> {
    let began = 0;
    const value = Promise.resolve(last?.rested ?? 0).then(async (rested) => {
      await sleep(Math.max(0, rested - performance.now()), undefined, { ref: false });
      reading.hasBegun = true;
      began = performance.now();
      return read();
    });
    const rested = value.then(
      () => performance.now() + Math.min(LONGEST_REST_MS, REST_FACTOR * (performance.now() - began)),
      () => {
        if (this.readings.get(key) === reading) this.readings.delete(key);
        return 0;
      },
    );
    const reading: Reading<Value> = { head: "", hasBegun: false, value, rested };
    return reading;
  }
}
