import type { Worker } from "node:worker_threads";
import { describe, expect, it, onTestFinished } from "vitest";
import { TransientError } from "../../../oracle/errors.js";
import { match } from "../../../oracle/service/queue/thread.js";
import { Threads } from "../../../oracle/service/queue/threads.js";
import { scanOf, taskOf } from "../../support/oracle-rig.js";

const task = taskOf(scanOf(1));

function start(): { threads: Threads; workers: Worker[] } {
  const workers: Worker[] = [];
  const collect = (worker: Worker) => workers.push(worker);
  process.on("worker", collect);
  const threads = new Threads(1, 600_000);
  onTestFinished(async () => {
    process.off("worker", collect);
    await threads.close();
  });
  return { threads, workers };
}

describe("threads", () => {
  it("give the finding that the main thread gives, whatever they matched before", async () => {
    const { threads } = start();
    const first = await threads.match(task);
    await threads.match(taskOf(scanOf(2)));
    expect(await threads.match(task)).toEqual(first);
    expect(match({ task })).toEqual(first);
  });

  it("take a thread killed in a match for a passing fault, and go on with another", async () => {
    const { threads, workers } = start();
    await threads.refutation(task, match({ task }));
    const killed = expect(threads.match(task)).rejects.toThrow(TransientError);
    await new Promise(setImmediate);
    await workers[0].terminate();
    await killed;
    expect((await threads.match(task)).outcome).toBe("accepted");
  });
});
