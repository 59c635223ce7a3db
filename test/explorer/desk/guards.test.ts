import { once } from "node:events";
import { readdirSync } from "node:fs";
import { request } from "node:http";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Rate } from "../../../oracle/explorer/desk/limits.js";
import { startExplorer } from "../../../oracle/explorer/server.js";
import { box } from "../../../oracle/simulation/shapes.js";
import { DeskUser } from "../../support/desk.js";
import { temporaryFolder } from "../../support/folder.js";
import { fileWith, referenceFile, scanFile } from "../../support/stone-files.js";

const BOX = box(2, 3, 4);

/** A desk with no chain, and a list of the files that it holds. */
async function openDesk(limits = {}) {
  const folder = temporaryFolder();
  vi.stubEnv("TMPDIR", folder);
  const { url, stop } = await startExplorer({ desk: true, limits });
  onTestFinished(async () => {
    await stop();
    vi.unstubAllEnvs();
    expect(readdirSync(folder)).toEqual([]);
  });
  const held = () => readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return { user: new DeskUser(url), held };
}

async function statusOf(url: string, headers: object, chunks = ["{}"]) {
  const sent = request(url, { method: "POST", headers: { ...headers } });
  for (const chunk of chunks.slice(1)) sent.write(chunk);
  const [response] = await once(sent.end(chunks[0]), "response");
  return response.resume().statusCode;
}

describe("a desk with no chain", () => {
  it("gives a verdict with its map, names files as they were dropped, and keeps none", async () => {
    const { user, held } = await openDesk();
    const reference = [referenceFile(BOX)];
    const { result } = await user.start({ kind: "check" }, { reference, scan: [scanFile(BOX)] });
    expect([result?.check?.verification.standing, result?.check?.examination.scene.scan?.count]).toEqual([
      "accepted",
      2500,
    ]);
    const broken = await user.start({ kind: "check" }, { reference, scan: [fileWith("ply\nformat", "ply")] });
    expect(broken).toMatchObject({ state: "failed", progress: expect.stringMatching(/^\d+\.ply: /) });
    expect((await user.start({ kind: "identify" })).progress).toContain("has no chain");
    expect(held()).toEqual([]);
  });
});

describe("the desk's guards", () => {
  it("take a task only from the desk's own page", async () => {
    const { user } = await openDesk();
    const { origin, ...session } = user.headers;
    const post = (headers: object) => statusOf(`${user.url}/api/desk/tasks`, headers);
    expect(await post(user.headers)).toBe(200);
    for (const headers of [
      session,
      { origin },
      { ...session, origin: "null" },
      { ...session, origin: "http://other.example" },
      { ...session, origin: `${origin}0` },
      { ...session, origin: "http://rebound.example", host: "rebound.example" },
      { ...user.headers, "sec-fetch-site": "same-site" },
    ])
      expect(await post(headers), JSON.stringify(headers)).toBe(403);
  });

  it("keep one browser's task from another", async () => {
    const { user } = await openDesk();
    expect((await new DeskUser(user.url).upload(await user.open(), "a.ply", "x")).status).toBe(404);
  });

  it.each([
    [{ fileBytes: 10 }, 413, "limit of 10 bytes"],
    [{ heldBytes: 15 }, 413, "holds 15 bytes"],
    [{ filesATask: 1 }, 413, "Split the parcel"],
    [{ uploadsAMinute: 1 }, 429, "a minute"],
  ])("refuse a file past %o, and drop the task's others", async (limits, status, words) => {
    const { user, held } = await openDesk(limits);
    const id = await user.open();
    expect([(await user.upload(id, "a.ply", "x".repeat(10))).status, held().length]).toEqual([200, 1]);
    expect(await user.upload(id, "b.ply", "x".repeat(11))).toEqual({ status, error: expect.stringContaining(words) });
    expect(held()).toEqual([]);
  });

  it("refuse a file of no stated length, a name that is a path, and a form that is long or wrong", async () => {
    const { user, held } = await openDesk();
    const path = `${user.url}/api/desk/tasks/${await user.open()}/files?slot=scan&name=a.ply`;
    expect(await statusOf(path, user.headers, ["x", "y"])).toBe(411);
    for (const name of ["../a.ply", "..", "a\\b.ply", "a".repeat(300)])
      expect((await user.upload(await user.open(), name, "x")).status).toBe(400);
    expect((await user.call(`/tasks/${await user.open()}/start`, { pad: "x".repeat(70_000) })).status).toBe(413);
    await expect(user.start({ kind: "check", facetShift: "much" })).rejects.toThrow("Facet shift: expected a number");
    expect(held()).toEqual([]);
  });

  it("limit the tasks of a minute, and drop the files of one that is never started", async () => {
    const { user, held } = await openDesk({ tasksAMinute: 1, patienceMs: 1500 });
    expect((await user.upload(await user.open(), "a.ply", "x")).status).toBe(200);
    expect((await user.call("/tasks", {})).status).toBe(429);
    await expect.poll(held, { timeout: 20_000 }).toEqual([]);
  });

  it("give the allowance back after a minute", () => {
    const rate = new Rate(1, "files");
    rate.spend(0);
    expect(() => rate.spend(59_000)).toThrow("Wait a little");
    expect(() => rate.spend(60_000)).not.toThrow();
  });
});
