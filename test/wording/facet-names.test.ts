import { expect, test } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { emerald, princess } from "../../oracle/simulation/cuts.js";
import { roughStone } from "../../oracle/simulation/shapes.js";
import { surfaceOf } from "../../oracle/verdict/measure/surface.js";
import { nameFacets } from "../../oracle/wording/facet-names.js";
import { STONE } from "../verdict/cases.js";

function census(stone: Polytope): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const { name } of nameFacets(surfaceOf(stone))) {
    const kind = name.replace(/ ?facet \d+$/, "");
    counts[kind] = (counts[kind] ?? 0) + 1;
  }
  return counts;
}

test("a brilliant's facets get the brilliant's names", () => {
  expect(census(STONE)).toEqual({
    table: 1,
    star: 8,
    bezel: 8,
    "upper girdle": 16,
    girdle: 32,
    "lower girdle": 16,
    "pavilion main": 8,
  });
});

test.each([
  ["a princess", princess()],
  ["an emerald", emerald()],
])("%s cut has its table on top and its pavilion below", (_, stone) => {
  const { planes } = surfaceOf(stone);
  const names = nameFacets(surfaceOf(stone));
  const heights = (part: string) =>
    planes.filter((_, facet) => names[facet].part === part).map(({ normal }) => normal[2]);
  expect(heights("table")).toEqual([expect.closeTo(1)]);
  expect(heights("pavilion").length).toBeGreaterThan(3);
  expect(Math.max(...heights("pavilion"))).toBeLessThan(0);
});

test("a rough stone's facets are only numbered", () => {
  expect(Object.keys(census(roughStone(seededRandom(1))))).toEqual([""]);
});
