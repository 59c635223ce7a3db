import { ContractError } from "../chain/reverts.js";
import { messageOf, TransientError } from "../errors.js";
import type { Log } from "./log.js";

/** Every retry comes sooner than this, so a fault that nothing has met for so long is over. */
const FORGET_AFTER_MS = 120_000;

type Part = "chain" | "committee" | "store" | "queue" | "workers" | "sender";

/** A passing fault of one of the parts that a service depends on. */
export class Fault extends TransientError {
  constructor(
    readonly part: Part,
    cause: unknown,
  ) {
    super(messageOf(cause), { cause });
  }
}

/** What is wrong at present, for /healthz. A fault is logged when it starts and ends, not at every retry. */
export class Health {
  private readonly faults = new Map<Part, { cause: string; seenAt: number }>();

  constructor(private readonly log: Log) {}

  fail(part: Part, error: unknown): void {
    const cause = messageOf(error);
    if (!this.faults.has(part)) this.log.error({ part, cause }, "fault");
    this.faults.set(part, { cause, seenAt: performance.now() });
  }

  clear(part: Part): void {
    if (this.faults.delete(part)) this.log.info({ part }, "recovered");
  }

  problems(): Partial<Record<Part, string>> {
    for (const [part, { seenAt }] of this.faults) {
      if (performance.now() - seenAt > FORGET_AFTER_MS) this.faults.delete(part);
    }
    return Object.fromEntries([...this.faults].map(([part, { cause }]) => [part, cause]));
  }
}

/** Counts a transaction's failure against the sender, unless a contract refused it. */
export async function sending<Value>(health: Health, sent: Promise<Value>): Promise<Value> {
  const value = await sent.catch((error) => {
    throw error instanceof ContractError ? error : new Fault("sender", error);
  });
  health.clear("sender");
  return value;
}
