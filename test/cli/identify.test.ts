import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { planesText, plyBytes } from "../../oracle/formats/write.js";
import { pointsAt } from "../../oracle/geometry/points.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { identifyFiles, identifyPoints } from "../../oracle/offline/identify.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { withNewCrown } from "../../oracle/simulation/recut.js";
import { simulateScan } from "../../oracle/simulation/scan.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { cutTo, scanOf } from "../support/parcel.js";
import { spawnCommand } from "../support/spawn.js";
import { fileWith } from "../support/stone-files.js";

const random = seededRandom(3);
const design = roundBrilliant();
const stones = Array.from({ length: 6 }, () => cutTo(design, random));
const scanFile = (stone) => fileWith(plyBytes(scanOf(stone, random)), "ply");

function parcel() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "lot"));
  for (const [at, stone] of stones.entries()) writeFileSync(join(folder, "lot", `${at}.json`), planesText(stone));
  return folder;
}

describe("identify --among", () => {
  const folder = parcel();

  it("names the file of the stone, and no other of its design", async () => {
    const json = await runInProcess("identify", scanFile(stones[2]), "--among", folder);
    expect(json.matches).toMatchObject([{ file: join(folder, "lot", "2.json"), relation: "same" }]);
    expect(json).toMatchObject({ searched: 6, shortListed: 1, complete: true, status: 0 });
  });

  it("tells of a recut which facets agree, how unlikely that is, and the weight lost", async () => {
    const { stdout } = await spawnCommand(["identify", scanFile(withNewCrown(stones[4], random)), "--among", folder]);
    expect(stdout).toMatch(/^Recut from .*4\.json\.\n.* 24 facets agree: .*pavilion main facets \d+, /);
    expect(stdout).toMatch(/by chance in fewer than one .*\n {2}It has lost 0\.0\d\d ct of 1\.0\d\d ct/);
  });

  it("counts a file that it cannot read, and is then not sure of no match", async () => {
    const untidy = parcel();
    const scan = join(untidy, "scan.ply");
    writeFileSync(scan, plyBytes(scanOf(cutTo(design, random), random)));
    writeFileSync(join(untidy, ".hidden"), "");
    expect(await identifyFiles(scan, untidy)).toMatchObject({ matches: [], searched: 6, complete: true });
    writeFileSync(join(untidy, "broken.json"), "{");
    const { status, caveats, messages } = await runInProcess("identify", scan, "--among", untidy);
    expect(caveats).toEqual([expect.stringMatching(/^1 reference could not be read/)]);
    expect(messages).toContain("broken.json");
    expect(status).toBe(3);
  });

  it("says what is wrong with a folder that is missing or empty", async () => {
    const scan = scanFile(stones[0]);
    await expect(identifyFiles(scan, join(folder, "none"))).rejects.toThrow(/none: there is no such folder/);
    await expect(identifyFiles(scan, scan)).rejects.toThrow(/it is not a folder/);
    await expect(identifyFiles(scan, temporaryFolder())).rejects.toThrow(/no references to search among/);
  });
});

describe("identifying from points", () => {
  const references = stones.map((polytope) => ({ polytope }));

  it("calls half a stone a possible match, and neither the same nor recut", async () => {
    const whole = simulateScan(stones[1], random, { count: 20_000, noiseMm: 0.0015 });
    const half = [...new Array(20_000).keys()].filter((point) => whole.coordinates[3 * point] > 0);
    const { matches } = await identifyPoints(pointsAt(whole, half), references);
    expect(matches).toMatchObject([{ index: 1, relation: "possible" }]);
  });

  it("says that a scan too sparse to be accepted shows little", async () => {
    const found = await identifyPoints(scanOf(cutTo(design, random), random, 400), references);
    expect(found).toMatchObject({ complete: false, caveats: [expect.stringContaining("too few points")] });
  });

  it("counts the stones that its budget did not reach", async () => {
    const found = await identifyPoints(scanOf(design, random), [{ polytope: design }, { polytope: design }], {
      mostVerdicts: 1,
    });
    expect(found).toMatchObject({ shortListed: 2, unexamined: 1, complete: false });
  });

  it("refuses points that are no stone", async () => {
    const flat = new Float64Array(3000).map((_, at) => (at % 3 === 2 ? 1 : random.uniform(1, 6)));
    await expect(identifyPoints({ dimension: 3, coordinates: flat }, references)).rejects.toThrow(/flat/);
    await expect(identifyPoints({ dimension: 2, coordinates: flat }, references)).rejects.toThrow(/3 dimensions/);
  });
});
