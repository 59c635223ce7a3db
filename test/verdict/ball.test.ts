import { describe, expect, it } from "vitest";
import { hollowOf } from "../../oracle/enrolment/hollow.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { polytopeFromHalfspaces } from "../../oracle/geometry/polytope.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { dot, scale, unit } from "../../oracle/geometry/vector.js";
import { centred } from "../../oracle/simulation/alter.js";
import { emerald, marquise, princess, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { EVERYDAY_INSTRUMENT, measureWith } from "../../oracle/simulation/instrument.js";
import { dig, hollowRough, mapMesh, scanMesh } from "../../oracle/simulation/rough.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { randomDirection } from "../../oracle/simulation/shapes.js";
import { examineReference } from "../../oracle/verdict/assess.js";
import { ballPoses, isBall } from "../../oracle/verdict/ball/poses.js";
import { directionCell, directionsOfCells } from "../../oracle/verdict/measure/directions.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { edited, rescan, verdictOn } from "./cases.js";

/** Faces in every direction, at heights that differ by up to `unevenMm`. */
function crystal(side, unevenMm, seed) {
  const random = seededRandom(seed);
  const normals = directionsOfCells(side);
  const offsets = Float64Array.from(normals, () => 3 + random.uniform(0, unevenMm));
  return centred(polytopeFromHalfspaces({ dimension: 3, normals: Float64Array.from(normals.flat()), offsets }));
}

/** Five times as dense on one side as on the other. */
function uneven(points, seed) {
  const random = seededRandom(seed);
  const dense = randomDirection(random, 3);
  return edited(points, (point) => (random.uniform() < 0.6 + 0.4 * dot(dense, unit(point)) ? point : undefined));
}

describe("a nearly round stone", () => {
  it.each([
    [54, 3, 0.03],
    [96, 4, 0.1],
    [294, 7, 0.03],
  ])("with %i faces is accepted however it lies, on an everyday or an uneven scan", (_, side, unevenMm) => {
    const stone = crystal(side, unevenMm, side);
    expect(verdictOn(stone, measureWith(stone, seededRandom(1), EVERYDAY_INSTRUMENT, 10_000))).toBe("accepted");
    expect(verdictOn(stone, uneven(rescan(stone, { count: 20_000 }), 2))).toBe("accepted");
  });

  it("is told from another of its kind", () => {
    expect(verdictOn(crystal(4, 0.1, 1), rescan(crystal(4, 0.1, 2)))).toMatch(/^rejected/);
  });

  it.each([1, 2])("is turned by three shallow pits, when it has nothing else (seed %i)", (seed) => {
    const random = seededRandom(seed);
    let stone = mapMesh(hollowRough(random, { triangles: 8000 }), (vertex) => scale(unit(vertex), 5));
    for (const depthMm of [0.1, 0.15, 0.2]) {
      const direction = randomDirection(random, 3);
      stone = dig(stone, scale(direction, 5), 1.25, scale(direction, -depthMm));
    }
    const hollow = hollowOf(stone);
    const reference = canonicalReference(hollow.polytope, hollow.surface);
    const scan = uneven(scanMesh(stone, random, { count: 20_000, noiseMm: 0.0015 }), seed);
    const points = applyPose(randomPose(random, 3), scan);
    expect(examineReference(reference, points, policyFor(reference.polytope, hollow)).outcome).toBe("accepted");
  });

  it("gives no pose for a scan that has no terrain", () => {
    const line = pointSetOf(Array.from({ length: 50 }, (_, at) => [at, 0, 0]));
    for (const scan of [pointSetOf([[1, 2, 3]]), line])
      expect(ballPoses(rescan(crystal(3, 0.1, 1)), scan, 5)).toEqual([]);
  });

  it("is no usual cut, so those are spared the search", () => {
    for (const cut of [roundBrilliant, princess, emerald, marquise]) expect(isBall(rescan(cut()))).toBe(false);
  });
});

it("gives each cell of directions a middle that lies in it", () => {
  const cells = directionsOfCells(5).map(([x, y, z]) => directionCell(x, y, z, 5));
  expect(cells).toEqual(Array.from({ length: 150 }, (_, cell) => cell));
});
