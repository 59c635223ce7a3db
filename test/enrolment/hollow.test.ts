import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { hollowOf, isPlainlyHollow } from "../../oracle/enrolment/hollow.js";
import { canonicalReference, referenceHash } from "../../oracle/evidence/reference.js";
import { planesText } from "../../oracle/formats/write.js";
import { meshVolume, unpairedEdges } from "../../oracle/geometry/closed-mesh.js";
import { convexDistance } from "../../oracle/geometry/gauge.js";
import { MeshTree } from "../../oracle/geometry/mesh-tree.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Mesh, PointSet } from "../../oracle/geometry/types.js";
import { rowAt, subtract } from "../../oracle/geometry/vector.js";
import { loadReference } from "../../oracle/loading/load-reference.js";
import { marquise } from "../../oracle/simulation/cuts.js";
import { hollowRough, mapMesh, scanMesh } from "../../oracle/simulation/rough.js";
import { simulateScan } from "../../oracle/simulation/scan.js";
import { temporaryFolder } from "../support/folder.js";

const ROUGH = hollowRough(seededRandom(1), { triangles: 8000 });
const BENT = hollowRough(seededRandom(2), { triangles: 2000, bend: 0.6 });

const trianglesOf = ({ triangles }: Mesh) =>
  Array.from({ length: triangles.length / 3 }, (_, at) => [...triangles.subarray(3 * at, 3 * at + 3)]);
const pointsOf = (points: PointSet) => Array.from({ length: pointCount(points) }, (_, at) => pointAt(points, at));
const withTriangles = (triangles: number[][]): Mesh => ({ ...ROUGH, triangles: Uint32Array.from(triangles.flat()) });

describe("a hollow mesh", () => {
  it("gets a hull of few facets that holds every vertex, and a depth that none passes", () => {
    const { polytope, dentMm } = hollowOf(ROUGH);
    const vertices = pointsOf({ dimension: 3, coordinates: ROUGH.vertices });
    const distances = vertices.map((vertex) => convexDistance(polytope, subtract(vertex, polytope.centroid)));
    expect(polytope.facets.length).toBeLessThanOrEqual(512);
    expect(Math.max(...distances)).toBeCloseTo(1, 9);
    expect(dentMm).toBeGreaterThan(0.5);
    expect(dentMm).toBeLessThan(6 * (1 - Math.min(...distances)));
  });

  it.each<[string, (triangle: number[], at: number) => number[][], object | undefined]>([
    ["wound inward", (triangle) => [triangle.toReversed()], undefined],
    ["with a few triangles flipped", (one, at) => [at % 1000 === 0 ? one.toReversed() : one], { flipped: 9, holes: 0 }],
    ["with a few triangles lost", (one, at) => (at % 1000 === 0 ? [] : [one]), { flipped: 0, holes: 9 }],
    ["with every triangle listed from both sides", (one) => [one, one.toReversed()], expect.anything()],
  ])("is the same surface when %s", (_, spoil, expected) => {
    const { surface, mends } = hollowOf(withTriangles(trianglesOf(ROUGH).flatMap(spoil)));
    expect(surface.triangles).toEqual(hollowOf(ROUGH).surface.triangles);
    expect(mends).toEqual(expected);
  });

  it("is joined up where a file has rounded one vertex in several ways", () => {
    const random = seededRandom(3);
    const corners = [...BENT.triangles].flatMap((vertex) => [...rowAt(BENT.vertices, vertex, 3)]);
    const vertices = Float64Array.from(corners, (mm) => mm + random.uniform(-1e-5, 1e-5));
    const { surface } = hollowOf({ vertices, triangles: BENT.triangles.map((_, corner) => corner) });
    expect(surface.vertices).toHaveLength(BENT.vertices.length);
  });

  it("has a small hole closed, and a large one named", () => {
    const without = (isGone: (vertex: number) => boolean) =>
      withTriangles(trianglesOf(ROUGH).filter((triangle) => !triangle.some(isGone)));
    const { surface, mends } = hollowOf(without((vertex) => vertex === 2000));
    expect([unpairedEdges(surface), mends?.holes]).toEqual([0, 1]);
    expect(() => hollowOf(without((vertex) => ROUGH.vertices[3 * vertex + 2] > 4))).toThrow(
      /mesh is open: it has a hole of \d+ edges about \(.*\) mm, which is [\d.]+% of its surface/,
    );
  });
});

describe("a hollow cloud", () => {
  const ring = mapMesh(hollowRough(seededRandom(4), { radiusMm: 1 }), ([x, y, z]) => [
    (5 + 2 * y) * Math.sin(2.4 * x),
    (5 + 2 * y) * Math.cos(2.4 * x),
    2 * z,
  ]);

  it.each([
    ["pitted", ROUGH],
    ["curled around its own centroid", ring],
  ])("of a %s stone gets a closed surface that is as true as it says, despite dust", (_, stone) => {
    const random = seededRandom(5);
    const cloud = scanMesh(stone, random, { count: 20_000, noiseMm: 0.0015 });
    for (let at = 0; at < 300; at++) cloud.coordinates[at] = random.uniform(-9, 9);
    const { surface, dentRmsMm } = hollowOf(cloud);
    const tree = new MeshTree(surface);
    const gaps = pointsOf(scanMesh(stone, random, { count: 2000 })).map(([x, y, z]) => tree.nearest(x, y, z).distance);
    expect(unpairedEdges(surface)).toBe(0);
    expect(meshVolume(surface) / meshVolume(stone)).toBeCloseTo(1, 2);
    expect(dentRmsMm).toBeLessThan(0.03);
    const nearlyAll = gaps
      .map(Math.abs)
      .sort((a, b) => a - b)
      .slice(0, -20);
    expect(Math.hypot(...nearlyAll) / Math.sqrt(nearlyAll.length)).toBeLessThan(1.3 * dentRmsMm);
  });

  it("is refused when a side is missing", () => {
    const points = pointsOf(scanMesh(ROUGH, seededRandom(6), { count: 10_000 }));
    expect(() => hollowOf(pointSetOf(points.filter(([, , z]) => z < 3)))).toThrow(/misses part of the stone's surface/);
  });

  it("is told quickly from a dusty cloud of a convex stone", () => {
    const dusty = simulateScan(marquise(), seededRandom(7), { count: 6000, noiseMm: 0.002, strayPoints: 60 });
    expect(isPlainlyHollow(dusty)).toBe(false);
    expect(isPlainlyHollow(scanMesh(BENT, seededRandom(7), { count: 6000 }))).toBe(true);
  });

  it("gives the same reference again from the file that it is saved in", async () => {
    const { polytope, surface, dentMm, dentRmsMm } = hollowOf(scanMesh(ROUGH, seededRandom(8), { count: 6000 }));
    const path = join(temporaryFolder(), "rough.json");
    writeFileSync(path, planesText(polytope, { dentMm, dentRmsMm }, surface));
    const loaded = await loadReference(path);
    expect(loaded).toMatchObject({ dentMm, dentRmsMm });
    expect(referenceHash(canonicalReference(loaded.polytope, loaded.surface))).toBe(
      referenceHash(canonicalReference(polytope, surface)),
    );
  });
});
