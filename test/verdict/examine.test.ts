import { describe, expect, test } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";
import { norm, scale, subtract } from "../../oracle/geometry/vector.js";
import { mirrored, repolished, scaled } from "../../oracle/simulation/alter.js";
import { emerald, manyFacetedBrilliant, marquise } from "../../oracle/simulation/cuts.js";
import { box, randomDirection, roughStone } from "../../oracle/simulation/shapes.js";
import { cutStone, edited, facetsByArea, rescan, STATED, STONE, verdictOn } from "./cases.js";

const [TABLE, BEZEL] = facetsByArea(STONE);
const TABLE_MIDDLE = STONE.facets[TABLE].middle;

/** A round bump or pit in the middle of the table. */
function marked(radiusMm: number, heightMm: number) {
  return edited(rescan(STONE), ([x, y, z]) => {
    const share = norm(subtract([x, y, z], TABLE_MIDDLE)) / radiusMm;
    return [x, y, share < 1 ? z + heightMm * Math.sqrt(1 - share * share) : z];
  });
}

describe("a genuine scan is accepted", () => {
  test.each([
    ["a brilliant", STONE],
    ["a brilliant whose girdle is slivers", manyFacetedBrilliant()],
    ["a marquise", marquise()],
    ["an emerald cut", emerald()],
    ["a box", box(2, 2.5, 3)],
    ["a rough stone", roughStone(seededRandom(1))],
  ])("of %s", (_, stone) => {
    expect(verdictOn(stone, rescan(stone))).toBe("accepted");
  });

  test.each([2000, 150_000])("with %i points", (count) => {
    expect(verdictOn(STONE, rescan(STONE, { count }))).toBe("accepted");
  });

  test("when every error is as large as the policy states", () => {
    const errors = { noiseMm: 0.005, facetDegrees: 0.03, facetShiftMm: 0.001, scaleError: 0.0002 };
    expect(verdictOn(STONE, rescan(STONE, errors), { ...STATED, noiseMm: 0.005 })).toBe("accepted");
  });

  test("when one side is four times as dense as the other", () => {
    const points = edited(rescan(STONE, { count: 20_000 }), (point, index) =>
      point[0] > 0 || index % 4 === 0 ? point : undefined,
    );
    expect(verdictOn(STONE, points)).toBe("accepted");
  });

  test("with a speck of dirt that fits in the budget", () => {
    expect(verdictOn(STONE, marked(0.3, 0.1), { maxDropped: 0.005 })).toBe("accepted");
  });

  test("with a cluster of reflections inside the stone, under a surface that was seen", () => {
    const random = seededRandom(1);
    const points = edited(rescan(STONE), (point, index) =>
      index < 9 ? Array.from(TABLE_MIDDLE, (mm) => 0.7 * mm + 0.02 * random.normal()) : point,
    );
    expect(verdictOn(STONE, points)).toBe("accepted");
  });

  test("with a dent that the policy allows for", () => {
    expect(verdictOn(STONE, marked(0.5, -0.06), { dentMm: 0.06, dentRmsMm: 0.004 })).toBe("accepted");
  });
});

describe("a scan is rejected", () => {
  test.each([2, 3, 4])("of twin %i, under noise larger than their difference, once the errors are stated", (seed) => {
    const points = rescan(cutStone(seed), { noiseMm: 0.005, seed });
    expect(verdictOn(STONE, points, { ...STATED, noiseMm: 0.005 })).toBe("rejected facets");
  });

  test("of the mirror image", () => {
    expect(verdictOn(STONE, rescan(mirrored(STONE)))).toBe("rejected facets mirror");
  });

  test.each([0.998, 1.002])("of a copy %f times the size, where the scanner is stated to be truer", (factor) => {
    expect(verdictOn(STONE, rescan(scaled(STONE, factor)), STATED)).toBe("rejected size");
  });

  test.each([0.995, 1.01, 2])("of a copy %f times the size, for its size alone", (factor) => {
    expect(verdictOn(STONE, rescan(scaled(STONE, factor)))).toBe("rejected size");
  });

  test("when one small facet was repolished by less than the band", () => {
    const star = facetsByArea(STONE)[56];
    expect(verdictOn(STONE, rescan(repolished(STONE, star, 0.01)))).toBe("rejected facets");
  });

  test.each([0.03, -0.03])("when a whole facet lies %f mm further in", (depthMm) => {
    expect(verdictOn(STONE, rescan(repolished(STONE, BEZEL, depthMm)), STATED)).toBe("rejected shape facets");
  });

  test("for a chip, even one whose points would fit in the budget", () => {
    expect(verdictOn(STONE, marked(0.25, -0.08), { maxDropped: 0.01 })).toBe("rejected chip");
  });

  test("when the policy's dent is shallower than the stone's", () => {
    expect(verdictOn(STONE, marked(0.5, -0.2), { dentMm: 0.06, dentRmsMm: 0.004 })).toBe("rejected chip");
  });

  test("when the table was repolished by less than the policy's deepest dent", () => {
    const points = rescan(repolished(STONE, TABLE, 0.02));
    expect(verdictOn(STONE, points, { dentMm: 0.05, dentRmsMm: 0.001 })).toBe("rejected facets");
  });

  test("of another cut", () => {
    expect(verdictOn(STONE, rescan(marquise()))).toBe("rejected shape facets");
  });

  test("of a sphere against a cube, though every facet's mean agrees", () => {
    const random = seededRandom(1);
    const sphere = edited(rescan(STONE), () => scale(randomDirection(random, 3), 2.4));
    expect(verdictOn(box(2, 2, 2), sphere)).toMatch(/^rejected shape/);
  });
});

describe("a scan is inconclusive", () => {
  test.each([
    ["the crown alone", ([, , z]: number[]) => z > 0.3],
    ["the pavilion alone", ([, , z]: number[]) => z < 0],
    ["one side", ([x]: number[]) => x > 0],
    ["the table alone", ([, , z]: number[]) => z > TABLE_MIDDLE[2] - 0.02],
    ["all but the table and the upper crown", ([, , z]: number[]) => z < TABLE_MIDDLE[2] - 0.3],
    ["all but a patch of 3%", (point: number[]) => norm(subtract(point, STONE.facets[BEZEL].middle)) > 0.9],
  ])("of %s", (_, isSeen) => {
    const points = edited(rescan(STONE, { count: 20_000 }), (point) => (isSeen(point) ? point : undefined));
    expect(verdictOn(STONE, points)).toBe("inconclusive coverage");
  });

  test("with too few points to judge coverage by", () => {
    expect(verdictOn(STONE, rescan(STONE, { count: 1000 }))).toBe("inconclusive sparse");
  });

  test("with too few points to see a twin through its noise", () => {
    expect(verdictOn(STONE, rescan(STONE, { count: 2000, noiseMm: 0.02 }), { noiseMm: 0.02 })).toBe(
      "inconclusive sparse",
    );
  });

  test("or rejected, but never accepted, when it is a thin and noisy scan of a twin", () => {
    const verdicts = [2, 3, 4, 5, 6, 7, 8, 9].map((seed) =>
      verdictOn(STONE, rescan(cutStone(seed), { count: 2000, noiseMm: 0.007, seed }), { noiseMm: 0.007 }),
    );
    expect(verdicts).toContain("inconclusive sparse");
    expect(verdicts).not.toContain("accepted");
  });

  test.each([0.004, 0.05])("with noise of %f mm where 0.002 was stated", (noiseMm) => {
    expect(verdictOn(STONE, rescan(STONE, { noiseMm }))).toBe("inconclusive noise");
  });

  test.each([30, 500])("with %i grains of dust where 10 may be dropped", (strayPoints) => {
    expect(verdictOn(STONE, rescan(STONE, { strayPoints }))).toBe("inconclusive strays");
  });

  test("with a lump of dirt on the stone", () => {
    expect(verdictOn(STONE, marked(0.7, 0.4))).toBe("inconclusive strays");
  });
});
