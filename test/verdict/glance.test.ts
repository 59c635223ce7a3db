import { describe, expect, it } from "vitest";
import { pointsOf } from "../../oracle/evidence/scan.js";
import { norm, subtract } from "../../oracle/geometry/vector.js";
import { repolished } from "../../oracle/simulation/alter.js";
import { manyFacetedBrilliant } from "../../oracle/simulation/cuts.js";
import { startOf } from "../../oracle/verdict/examine/start.js";
import { findStrays } from "../../oracle/verdict/examine/strays.js";
import { surveyScan } from "../../oracle/verdict/examine/survey.js";
import { examine } from "../../oracle/verdict/examine.js";
import { edited, evidenceOf, facetsByArea, rescan, STATED, STONE } from "./cases.js";

const count = 80_000;

function examined(stone, scanned, options) {
  const [reference, scan, policy] = evidenceOf(stone, scanned, options);
  const points = pointsOf(scan);
  return { points, ...examine(reference.polytope, points, policy) };
}

describe("a glance at a large scan", () => {
  it("accepts a clean one from all of its points, and drops the dust that a full survey would", () => {
    const { outcome, survey, comparison, strays, points } = examined(STONE, rescan(STONE, { count, strayPoints: 12 }));
    expect(outcome).toBe("accepted");
    expect(survey.sample.facets.length).toBeLessThan(count / 4);
    expect(comparison.fits.reduce((total, fit) => total + fit.count, 0)).toBe(count - 12);
    const { surface, rule } = survey;
    const full = surveyScan(surface, points, rule, startOf(surface, points, rule));
    expect(strays).toEqual(findStrays(full, points, 80, false));
  });

  it("does not pass a pit that is too small for its sample", () => {
    const { middle } = STONE.facets[facetsByArea(STONE)[0]];
    const pitted = edited(rescan(STONE, { count }), ([x, y, z]) =>
      norm(subtract([x, y, z], middle)) < 0.09 ? [x, y, z - 0.04] : [x, y, z],
    );
    const { outcome, survey } = examined(STONE, pitted);
    expect([outcome, survey.tally]).toEqual(["rejected", undefined]);
  });

  it("does not pass a sliver that was polished by less than the band", () => {
    const stone = manyFacetedBrilliant();
    const sliver = facetsByArea(stone).at(-1);
    const scanned = rescan(repolished(stone, sliver, 0.011), { count, noiseMm: 0.0005 });
    expect(examined(stone, scanned, STATED).outcome).toBe("rejected");
  });

  it("does not pass many holes that are each too small for its sample", () => {
    const isMasked = (point) => point.slice(0, 2).every((mm) => Math.abs(mm - Math.round(mm)) < 0.22);
    const masked = edited(rescan(STONE, { count }), (point) => (isMasked(point) ? undefined : point));
    expect(examined(STONE, masked, { maxGap: 0.002 }).outcome).toBe("inconclusive");
  });
});
