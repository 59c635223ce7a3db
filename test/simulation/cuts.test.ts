import { describe, expect, it } from "vitest";
import { boundsOf } from "../../oracle/geometry/points.js";
import { halfspacesOf } from "../../oracle/geometry/polytope.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { subtract } from "../../oracle/geometry/vector.js";
import {
  emerald,
  manyFacetedBrilliant,
  marquise,
  ovalBrilliant,
  princess,
  roundBrilliant,
} from "../../oracle/simulation/cuts.js";

function sidesOf({ vertices }: Polytope): number[] {
  const { min, max } = boundsOf({ dimension: 3, coordinates: vertices });
  return subtract(max, min);
}

describe("simulated cuts", () => {
  it("give a brilliant 57 facets beside its girdle, and about a carat at 6.5 mm", () => {
    expect(roundBrilliant().facets).toHaveLength(57 + 32);
    expect(manyFacetedBrilliant().facets).toHaveLength(264);
    expect((roundBrilliant().volume * 3.515) / 200).toBeCloseTo(1.02, 1);
  });

  it("cut a brilliant's eight mains at the angles asked for", () => {
    const { normals } = halfspacesOf(roundBrilliant({ crownDegrees: 33, pavilionDegrees: 41.5 }));
    const slopes = normals.filter((_, i) => i % 3 === 2).map((z) => (Math.acos(z) * 180) / Math.PI);
    const countAt = (degrees: number) => slopes.filter((slope) => Math.abs(slope - degrees) < 1e-4).length;
    expect([0, 33, 90, 180 - 41.5].map(countAt)).toEqual([1, 8, 32, 8]);
  });

  it.each([ovalBrilliant, marquise, princess, emerald])("give %o the length and width asked for", (cut) => {
    const [length, width] = sidesOf(cut({ lengthMm: 9, widthMm: 6 }));
    expect([length, width]).toEqual([expect.closeTo(9, 6), expect.closeTo(6, 6)]);
  });

  it("refuse proportions that make no brilliant", () => {
    expect(() => roundBrilliant({ table: 57 })).toThrow(/table between 0 and 1/);
    expect(() => roundBrilliant({ girdleFacets: 3 })).toThrow(/at least 16/);
  });
});
