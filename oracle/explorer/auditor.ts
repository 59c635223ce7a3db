import type { ReadClient } from "../chain/client.js";
import { FacetproofError } from "../errors.js";
import { threadPool } from "../service/thread-pool.js";
import type { Answer, Enquiry } from "./audit-thread.js";
import { RefusalError, type Reply } from "./http.js";
import { type Connection, connectionOf } from "./thread-client.js";

const MOST_WAITING = 8;

/** Replays verdicts on threads that exist only while someone asks. */
export class Auditor {
  private readonly pool = threadPool<Enquiry & { connection: Connection }, Answer>("oracle/explorer/audit-thread.js", {
    minThreads: 0,
    maxThreads: 2,
    idleMs: 60_000,
  });
  private waiting = 0;

  constructor(private readonly client: ReadClient) {}

  async answer(enquiry: Enquiry): Promise<Reply> {
    if (this.waiting >= MOST_WAITING) throw new RefusalError(429, "Other audits are running. Try again in a minute.");
    this.waiting++;
    const answer = await this.pool
      .run({ ...enquiry, connection: connectionOf(this.client) })
      .finally(() => this.waiting--);
    if (!("error" in answer)) return answer;
    throw answer.isInput ? new RefusalError(400, answer.error) : new FacetproofError(answer.error);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
