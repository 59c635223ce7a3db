import { describe, expect, test } from "vitest";
import { breaksPolicy, findRefutation, poseOf } from "../../oracle/evidence/exact.js";
import { RADIUS_UNIT } from "../../oracle/evidence/policy.js";
import { decodeReference } from "../../oracle/evidence/reference.js";
import { findingSchema, reasonNames } from "../../oracle/evidence/report.js";
import { decodeScan, pointsOf } from "../../oracle/evidence/scan.js";
import { annulusAt, convexDistances } from "../../oracle/geometry/gauge.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { scale } from "../../oracle/geometry/vector.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { assess } from "../../oracle/verdict/assess.js";
import { pointsWithout } from "../../oracle/verdict/measure/sample.js";
import { assessInDetail, describeFinding } from "../../oracle/wording/details.js";
import { explain } from "../../oracle/wording/explain.js";
import { cutStone, edited, evidenceOf, rescan, STATED, STONE } from "./cases.js";

/** Four grains of dust, a phantom inside the stone, one beside it and one nearly a metre away. */
function dusty(stone = STONE) {
  const factors = [1.05, 1.1, 1.15, 1.2, 0.5, 10, 300];
  return edited(rescan(stone), (point, index) => scale(point, factors[index] ?? 1));
}

describe("the finding for a genuine scan with stray points", () => {
  const [reference, scan, policy] = evidenceOf(STONE, dusty());
  const assessment = assessInDetail(reference, scan, policy);
  const { finding } = assessment;

  test("is a well-formed accept that the contract would take and nobody can refute", () => {
    expect(findingSchema.parse(finding).outcome).toBe("accepted");
    expect(breaksPolicy(finding, policy, scan.count)).toBe(false);
    expect(findRefutation(reference, scan, finding)).toBeUndefined();
  });

  test("drops the stray points and no others", () => {
    const distances = convexDistances(reference.polytope, pointsOf(scan), poseOf(finding.pose));
    expect(finding.dropped).toHaveLength(7);
    expect(finding.dropped).toEqual([...distances.keys()].filter((index) => Math.abs(distances[index] - 1) > 0.03));
  });

  test("carries a certified bound, which the least-squares pose does not beat", () => {
    const kept = pointsWithout(pointsOf(scan), finding.dropped);
    expect(finding.certified).toBe(true);
    expect(finding.width).toBeLessThanOrEqual(1.05 * finding.lowerBound);
    expect(finding.lowerBound / RADIUS_UNIT).toBeLessThan(
      annulusAt(reference.polytope, kept, assessment.details.pose).width,
    );
  });

  test("is the same, bit for bit, from the stored bytes", () => {
    expect(assessInDetail(decodeReference(reference.bytes), decodeScan(scan.bytes), policy)).toEqual(assessment);
  });

  test("can be described again without the search", () => {
    expect(describeFinding(reference, scan, policy, finding)).toEqual(assessment);
  });

  test("measures the scanner's noise and the facets' residual", () => {
    expect(assessment.details.noiseUm).toBeCloseTo(2, 0);
    expect(finding.facetResidualNm).toBeGreaterThan(300);
    expect(finding.facetResidualNm).toBeLessThan(800);
  });
});

test("a rejected twin still has its stray points dropped, so that its width is the stone's", () => {
  const { finding } = assessInDetail(...evidenceOf(STONE, dusty(cutStone(2)), STATED));
  expect(finding.outcome).toBe("rejected");
  expect(finding.width / RADIUS_UNIT).toBeLessThan(0.05);
  expect(finding.lowerBound).toBeGreaterThan(0);
});

test.each([
  ["shape", { maxWidth: RADIUS_UNIT / 1000 }],
  ["size", { maxOuter: RADIUS_UNIT }],
])("caps on %s that the contract would hold against an honest scan leave it inconclusive", (reason, caps) => {
  const [reference, scan, policy] = evidenceOf(STONE, rescan(STONE, { count: 3000, noiseMm: 0.001 }));
  const verdictOf = ({ finding }) => [finding.outcome, ...reasonNames(finding.reasons)];
  const assessment = assessInDetail(reference, scan, { ...policy, ...caps });
  expect(verdictOf(assessment)).toEqual(["inconclusive", "instrument"]);
  expect(explain(assessment).sentences[0]).toContain("policy");
  expect(verdictOf(assess(reference, scan, { ...policy, ...caps }, 1))).toEqual(["rejected", reason]);
});

const random = seededRandom(1);
const many = (point: (index: number) => number[]) =>
  pointSetOf(Array.from({ length: 3000 }, (_, index) => point(index)));
const anywhere = (reachMm: number) => [0, 1, 2].map(() => random.uniform(-reachMm, reachMm));

test.each([
  ["four points", pointSetOf([anywhere(3), anywhere(3), anywhere(3), anywhere(3)])],
  ["a line", many((index) => [index / 500, 0, 0])],
  ["a plane", many(() => [...anywhere(3).slice(1), 0])],
  ["a solid block of points", many(() => anywhere(3))],
  ["a heap a few nanometres across", many(() => anywhere(0.00001))],
  ["two heaps far apart", many((index) => anywhere(0.01).map((mm) => mm + 200 * (index % 2)))],
  ["a stone 50 times too large", rescan(scaled(STONE, 50), { count: 3000 })],
])("%s gets a well-formed finding that is no accept, and an explanation", (_, points) => {
  const assessment = assessInDetail(...evidenceOf(STONE, points));
  expect(findingSchema.parse(assessment.finding).outcome).not.toBe("accepted");
  expect(assessment.finding.lowerBound).toBeLessThanOrEqual(assessment.finding.width);
  expect(explain(assessment).sentences.join(" ")).not.toMatch(/NaN|Infinity|undefined|^$/);
});

test("a policy of zeros, which the contract allows, gives a finding", () => {
  const [reference, scan, policy] = evidenceOf(STONE, rescan(STONE, { count: 2000 }));
  const zeros = {
    noiseNm: 0,
    facetShiftNm: 0,
    facetTiltMicroradians: 0,
    scaleErrorPpm: 0,
    maxDroppedPpm: 0,
    maxGapPpm: 0,
  };
  expect(findingSchema.parse(assessInDetail(reference, scan, { ...policy, ...zeros }).finding).outcome).not.toBe(
    "accepted",
  );
});
