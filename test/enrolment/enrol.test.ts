import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { type Enrolment, enrol } from "../../oracle/enrolment/enrol.js";
import { readReference, readShape } from "../../oracle/formats/read.js";
import { convexDistance, convexDistances } from "../../oracle/geometry/gauge.js";
import { sampleSurface } from "../../oracle/geometry/mesh.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../oracle/geometry/types.js";
import { addScaled, scale } from "../../oracle/geometry/vector.js";
import { mirrored, perturb, repolished } from "../../oracle/simulation/alter.js";
import { manyFacetedBrilliant, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { examine } from "../../oracle/verdict/examine.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";

const STONES = "../shared/data/stones";
const CUTTING_ERROR = { degrees: 0.05, shiftMm: 0.002 };
const BRILLIANT = perturb(roundBrilliant(), seededRandom(1), CUTTING_ERROR);

function listOf(points: PointSet): number[][] {
  return Array.from({ length: pointCount(points) }, (_, at) => [...pointAt(points, at)]);
}

function cloudOf(stone: Polytope, count = 20_000, noiseMm = 0.002): number[][] {
  return listOf(simulateScan(stone, seededRandom(count), { count, noiseMm }));
}

/** With the scanner's own errors and some dust, in any pose. */
function scanOf(stone: Polytope, random: Random, noiseMm = 0.002): PointSet {
  const faults = { facetDegrees: 0.02, facetShiftMm: 0.0005, strayPoints: 10 };
  return simulateScan(stone, random, { count: 20_000, noiseMm, ...faults, pose: randomPose(random, 3) });
}

function outcomeOf({ polytope, dentMm, dentRmsMm }: Enrolment, scan: PointSet): string {
  return examine(polytope, scan, policyFor(polytope, { dentMm, dentRmsMm })).outcome;
}

/** The RMS distance of a stone's true surface from the fit, as a share of its size. The stone's centroid is `at`. */
function misfit({ polytope }: Enrolment, stone: Polytope, at = [0, 0, 0]): number {
  const pose = { ...identityPose(3), translation: Float64Array.from(addScaled(at, -1, polytope.centroid)) };
  const distances = convexDistances(polytope, simulateScan(stone, seededRandom(9), { count: 2000 }), pose);
  return Math.sqrt(distances.reduce((sum, distance) => sum + (distance - 1) ** 2, 0) / distances.length);
}

describe("a reference fitted to a simulated cloud", () => {
  it("has the stone's facets, a small part of the noise, and the noise measured", () => {
    const enrolment = enrol(pointSetOf(cloudOf(BRILLIANT)));
    expect(enrolment.polytope.facets).toHaveLength(BRILLIANT.facets.length);
    expect(enrolment.polytope.volume / BRILLIANT.volume).toBeCloseTo(1, 3);
    expect(misfit(enrolment, BRILLIANT)).toBeLessThan(2e-4);
    expect(enrolment.noiseMm).toBeCloseTo(0.002, 4);
  });

  it("comes closer with more points", () => {
    const [few, many] = [10_000, 90_000].map((count) =>
      misfit(enrol(pointSetOf(cloudOf(BRILLIANT, count))), BRILLIANT),
    );
    expect(many).toBeLessThan(few / 2);
  });

  it("is exact for a cloud without noise, even ten million millimetres away", () => {
    const far = [1e7, -1e7, 1e7];
    const enrolment = enrol(pointSetOf(cloudOf(box(2, 3, 4), 6000, 0).map((point) => addScaled(point, 1, far))));
    expect(enrolment.polytope.facets).toHaveLength(6);
    expect(misfit(enrolment, box(2, 3, 4), far)).toBeLessThan(1e-6);
  });

  it("is not moved by dust, by phantoms inside and far off, or by a reflection in the stone", () => {
    const random = seededRandom(2);
    const dirty = cloudOf(BRILLIANT).map((point, at) => {
      if (at < 200) return scale(point, random.uniform(1.01, 1.2));
      if (at < 250) return scale(point, random.uniform(0, 0.8));
      if (at < 350) return addScaled([0.5, 0.5, 0], 0.03, point);
      return at < 355 ? [0, 0, -3000] : point;
    });
    const enrolment = enrol(pointSetOf(dirty));
    expect(misfit(enrolment, BRILLIANT)).toBeLessThan(2e-4);
    expect(enrolment.strays).toBeGreaterThanOrEqual(355);
    expect(enrolment.strays).toBeLessThan(365);
    expect(enrolment.dentMm).toBeLessThan(0.015);
  });

  it("is as good from a scanner that sweeps meridians and rounds to a micrometre", () => {
    const random = seededRandom(3);
    const swept = Array.from({ length: 180 * 400 }, (_, at) => {
      const [azimuth, polar] = [(Math.floor(at / 400) * Math.PI) / 90, (((at % 400) + 0.5) * Math.PI) / 400];
      const ray = [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
      return scale(ray, 1 / convexDistance(BRILLIANT, ray)).map(
        (mm) => Math.round(1000 * mm + 2 * random.normal()) / 1000,
      );
    });
    expect(misfit(enrol(pointSetOf(swept)), BRILLIANT)).toBeLessThan(2e-4);
  });

  it.each([
    ["a brilliant at 2 µm of noise", BRILLIANT, 0.002],
    ["a brilliant at 5 µm of noise", BRILLIANT, 0.005],
    ["a brilliant with girdle slivers", perturb(manyFacetedBrilliant(), seededRandom(4), CUTTING_ERROR), 0.003],
  ])("accepts a later scan of %s, and rejects its mirror image and a repolished table", (_, stone, noiseMm) => {
    const random = seededRandom(5);
    const enrolment = enrol(scanOf(stone, random, noiseMm));
    const table = stone.facets.findIndex(({ area }) => stone.facets.every((other) => other.area <= area));
    const later = [stone, mirrored(stone), repolished(stone, table, 0.02)].map((seen) => scanOf(seen, random));
    expect(later.map((scan) => outcomeOf(enrolment, scan))).toEqual(["accepted", "rejected", "rejected"]);
  });
});

describe("a cloud that cannot give a reference", () => {
  const top = Math.max(...BRILLIANT.vertices.filter((_, at) => at % 3 === 2));

  it.each([
    ["its pavilion", ([, , z]: number[]) => z > 0, /faces \(0, 0, -1\)/],
    ["the table that it stood on", ([, , z]: number[]) => z < top - 0.02, /faces \(0, 0, 1\)/],
    ["the side that was held", ([x]: number[]) => x < 2.5, /faces \(1, /],
  ])("is refused when it misses %s", (_, isSeen, side) => {
    const attempt = () => enrol(pointSetOf(cloudOf(BRILLIANT).filter(isSeen)));
    expect(attempt).toThrow(new RegExp(`misses part of the stone's surface.*${side.source}`));
  });

  it("is refused when it has too few points, or another dimension", () => {
    expect(() => enrol(pointSetOf(cloudOf(BRILLIANT, 4999)))).toThrow(/4,999 points are too few/);
    expect(() => enrol(pointSetOf(cloudOf(BRILLIANT, 5000, 0.005)))).toThrow(/too few for this stone/);
    expect(() => enrol(pointSetOf([[1, 2]]))).toThrow(/3 dimensions/);
  });

  it("is refused when it fills a volume, holds two stones, or is flat", () => {
    const random = seededRandom(6);
    const cloud = cloudOf(box(2, 3, 4), 5000);
    const filled = cloud.map((point) => scale(point, random.uniform()));
    const two = cloud.map((point, at) => addScaled(point, at % 2, [9, 1, 0]));
    expect(() => enrol(pointSetOf(filled))).toThrow(/too noisy or too hollow/);
    expect(() => enrol(pointSetOf(two))).toThrow(/too hollow|misses part/);
    expect(() => enrol(pointSetOf(cloud.map(([x, y]) => [x, y, 0])))).toThrow(/is flat/);
    expect(() => enrol(pointSetOf(cloud.map(([x, y]) => [x, y, x - y])))).toThrow(/is flat/);
    expect(() => enrol(pointSetOf(cloud.map(() => [1, 2, 3])))).toThrow(/flat/);
  });
});

describe.skipIf(!existsSync(STONES))("a reference fitted to a simulated cloud of a real stone", () => {
  it.each(["round_052ct", "marquise_054ct_scanA"])("accepts %s again, and rejects its mirror image", async (name) => {
    const random = seededRandom(7);
    const stone = await readReference(`${STONES}/${name}.off`);
    const enrolment = enrol(scanOf(stone, random, 0.004));
    expect([stone, mirrored(stone)].map((seen) => outcomeOf(enrolment, scanOf(seen, random)))).toEqual([
      "accepted",
      "rejected",
    ]);
  });

  async function roughCloud(name: string, count: number): Promise<PointSet> {
    const shape = await readShape(`${STONES}/${name}.off`);
    if (shape.kind !== "mesh") throw new Error(`${name} is no mesh`);
    const random = seededRandom(count);
    return {
      dimension: 3,
      coordinates: sampleSurface(shape.mesh, count).coordinates.map((mm) => mm + 0.002 * random.normal()),
    };
  }

  it("allows for the dents of a slightly dented rough", async () => {
    const enrolment = enrol(await roughCloud("rough_048ct", 20_000));
    expect(enrolment.dentMm).toBeGreaterThan(0.02);
    expect(outcomeOf(enrolment, await roughCloud("rough_048ct", 25_000))).toBe("accepted");
  });

  it("is refused for a hollow rough", async () => {
    const cloud = await roughCloud("rough_1290ct", 8000);
    expect(() => enrol(cloud)).toThrow(/too hollow for a convex reference/);
  });
});
