import { describe, expect, it } from "vitest";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { plyBytes } from "../../oracle/formats/write.js";
import { meshOf } from "../../oracle/geometry/mesh.js";
import { pointAt, pointCount } from "../../oracle/geometry/points.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { loadPair } from "../../oracle/loading/load-pair.js";
import { loadReference } from "../../oracle/loading/load-reference.js";
import { loadScan } from "../../oracle/loading/load-scan.js";
import { isOwnFile } from "../../oracle/loading/own-file.js";
import { checkFiles, summaryOf } from "../../oracle/offline/check-files.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { fileWith, referenceFile } from "../support/stone-files.js";
import { STONE } from "../verdict/cases.js";

const NO_FLAGS = { reference: {}, scan: {}, policy: {} };
const BLOCK = perturb(box(7, 4.5, 3), seededRandom(1), { degrees: 3, shiftMm: 0 });

function modelFile(stone, move = (point) => point, digits = 9) {
  const { vertices, triangles } = meshOf(stone);
  const corners = { dimension: 3, coordinates: vertices };
  const lines = Array.from({ length: pointCount(corners) }, (_, at) => move([...pointAt(corners, at)])).map(
    (point) => `v ${point.map((value) => value.toFixed(digits)).join(" ")}`,
  );
  for (let at = 0; at < triangles.length; at += 3)
    lines.push(
      `f ${triangles
        .subarray(at, at + 3)
        .map((v) => v + 1)
        .join(" ")}`,
    );
  return fileWith(`${lines.join("\n")}\n`, "obj");
}

const times = (factor) => (point) => point.map((value) => value * factor);
const cloudFile = (seed, pose?) =>
  fileWith(plyBytes(simulateScan(BLOCK, seededRandom(seed), { count: 5000, noiseMm: 0.001, pose })), "ply");

describe("a size that no stone has", () => {
  const inInches = modelFile(BLOCK, times(1 / 25.4));

  it("stops a reference or a scan that states no units, and names the likely ones", async () => {
    await expect(loadReference(inInches)).rejects.toThrow(
      /states no units.*0\.5\d+ mm.*--units in if it is 1\d\.\d mm/,
    );
    await expect(loadScan(modelFile(BLOCK, times(1000)))).rejects.toThrow(/too large.*--units um/);
  });

  it("stops two files that are both in inches, until the units are given", async () => {
    await expect(loadPair(inInches, inInches, NO_FLAGS)).rejects.toThrow(/--units in/);
    const { polytope } = await loadPair(inInches, inInches, { reference: {}, scan: { units: "in" } });
    expect(polytope.volume).toBeCloseTo(BLOCK.volume, 2);
  });

  it("passes as melee once millimetres are stated", async () => {
    await expect(loadReference(inInches, { units: "mm" })).resolves.toBeDefined();
    await expect(loadPair(inInches, inInches, { reference: {}, scan: { units: "mm" } })).resolves.toBeDefined();
    await expect(loadPair(inInches, inInches, { reference: { units: "mm" }, scan: {} })).resolves.toBeDefined();
  });
});

describe("a scan that is the reference's own file", () => {
  const isOwn = async (reference, scan) => (await loadPair(reference, scan, NO_FLAGS)).files.ownFile;

  it("is accepted as an oracle would, and said to prove nothing right under the headline", async () => {
    const model = modelFile(STONE);
    const { outcome, ownFile, explanation } = summaryOf(await checkFiles(model, model, NO_FLAGS));
    expect({ outcome, ownFile }).toEqual({ outcome: "accepted", ownFile: true });
    expect(explanation[1]).toMatch(/proves nothing/);
  });

  it("is known in another format, and as the cloud that was enrolled", async () => {
    expect(
      await isOwn(
        referenceFile(STONE),
        modelFile(STONE, (point) => point.map((mm, axis) => mm + STONE.centroid[axis]), 6),
      ),
    ).toBe(true);
    const cloud = cloudFile(1);
    expect(await isOwn(referenceFile((await loadReference(cloud)).polytope), cloud)).toBe(true);
  });

  it("is not a second measurement in the same frame", async () => {
    const again = perturb(STONE, seededRandom(2), { degrees: 0, shiftMm: 0.0002 });
    expect(await isOwn(modelFile(STONE), modelFile(again))).toBe(false);
    expect(await isOwn(cloudFile(1), cloudFile(2))).toBe(false);
  });

  it("is known against a registered reference, which has lost its place", async () => {
    const pose = randomPose(seededRandom(3), 3);
    for (const path of [cloudFile(1, pose), modelFile(STONE, (point) => point.map((mm) => mm + 7))]) {
      const registered = canonicalReference((await loadReference(path)).polytope).polytope;
      expect(isOwnFile(await loadScan(path), registered)).toBe(true);
      expect(isOwnFile(await loadScan(cloudFile(2, pose)), registered)).toBe(false);
    }
  });
});

it("zeros written for lost points are removed, and the verdict says so", async () => {
  const { coordinates } = simulateScan(BLOCK, seededRandom(1), { count: 5000, pose: randomPose(seededRandom(1), 3) });
  const scan = plyBytes({ dimension: 3, coordinates: Float64Array.from([...coordinates, ...new Array(1500).fill(0)]) });
  const summary = summaryOf(await checkFiles(referenceFile(BLOCK), fileWith(scan, "ply"), NO_FLAGS));
  expect(summary).toMatchObject({ outcome: "accepted", removed: { scan: [{ what: "zeros", count: 500 }] } });
  expect(summary.explanation).toContain("Removed from the scan's file: zeros written for lost points (500 points).");
});

it("a mesh whose corners were rounded to one decimal is refused by name, as scan and as reference", async () => {
  const rounded = modelFile(STONE, undefined, 1);
  await expect(loadScan(rounded)).rejects.toThrow(/rounded to a grid of 0\.1 mm.*more decimals/);
  await expect(loadReference(rounded)).rejects.toThrow(/rounded to a grid/);
  await expect(loadScan(modelFile(STONE, undefined, 2))).resolves.toBeDefined();
  await expect(loadScan(modelFile(box(1, 2, 3), undefined, 0))).resolves.toBeDefined();
});
