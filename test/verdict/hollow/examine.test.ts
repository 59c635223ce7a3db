import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hollowOf } from "../../../oracle/enrolment/hollow.js";
import { breaksPolicy, findRefutation } from "../../../oracle/evidence/exact.js";
import { canonicalReference } from "../../../oracle/evidence/reference.js";
import { findingSchema, reasonNames } from "../../../oracle/evidence/report.js";
import { canonicalScan } from "../../../oracle/evidence/scan.js";
import { examinationViewOf } from "../../../oracle/explorer/examination-view.js";
import { meshOf } from "../../../oracle/geometry/mesh.js";
import { MeshTree } from "../../../oracle/geometry/mesh-tree.js";
import { pointAt, pointCount, pointSetOf } from "../../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../../oracle/geometry/polytope.js";
import { applyPose } from "../../../oracle/geometry/pose.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { Mesh, PointSet } from "../../../oracle/geometry/types.js";
import { addScaled, dot, norm, scale, subtract, unit, type Vector } from "../../../oracle/geometry/vector.js";
import { loadReference } from "../../../oracle/loading/load-reference.js";
import { dig, hollowRough, mapMesh, scanMesh } from "../../../oracle/simulation/rough.js";
import { randomPose } from "../../../oracle/simulation/scan.js";
import { type PolicyOptions, policyFor } from "../../../oracle/verdict/policy-rule.js";
import { assessInDetail } from "../../../oracle/wording/details.js";
import { explain } from "../../../oracle/wording/explain.js";

const REAL_ROUGH = "../shared/data/stones/rough_1290ct.off";
const ROUGH = hollowRough(seededRandom(3), { triangles: 5000 });

function register(stone: Mesh | PointSet, options: PolicyOptions = {}) {
  const { polytope, surface, dentMm, dentRmsMm } = hollowOf(stone);
  const reference = canonicalReference(polytope, surface);
  return { reference, policy: policyFor(reference.polytope, { ...options, dentMm, dentRmsMm }) };
}

const REGISTERED = register(ROUGH);

function scanOf(mesh: Mesh, { count = 12_000, noiseMm = 0.0015 } = {}): number[][] {
  const points = scanMesh(mesh, seededRandom(4), { count, noiseMm });
  return Array.from({ length: pointCount(points) }, (_, index) => [...pointAt(points, index)]);
}

function check(points: readonly Vector[], { reference, policy } = REGISTERED) {
  const scan = canonicalScan(applyPose(randomPose(seededRandom(5), 3), pointSetOf(points)));
  const assessment = assessInDetail(reference, scan, policy);
  const { outcome, reasons } = findingSchema.parse(assessment.finding);
  const verdict = [outcome, ...reasonNames(reasons)].join(" ");
  return { ...assessment, scan, verdict, words: explain(assessment).sentences.join(" ") };
}

const GENUINE = scanOf(ROUGH);
const BY_REACH = GENUINE.toSorted((a, b) => norm(a) - norm(b));
const [PIT, TIP] = [BY_REACH[0], BY_REACH[BY_REACH.length - 1]];
const deeper = (mm: number) => scanOf(dig(ROUGH, PIT, 1.2, scale(unit(PIT), -mm)));

describe("a scan of a hollow stone", () => {
  it("is accepted, with radii that keep the caps and that no point refutes", () => {
    const { verdict, finding, details, scan, words } = check(GENUINE);
    expect(verdict).toBe("accepted");
    expect(breaksPolicy(finding, REGISTERED.policy, scan.count)).toBe(false);
    expect(findRefutation(REGISTERED.reference, scan, finding)).toBeUndefined();
    expect(findRefutation(REGISTERED.reference, scan, { ...finding, inner: finding.inner + 1 })).toBeDefined();
    expect(details.scanCarats).toBeCloseTo(details.referenceCarats, 2);
    expect(details.hollow?.claims.refutableByOnePoint).toEqual(["inner", "outer", "width"]);
    expect(words).toMatch(/One point outside those radii would refute.*No one point can refute that the hollows agree/);
  });

  it("is accepted from a scanner that reads large, leans and bends, with dust and no underside", () => {
    const seen = GENUINE.filter(([, , z]) => z > -2.8)
      .map(([x, y, z]) => [1.002 * x + 0.001 * z + 1e-4 * y * y, 1.002 * y + 1e-4 * x * z, 1.003 * z])
      .map((point, index) => (index % 2000 === 0 ? scale(point, 1.15) : point));
    const { verdict, finding, details, words } = check(seen);
    expect(verdict).toBe("accepted");
    expect(finding.dropped).toHaveLength(Math.ceil(seen.length / 2000));
    expect(details.instrument?.scale).toBeCloseTo(0.0023, 3);
    expect(words).toMatch(/does not show the underside.*this scanner reads 0\.2\d% large/);
  });

  it.each<[string, () => Vector[], string]>([
    ["its hull, with no hollows", () => scanOf(hullOf(ROUGH)), "rejected hollows"],
    ["the same hull, with one hollow 0.1 mm deeper", () => deeper(0.1), "rejected hollows"],
    ["another rough", () => scanOf(hollowRough(seededRandom(6))), "rejected shape"],
    ["its mirror image", () => GENUINE.map(([x, y, z]) => [-x, y, z]), "rejected shape mirror"],
    ["a copy 0.6% smaller", () => GENUINE.map((point) => scale(point, 0.994)), "rejected size"],
    ["it with a tip knocked off", () => GENUINE.map(withoutTip), "rejected chip"],
    ["it with one hollow 0.025 mm deeper", () => deeper(0.025), "inconclusive instrument"],
    ["half of it", () => GENUINE.filter(([x]) => x > 0), "inconclusive coverage"],
    ["one flat piece of something", () => GENUINE.map(([x, y]) => [x, y, 0]), "inconclusive coverage"],
    ["it, in a few points", () => scanOf(ROUGH, { count: 5 }), "inconclusive sparse"],
    ["it, by a far noisier scanner", () => scanOf(ROUGH, { noiseMm: 0.02 }), "inconclusive noise"],
  ])("that shows %s is told apart", (_, points, verdict) => {
    expect(check(points()).verdict).toBe(verdict);
  });

  it("is rejected for the smaller difference once the scanner's errors are stated", () => {
    expect(check(deeper(0.025), register(ROUGH, { facetShiftMm: 0.001 })).verdict).toBe("rejected hollows");
  });

  it("is not rejected for a coarse mesh, or for passes that do not line up", () => {
    const remeshed = scanOf(hollowRough(seededRandom(3), { triangles: 1500 }), { noiseMm: 0 });
    const passes = GENUINE.map((point) => (point[2] > 0 ? addScaled(point, 0.012, [1, 1, 1]) : point));
    expect([remeshed, passes].map((points) => check(points).finding.outcome)).not.toContain("rejected");
  });

  it("is not accepted from a copy whose faces are each off by the stated resolution", () => {
    const resolutionMm = (check(GENUINE).details.resolutionUm ?? 0) / 1000;
    const random = seededRandom(7);
    const faces = GENUINE.filter((_, index) => index % 220 === 0).map((middle) => ({
      middle,
      mm: resolutionMm * random.normal(),
    }));
    const tree = new MeshTree(ROUGH);
    const copy = GENUINE.map((point) => {
      const gap = ({ middle }: (typeof faces)[0]) => norm(subtract(middle, point));
      const { mm } = faces.reduce((best, face) => (gap(face) < gap(best) ? face : best));
      return addScaled(point, mm, tree.nearest(point[0], point[1], point[2]).normal);
    });
    expect(resolutionMm).toBeLessThan(0.005);
    expect(check(copy).finding.outcome).not.toBe("accepted");
  });

  it("is drawn on the true surface, with its deepest point in the hollow that was dug", () => {
    const { finding, details, scan } = check(deeper(0.1));
    const { scene, measures } = examinationViewOf(REGISTERED.reference, scan, { finding, details });
    expect(scene).toMatchObject({ isHollow: true, facets: { length: ROUGH.triangles.length / 3 } });
    expect(scene.scan?.innermost.deviationUm).toBeCloseTo(-100, -2);
    expect(scene.scan?.deviationsUm.filter((um) => Math.abs(um) > 20).length).toBeLessThan(0.02 * scan.count);
    expect(measures.filter(({ passed }) => !passed).map(({ name }) => name)).toContain("Surface out of place");
  });
});

describe("a stone of an awkward shape", () => {
  it("is accepted though it curls around its own centroid", () => {
    const ring = mapMesh(hollowRough(seededRandom(4), { radiusMm: 1, triangles: 3000 }), ([x, y, z]) => [
      (5 + 2 * y) * Math.sin(2.4 * x),
      (5 + 2 * y) * Math.cos(2.4 * x),
      2 * z,
    ]);
    expect(check(scanOf(ring), register(ring)).verdict).toBe("accepted");
  });

  it("is accepted in the one turn of many that puts its pit in place", () => {
    const ball = mapMesh(ROUGH, (vertex) => scale(unit(vertex), 5));
    const pitted = dig(ball, [3, 4, 0], 2.5, [-0.6, -0.8, 0]);
    expect(check(scanOf(pitted), register(pitted)).verdict).toBe("accepted");
  });

  it("is accepted against a surface that was drawn through a cloud, and its hull is not", () => {
    const drawn = register(scanMesh(ROUGH, seededRandom(8), { count: 20_000, noiseMm: 0.0015 }));
    expect(check(GENUINE, drawn).verdict).toBe("accepted");
    expect(check(scanOf(hullOf(ROUGH)), drawn).finding.outcome).toBe("rejected");
  });
});

describe.skipIf(!existsSync(REAL_ROUGH))("a real rough stone", () => {
  it("is accepted from a simulated scan, and a stone with its hull is rejected", async () => {
    const { surface = ROUGH } = await loadReference(REAL_ROUGH);
    const registered = register(surface);
    expect(check(scanOf(surface), registered).verdict).toBe("accepted");
    expect(check(scanOf(hullOf(surface)), registered).verdict).toBe("rejected hollows");
  });
});

function hullOf({ vertices }: Mesh): Mesh {
  return meshOf(polytopeFromPoints({ dimension: 3, coordinates: vertices }));
}

function withoutTip(point: Vector): number[] {
  return addScaled(point, -Math.max(0, dot(point, unit(TIP)) - norm(TIP) + 0.6), unit(TIP));
}
