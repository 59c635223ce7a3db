import { describe, expect, it } from "vitest";
import { RADIUS_UNIT } from "../../oracle/evidence/policy.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { canonicalScan, pointsOf } from "../../oracle/evidence/scan.js";
import { examinationViewOf } from "../../oracle/explorer/examination-view.js";
import { referenceScene, scanScene } from "../../oracle/explorer/scene.js";
import { vectorAt } from "../../oracle/explorer/upright.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { dot, norm, rowAt, subtract } from "../../oracle/geometry/vector.js";
import { repolished } from "../../oracle/simulation/alter.js";
import { marquise, princess } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { assessInDetail } from "../../oracle/wording/details.js";

const random = seededRandom(1);

function turned(stone: Polytope): Polytope {
  return polytopeFromPoints(applyPose(randomPose(random, 3), { dimension: 3, coordinates: stone.vertices }));
}

describe("a reference in the scanner's own axes", () => {
  it.each([
    ["marquise", marquise({ lengthMm: 10, widthMm: 5 }), [10, 5]],
    ["princess", princess({ lengthMm: 5.5 }), [5.5, 5.5]],
  ])("stands a %s table up and square to the eye", (_, stone, [lengthMm, widthMm]) => {
    const { facets } = referenceScene(turned(stone));
    const reach = (axis: number) =>
      2 * Math.max(...facets.flatMap(({ corners }) => corners.map((corner) => corner[axis])));
    expect(facets.find(({ name }) => name === "table")?.normal[2]).toBeCloseTo(1);
    expect([reach(0), reach(1)]).toEqual([expect.closeTo(lengthMm, 1), expect.closeTo(widthMm, 1)]);
  });
});

describe("a large, dusty scan of a stone whose table was polished down by 30 µm", () => {
  const reference = canonicalReference(marquise());
  const { polytope } = reference;
  const table = referenceScene(polytope).facets.findIndex(({ name }) => name === "table");
  const options = { count: 40_000, noiseMm: 0.001, strayPoints: 5, pose: randomPose(random, 3) };
  const scan = canonicalScan(simulateScan(repolished(polytope, table, 0.03), random, options));
  const assessment = assessInDetail(reference, scan, policyFor(polytope));
  const { finding } = assessment;
  const scene = scanScene(polytope, pointsOf(scan), assessment);
  const drawn = scene.scan;
  if (drawn === null) throw new Error("The scan was not drawn.");

  it("marks the table as moved inwards, and further than any other facet", () => {
    const shifts = scene.facets.map(({ shiftUm }) => shiftUm ?? 0);
    expect(scene.facets[table].moved).toBe(true);
    expect(shifts.indexOf(Math.min(...shifts))).toBe(table);
  });

  it("colours a sample of the points, each by its distance in µm from the facet that it is drawn on", () => {
    expect(drawn.deviationsUm).toHaveLength(30_000);
    for (let point = 0; point < 30_000; point += 97) {
      const { normal, corners } = scene.facets[drawn.facets[point]];
      const heightUm = 1000 * dot(normal, subtract(vectorAt(drawn.positions, point), corners[0]));
      expect(Math.abs(heightUm - drawn.deviationsUm[point])).toBeLessThan(0.3);
    }
  });

  it("counts every kept point in the histogram, between the signed radii", () => {
    const { counts, inner, outer } = drawn.histogram;
    expect(finding.dropped.length).toBeGreaterThan(0);
    expect(counts.reduce((sum, count) => sum + count)).toBe(scan.count - finding.dropped.length);
    expect([inner, outer]).toEqual([
      expect.closeTo(finding.inner / RADIUS_UNIT, 8),
      expect.closeTo(finding.outer / RADIUS_UNIT, 8),
    ]);
  });

  it("pins a point that sets the inner radius", () => {
    const heightUm = 1000 / norm(rowAt(polytope.rows, drawn.innermost.facet, 3));
    expect(drawn.innermost.deviationUm).toBeCloseTo((finding.inner / RADIUS_UNIT - 1) * heightUm, 1);
    expect(drawn.innermost.deviationUm).toBeLessThan(drawn.outermost.deviationUm);
  });
});

describe("a scan of the true stone's crown alone", () => {
  it("is not shown as failing any test of the stone", () => {
    const reference = canonicalReference(marquise());
    const { coordinates } = simulateScan(marquise(), random, { count: 6000, noiseMm: 0.001 });
    const crown = coordinates.filter((_, at) => coordinates[at - (at % 3) + 2] > 0.2);
    const scan = canonicalScan({ dimension: 3, coordinates: crown });
    const { scene, measures } = examinationViewOf(
      reference,
      scan,
      assessInDetail(reference, scan, policyFor(reference.polytope)),
    );
    expect(scene.scan?.isWhole).toBe(false);
    expect(measures.filter(({ passed }) => !passed)).toMatchObject([{ name: "Surface missed" }]);
  });
});
