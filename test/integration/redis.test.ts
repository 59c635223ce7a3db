import { describe, expect, it } from "vitest";
import { readSettlement } from "../../oracle/chain/reads/settlement.js";
import { assess } from "../../oracle/verdict/assess.js";
import type { RunningCommand } from "../../scripts/harness/command.js";
import { until } from "../../scripts/harness/until.js";
import { commandForTest, STONE, sampleOf, scanOf, useRig } from "../support/oracle-rig.js";
import { startRedis } from "./support/redis.js";

const rig = useRig();

function startWorker(queue: string): RunningCommand {
  return commandForTest("worker", "--queue", queue, "--threads", 1, "--log-level", "debug");
}

function countOf(worker: RunningCommand, message: string): number {
  return worker.logs.filter(({ msg }) => msg === message).length;
}

describe("an oracle with workers on Redis", () => {
  it("spreads its requests over them, signs what threads would give, and all stop cleanly", async () => {
    const { url } = await startRedis();
    const workers = [startWorker(url), startWorker(url)];
    await Promise.all(workers.map(({ result }) => result));
    const scans = Array.from({ length: 8 }, () => rig.newScan());
    for (const scan of scans) await rig.ask(scan);
    const oracle = commandForTest("oracle", "--data", rig.data, "--queue", url, "--threads", 1);
    await rig.expectEndings(...scans.map(() => "accepted"));
    const { report } = await readSettlement(rig.admin, await rig.read(1));
    expect(report).toMatchObject(assess(STONE.reference, scans[0], STONE.policy).finding);
    expect(await Promise.all([oracle, ...workers].map((process) => process.kill("SIGTERM")))).toEqual([0, 0, 0]);
    const counts = workers.map((worker) => countOf(worker, "matched"));
    expect(counts[0] + counts[1]).toBe(8);
    expect(Math.min(...counts)).toBeGreaterThan(0);
  });
});

describe("every request ends exactly once, despite", () => {
  it("a worker killed in a match", async () => {
    const { url } = await startRedis();
    const doomed = startWorker(url);
    await rig.startOracle("oracle1", {}, { queue: url });
    await rig.ask(scanOf(1, undefined, 200_000));
    await until("it is matching", () => countOf(doomed, "matching") === 1);
    await doomed.kill("SIGKILL");
    expect(countOf(doomed, "matched")).toBe(0);
    startWorker(url);
    await rig.ask();
    await rig.expectEndings("accepted", "accepted");
  });

  it("Redis restarted with jobs in it, under a node and a worker that both stay up", async () => {
    const redis = await startRedis();
    const node = await rig.startOracle("oracle1", {}, { queue: redis.url });
    await Promise.all([rig.ask(), rig.ask()]);
    expect(await until("it misses its workers", () => node.health.problems().workers)).toMatch(/No worker listens/);
    await redis.kill();
    await redis.start();
    const worker = startWorker(redis.url);
    await rig.expectEndings("accepted", "accepted");
    expect(await sampleOf(node, "retries_total", { part: "queue" })).toBeGreaterThanOrEqual(2);

    await redis.kill();
    await rig.ask();
    expect(await until("it is unhealthy", () => node.health.problems().queue)).toMatch(/Redis at 127.0.0.1/);
    await redis.start();
    await rig.expectEndings("accepted", "accepted", "accepted");
    await until("it is healthy", () => Object.keys(node.health.problems()).length === 0);

    await redis.kill();
    expect(await worker.kill("SIGTERM")).toBe(0);
    expect(worker.logs.filter(({ level }) => level === undefined)).toEqual([]);
  });
});
