import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, it, onTestFinished } from "vitest";
import { readRequestsOf } from "../../oracle/chain/reads/requests.js";
import { Reason } from "../../oracle/evidence/report.js";
import { pointsOf } from "../../oracle/evidence/scan.js";
import { plyBytes } from "../../oracle/formats/write.js";
import { deployForTests } from "../support/deployment.js";
import { narrowed } from "../support/evidence.js";
import { runInProcess } from "../support/in-process.js";
import { ENTRY_POINT } from "../support/spawn.js";
import { fileWith } from "../support/stone-files.js";

const { admin, data, register, answer, newEvidence, passTime } = await deployForTests();
const run = (name: string, ...words: (string | number)[]) => runInProcess(name, ...words, "--data", data);
const requestCount = async () => Number(await admin.contracts.registry.requestCount());

async function newRow(stoneId?: number) {
  const { scan, finding } = newEvidence();
  return { stoneId: stoneId ?? (await register()), finding, path: fileWith(plyBytes(pointsOf(scan)), "ply") };
}

function manifestOf(rows: readonly { stoneId: number; path: string }[]): string {
  return fileWith(["stone,scan", ...rows.map(({ stoneId, path }) => `${stoneId},${path}`)].join("\n"), "csv");
}

/** Waits for the stone's first request, and answers it. */
async function answerRow({ stoneId, finding }: Awaited<ReturnType<typeof newRow>>, change = {}) {
  await expect.poll(() => readRequestsOf(admin, stoneId), { timeout: 60_000 }).not.toHaveLength(0);
  await answer((await readRequestsOf(admin, stoneId))[0].id, { ...finding, ...change });
}

describe("verify --manifest", () => {
  it("goes on after SIGKILL, submits nothing twice, and exits with its worst outcome", async () => {
    const rows = [await newRow(), await newRow(), await newRow()];
    const before = await requestCount();
    const child = spawn(process.execPath, [
      ENTRY_POINT,
      "verify",
      "--manifest",
      manifestOf(rows.slice(0, 2)),
      "--data",
      data,
    ]);
    onTestFinished(() => void child.kill("SIGKILL"));
    await expect.poll(requestCount, { timeout: 60_000 }).toBe(before + 2);
    await answerRow(rows[0]);
    child.kill("SIGKILL");
    await once(child, "exit");

    const running = run("verify", "--manifest", manifestOf(rows));
    await answerRow(rows[2]);
    await answerRow(rows[1], { outcome: "rejected", reasons: Reason.facets });
    const result = await running;
    expect(result).toMatchObject({ status: 1, accepted: 2, rejected: 1, failed: 0 });
    expect(result.verifications).toMatchObject([
      { line: 2, outcome: "accepted", resumed: true },
      { line: 3, outcome: "rejected", resumed: true, reasons: ["facets"] },
      { line: 4, outcome: "accepted", resumed: false },
    ]);
    expect(result.messages).toContain("[3/3]");
    expect(await run("verify", "--manifest", manifestOf(rows))).toMatchObject({ status: 1, accepted: 2, rejected: 1 });
    expect(await requestCount()).toBe(before + 3);
  });

  it("names every bad line, and sends none of the good ones", async () => {
    const good = await newRow();
    const block = await admin.provider.getBlockNumber();
    const manifest = manifestOf([good, { ...good, stoneId: 999 }, { ...good, path: "absent.ply" }, good]);
    const { error } = await run("verify", "--manifest", manifest);
    expect(error).toMatch(/line 3: There is no stone 999.*\n.*line 4: .*absent\.ply.*\n.*line 5: It repeats .* line 2/);
    expect(await admin.provider.getBlockNumber()).toBe(block);
  });

  it("takes an accept of another account, or from before an offer, for a replay", async () => {
    const row = await newRow();
    const manifest = manifestOf([row]);
    await Promise.all([run("verify", "--manifest", manifest), answerRow(row)]);
    expect((await run("verify", "--manifest", manifest, "--as", "laboratory")).error).toContain("accepted already");
    await run("custody", "offer", row.stoneId, "dealer");
    expect((await run("verify", "--manifest", manifest)).error).toContain("accepted already");
  });

  it("attests several scans of one stone, and exits 2 while they have no report", async () => {
    const first = await newRow();
    const manifest = manifestOf([first, await newRow(first.stoneId), await newRow(first.stoneId)]);
    expect(await run("verify", "--manifest", manifest, "--attest", "--timeout", 0.01)).toMatchObject({
      status: 2,
      failed: 3,
    });
    expect((await readRequestsOf(admin, first.stoneId)).filter(({ scanner }) => scanner)).toHaveLength(3);
  });
});

describe("verify, with oracles that fail", () => {
  it("takes up a pending request again, and makes a new one once that is expired", async () => {
    const { stoneId, path } = await newRow();
    const verify = () => run("verify", stoneId, path, "--timeout", 0.01);
    const id = (await requestCount()) + 1;
    for (const _ of ["first", "again"]) expect((await verify()).error).toContain(`Request ${id} got no report`);
    expect((await run("expire", id)).error).toContain("The oracles have until");
    await passTime(3601);
    expect(await run("expire", id, "--as", "auditor")).toMatchObject({ status: 0, request: id });
    expect((await verify()).error).toContain(`Request ${id + 1} got no report`);
  });

  it("does not believe an accept that its own scan refutes", async () => {
    const row = await newRow();
    const [result] = await Promise.all([
      run("verify", row.stoneId, row.path),
      answerRow(row, narrowed(row.finding, { outer: 1 })),
    ]);
    expect(result).toEqual({ status: 2, error: expect.stringContaining("their report is false") });
  });
});
