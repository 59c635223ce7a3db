import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";
import { mirrored, perturb } from "../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { CORNERS, GEMCAD, OBJ, OFF, text } from "../formats/samples.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { spawnCommand } from "../support/spawn.js";
import { fileWith, scanFile } from "../support/stone-files.js";

const ROUGH = "../shared/data/stones/rough_048ct.off";

describe("inspect", () => {
  it("gives the vertices and bounds of a flat file, in its own coordinates", async () => {
    const path = fileWith(text(...CORNERS.slice(0, 4), "nan nan nan"), "xyz");
    expect(await runInProcess("inspect", path, "--units", "um")).toMatchObject({
      status: 0,
      vertices: 4,
      skipped: 1,
      bounds: { min: [-1.5, -1.5, 0.25], max: [1.5, 1.5, 0.25] },
    });
    expect(await runInProcess("inspect", path, "--reference")).toMatchObject({
      status: 2,
      error: expect.stringMatching(/flat/),
    });
  });

  it("gives a reference's facets, volume and weight at the size that is asked for", async () => {
    const facts = await runInProcess("inspect", fileWith(GEMCAD, "asc"), "--reference", "--size", 4);
    expect(facts).toMatchObject({ facets: 6, volume: expect.closeTo(64, 9), carats: expect.closeTo(1.1248, 9) });
  });

  it("shows planes that enclose nothing, but not as a reference", async () => {
    const path = fileWith(GEMCAD.replace(/.*culet\n/, ""), "asc");
    expect(await runInProcess("inspect", path)).toMatchObject({ status: 0, planes: 5, bounds: null });
    expect((await runInProcess("inspect", path, "--reference")).error).toMatch(/unbounded/);
  });

  it("shows the hull of a mesh that could not be registered, and says why", async () => {
    const facts = await runInProcess("inspect", fileWith(OBJ.replace("f 4 3 2 1\n", ""), "obj"), "--reference");
    expect(facts).toMatchObject({ status: 0, facets: 5, refusal: expect.stringMatching(/mesh is open/) });
  });

  it.each([
    ["--units", "feet"],
    ["--columns", "1,1,2"],
    ["--decimal", "dot"],
    ["--size", "-1"],
  ])("names %s when it is %s", async (flag, value) => {
    expect((await runInProcess("inspect", fileWith(OFF, "off"), flag, value)).error).toContain(`${flag}: `);
  });

  it("prints a table for a person, and one line without a stack for a cut file", async () => {
    expect((await spawnCommand(["inspect", fileWith(OFF, "off")])).stdout).toMatch(
      /5 vertices and 5 faces[\s\S]*3 × 3 × 2/,
    );
    const cut = await spawnCommand(["inspect", fileWith(OFF.slice(0, 50), "off")]);
    expect(cut).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^facetproof: .*truncated.*\n$/),
    });
  });
});

describe("enrol", () => {
  const stone = perturb(roundBrilliant(), seededRandom(1), { degrees: 0.05, shiftMm: 0.002 });

  it("writes a reference by which check accepts the stone and rejects its mirror image", async () => {
    const out = join(temporaryFolder(), "reference.json");
    expect(await runInProcess("enrol", scanFile(stone, 20_000), "--out", out)).toMatchObject({ status: 0, facets: 89 });
    expect(await runInProcess("check", out, scanFile(stone, 10_000))).toMatchObject({ outcome: "accepted" });
    expect(await runInProcess("check", out, scanFile(mirrored(stone), 10_000))).toMatchObject({ outcome: "rejected" });
  });

  it("loses no file when it fails, or when it is told to write over the scan", async () => {
    const path = fileWith(OFF, "off");
    expect((await runInProcess("enrol", scanFile(stone, 100), "--out", path)).error).toMatch(/too few/);
    expect((await runInProcess("enrol", path, "--out", path)).error).toMatch(/would be lost/);
    expect(readFileSync(path, "utf8")).toBe(OFF);
  });

  it.skipIf(!existsSync(ROUGH))("carries a rough stone's dents, so that it verifies against itself", async () => {
    const out = join(temporaryFolder(), "rough.json");
    await runInProcess("enrol", ROUGH, "--out", out);
    expect(await runInProcess("check", out, ROUGH)).toMatchObject({ outcome: "accepted" });
  });
});
