import { Redis } from "ioredis";
import { describe, expect, it, onTestFinished } from "vitest";
import { readSettlement } from "../../oracle/chain/reads/settlement.js";
import { LEASE_MS, RENEWAL_MS } from "../../oracle/service/queue/redis-protocol.js";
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

describe("Redis", () => {
  it("serves a user who may run no dangerous command, such as INFO", async () => {
    const redis = await startRedis(..."--user oracle on >secret ~bull:* +@all -@dangerous".split(" "));
    const url = redis.url.replace("//", "//oracle:secret@");
    const worker = startWorker(url);
    const node = await rig.startOracle("oracle1", {}, { queue: url });
    await rig.ask();
    await rig.expectEndings("accepted");
    await new Promise((resolve) => setTimeout(resolve, RENEWAL_MS + 500));
    expect(node.health.problems()).toEqual({});
    expect(await worker.kill("SIGTERM")).toBe(0);
    expect(worker.logs.filter(({ level, msg }) => level === undefined || msg === "fault")).toEqual([]);
  });

  it("keeps nothing of the job of an oracle that was killed", async () => {
    const { url } = await startRedis();
    const redis = new Redis(url).on("error", () => undefined);
    onTestFinished(() => redis.disconnect());
    const keysOfJobs = async () => (await redis.keys("*")).filter((key) => /[0-9a-f]{8}-/.test(key));
    await rig.ask();
    const oracle = commandForTest("oracle", "--data", rig.data, "--queue", url, "--threads", 1);
    await until("the job and its evidence are there", async () => (await keysOfJobs()).length === 2);
    await oracle.kill("SIGKILL");
    const evidence = (await keysOfJobs()).find((key) => key.includes("evidence"));
    expect(await redis.pttl(evidence)).toBeGreaterThan(0);
    startWorker(url);
    await expect.poll(keysOfJobs, { timeout: 4 * LEASE_MS, interval: 500 }).toEqual([]);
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
