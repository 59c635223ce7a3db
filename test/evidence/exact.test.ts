import { describe, expect, it } from "vitest";
import { breaksPolicy, exactRadii, findRefutation, integerPose, poseOf } from "../../oracle/evidence/exact.js";
import { ExactGauge } from "../../oracle/evidence/exact-gauge.js";
import { type CanonicalReference, canonicalReference } from "../../oracle/evidence/reference.js";
import { type IntegerPose, MAX_UINT48 } from "../../oracle/evidence/report.js";
import { type CanonicalScan, canonicalScan, pointsOf } from "../../oracle/evidence/scan.js";
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { emerald, manyFacetedBrilliant, princess } from "../../oracle/simulation/cuts.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { narrowed, POLICY, simulatedEvidence } from "../support/evidence.js";

/** With no float filter. */
function slowRadii(reference: CanonicalReference, scan: CanonicalScan, pose: IntegerPose, dropped: number[]) {
  const gauge = new ExactGauge(reference, scan, pose);
  const kept = Array.from({ length: scan.count }, (_, index) => index).filter((index) => !dropped.includes(index));
  const distances = kept.map((index) => Math.min(Number(gauge.distance(index)), MAX_UINT48));
  const [inner, outer] = [Math.min(...distances), Math.max(...distances)];
  return { inner, outer, width: outer - inner };
}

describe("an integer pose", () => {
  it("is within a nanometre of the pose that it was rounded from", () => {
    const random = seededRandom(1);
    for (let round = 0; round < 200; round++) {
      const pose = randomPose(random, 3);
      const { rotation, translation } = poseOf(integerPose(pose));
      for (const [at, entry] of rotation.entries()) expect(entry).toBeCloseTo(pose.rotation[at], 8);
      for (const [axis, mm] of translation.entries()) expect(mm).toBeCloseTo(pose.translation[axis], 8);
    }
  });
});

describe("the exact radii", () => {
  it("are those of every kept point computed in integers, and agree with floats", () => {
    for (const [seed, stone] of [manyFacetedBrilliant(), princess(), emerald()].entries()) {
      const { reference, scan, finding } = simulatedEvidence(stone, { count: 1000, seed });
      expect(finding).toMatchObject(slowRadii(reference, scan, finding.pose, []));
      const floats = annulusAt(reference.polytope, pointsOf(scan), poseOf(finding.pose));
      expect([finding.inner, finding.outer]).toEqual(
        [floats.inner, floats.outer].map((radius) => Math.floor(radius * 1e9)),
      );

      const dropped = [{ inner: 1 }, { outer: 1 }].map(
        (by) => findRefutation(reference, scan, narrowed(finding, by))?.index ?? -1,
      );
      const radii = exactRadii(reference, scan, finding.pose, dropped);
      expect(radii).toEqual(slowRadii(reference, scan, finding.pose, dropped));
      expect(radii.inner > finding.inner && radii.outer < finding.outer).toBe(true);
    }
  });

  it("are right where floats cannot tell, with every point on or beside a whole number", () => {
    const reference = canonicalReference(box(1, 1, 1));
    const random = seededRandom(2);
    const half = Array.from({ length: 150 }, (_, i) =>
      [random.uniform(-1, 1), random.uniform(-1, 1)].toSpliced(i % 3, 0, 1),
    );
    const scan = canonicalScan(pointSetOf([...half, ...half.map((point) => point.map((mm) => -mm))]));
    const radiiAt = (
      quaternion: IntegerPose["quaternion"],
      translationPm: IntegerPose["translationPm"] = [0, 0, 0],
    ) => {
      const radii = exactRadii(reference, scan, { quaternion, translationPm }, []);
      expect(radii).toEqual(slowRadii(reference, scan, { quaternion, translationPm }, []));
      return [radii.inner, radii.outer];
    };
    expect(radiiAt([1, 0, 0, 0])).toEqual([1e9, 1e9]);
    expect(radiiAt([2 ** 31 - 1, 0, 2 ** 31 - 1, 0], [3000, 0, 0])).toEqual([1e9 - 3000, 1e9 + 3000]);
    expect(radiiAt([2 ** 31 - 1, 1, 0, 0])).toEqual([1e9 - 1, 1e9]);
    for (let round = 0; round < 20; round++)
      radiiAt([2 ** 31 - 1, random.integer(3), random.integer(3), 1], [random.integer(9000), 0, 0]);
  });

  it("stop at 48 bits for a pose far away, which is still refuted", () => {
    const { reference, scan, finding } = simulatedEvidence(box(0.2, 0.2, 0.2));
    const pose: IntegerPose = { ...finding.pose, translationPm: [2 ** 47 - 1, 0, 0] };
    expect(exactRadii(reference, scan, pose, [])).toEqual({ inner: MAX_UINT48, outer: MAX_UINT48, width: 0 });
    expect(findRefutation(reference, scan, { ...finding, pose })).toBeDefined();
  });
});

describe("a finding", () => {
  const { reference, scan, finding } = simulatedEvidence(princess());

  it("has no refutation when its annulus holds every kept point", () => {
    expect(findRefutation(reference, scan, finding)).toBeUndefined();
    expect(findRefutation(reference, scan, narrowed(finding, { inner: -5, outer: -5 }))).toBeUndefined();
  });

  it("breaks the policy one unit past any of its caps", () => {
    const dropped = [1, 2, 3, 4, 5];
    const tight = { ...POLICY, maxWidth: finding.width, minInner: finding.inner, maxOuter: finding.outer };
    const breaks = (change: object) => breaksPolicy({ ...finding, dropped }, { ...tight, ...change }, scan.count);
    expect(breaks({})).toBe(false);
    const changes = [
      { maxWidth: finding.width - 1 },
      { minInner: finding.inner + 1 },
      { maxOuter: finding.outer - 1 },
      { maxDroppedPpm: 9999 },
    ];
    expect(changes.map(breaks)).toEqual([true, true, true, true]);
  });
});
