import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { threadPool } from "../../oracle/service/thread-pool.js";

// When this fails, Node aborts the process that runs it.
it("can be ended at any moment while its threads are loading", async () => {
  for (let delayMs = 100; delayMs <= 600; delayMs += 25) {
    const pool = threadPool("oracle/service/queue/thread.js", { minThreads: 2, maxThreads: 2, idleMs: 1000 });
    await sleep(delayMs);
    await pool.destroy();
    expect(pool.threads).toEqual([]);
  }
});
