import { describe, expect, it } from "vitest";
import { annulusAt, facetToward } from "../../oracle/geometry/gauge.js";
import { meshArea, meshOf, sampleSurface } from "../../oracle/geometry/mesh.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { mean, norm, subtract } from "../../oracle/geometry/vector.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { box } from "../../oracle/simulation/shapes.js";
import { listOf } from "../support/annulus.js";
import { meshVolume } from "../support/geometry.js";

describe("a polytope's mesh", () => {
  it("has the body's volume and area, far from the origin too", () => {
    const { vertices, triangles } = meshOf(box(1, 2, 3));
    const far = { vertices: vertices.map((value) => value + 1e7), triangles };
    expect(meshVolume(far)).toBeCloseTo(48, 6);
    expect(meshArea(far)).toBeCloseTo(88, 6);
  });

  it("exists in three dimensions only", () => {
    expect(() => meshOf(box(1, 1))).toThrow(/3 dimensions/);
  });
});

describe("sampling a mesh", () => {
  const brilliant = roundBrilliant();
  const mesh = meshOf(brilliant);

  it("gives each facet its share of the points, on the surface and about the facet's middle", () => {
    const sample = sampleSurface(mesh, 20_000);
    const onFacet = brilliant.facets.map((): number[][] => []);
    for (const point of listOf(sample)) onFacet[facetToward(brilliant, point)].push(point);
    for (const [facet, { area, middle, corners }] of brilliant.facets.entries()) {
      expect(Math.abs(onFacet[facet].length - (20_000 * area) / meshArea(mesh))).toBeLessThan(corners.length - 2);
      expect(norm(subtract(mean(onFacet[facet]), middle))).toBeLessThan(0.03);
    }
    expect(annulusAt(brilliant, sample, identityPose(3)).width).toBeLessThan(1e-12);
  });

  it("does not depend on the order, winding, numbering or repetition of the triangles", () => {
    const listed = [...mesh.triangles.toReversed(), ...mesh.triangles.slice(0, 30)];
    const loose = {
      vertices: Float64Array.from(listed.flatMap((vertex) => [...mesh.vertices.subarray(3 * vertex, 3 * vertex + 3)])),
      triangles: Uint32Array.from(listed.keys()),
    };
    expect(sampleSurface(loose, 1000)).toEqual(sampleSurface(mesh, 1000));
  });

  it("refuses triangles with no area", () => {
    const line = { vertices: Float64Array.of(0, 0, 0, 1, 1, 1, 2, 2, 2), triangles: Uint32Array.of(0, 1, 2) };
    expect(() => sampleSurface(line, 10)).toThrow(/no area/);
  });
});
