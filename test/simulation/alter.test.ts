import { describe, expect, it } from "vitest";
import { halfspacesOf, polytopeFromHalfspaces } from "../../oracle/geometry/polytope.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { addScaled, dotRow, norm, subtract } from "../../oracle/geometry/vector.js";
import { mirrored, perturb, repolished, scaled } from "../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { box, roughStone } from "../../oracle/simulation/shapes.js";

describe("altering a simulated stone", () => {
  it("tilts and moves the facets by the stated standard deviations", () => {
    const stone = roundBrilliant();
    const before = halfspacesOf(stone);
    const after = halfspacesOf(perturb(stone, seededRandom(1), { degrees: 0.05, shiftMm: 0.002 }));
    const count = stone.facets.length;
    const shifts = stone.facets.map(({ middle }, facet) => after.offsets[facet] - dotRow(after.normals, facet, middle));
    const tiltDegrees = (norm(subtract(after.normals, before.normals)) / Math.sqrt(2 * count)) * (180 / Math.PI);
    expect(Math.abs(tiltDegrees / 0.05 - 1)).toBeLessThan(0.2);
    expect(Math.abs(norm(shifts) / Math.sqrt(count) / 0.002 - 1)).toBeLessThan(0.25);
  });

  it("takes a layer off one facet, and keeps the coordinates", () => {
    const thinner = repolished(box(1, 1, 1), 0, 0.5);
    expect([thinner.volume, thinner.centroid[0]]).toEqual([expect.closeTo(6, 12), expect.closeTo(-0.25, 12)]);
    expect(() => repolished(thinner, 6, 0.1)).toThrow(/no facet 6/);
  });

  it("scales and mirrors a stone into what its planes would build", () => {
    const stone = roughStone(seededRandom(1));
    const altered = mirrored(scaled(stone, 1.5));
    const rebuilt = polytopeFromHalfspaces(halfspacesOf(altered));
    expect(rebuilt.volume).toBeCloseTo(altered.volume, 8);
    expect(rebuilt.facets[5].area).toBeCloseTo(altered.facets[5].area, 9);
    expect(norm(subtract(rebuilt.facets[5].middle, altered.facets[5].middle))).toBeLessThan(1e-9);
    expect(addScaled(altered.facets[5].middle, 1.5, stone.facets[5].middle)[0]).toBeCloseTo(0, 12);
  });
});
