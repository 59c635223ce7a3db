import { describe, expect, it } from "vitest";
import { measurementsText, proportionsOf } from "../../oracle/explorer/proportions.js";
import { referenceScene } from "../../oracle/explorer/scene.js";
import { emerald, marquise, ovalBrilliant, princess, roundBrilliant } from "../../oracle/simulation/cuts.js";

/** A slab 2 mm deep with this outline, turned by an odd angle about the outline's centroid. */
function slab(outline: number[][]) {
  const crosses = outline.map(([x, y], at) => x * outline.at(at - 1)[1] - y * outline.at(at - 1)[0]);
  const area = crosses.reduce((a, b) => a + b);
  const [cx, cy] = [0, 1].map(
    (axis) =>
      crosses.reduce((sum, cross, at) => sum + cross * (outline[at][axis] + outline.at(at - 1)[axis]), 0) / (3 * area),
  );
  const turned = outline.map(([x, y]) => [0.8 * (x - cx) - 0.6 * (y - cy), 0.6 * (x - cx) + 0.8 * (y - cy)]);
  return { hasTable: true, facets: [-1, 1].map((z) => ({ corners: turned.map((point) => [...point, z]) })) };
}

const curve = (at: (cos: number, sin: number) => number[]) =>
  Array.from({ length: 128 }, (_, step) => at(Math.cos((step * Math.PI) / 64), Math.sin((step * Math.PI) / 64)));
const mirrored = (...points: number[][]) => [...points, ...points.map(([x, y]) => [-x, -y])];
const swell = (value: number) => Math.sign(value) * Math.abs(value) ** 0.7;

describe("a stone's proportions", () => {
  it.each([
    ["Round", "6.10 × 6.00", curve((cos, sin) => [3.05 * cos, 3 * sin])],
    ["Oval", "8.00 × 6.00", curve((cos, sin) => [4 * cos, 3 * sin])],
    ["Marquise", "10.00 × 5.00", curve((cos, sin) => [5 * cos, 2.5 * sin * Math.abs(sin)])],
    ["Cushion", "7.00 × 6.00", curve((cos, sin) => [3.5 * swell(cos), 3 * swell(sin)])],
    ["Square", "6.00 × 6.00", mirrored([3, -3], [3, 3])],
    ["Cut-cornered rectangular", "8.00 × 6.00", mirrored([4, -2], [4, 2], [3, 3], [-3, 3])],
  ])("are those of a %s outline, however it is turned", (shape, sizes, outline) => {
    const proportions = proportionsOf(slab(outline));
    expect([proportions.shape, measurementsText(proportions)]).toEqual([shape, `${sizes} × 2.00 mm`]);
  });

  it.each([
    [roundBrilliant(), "Round", 6.5],
    [ovalBrilliant(), "Oval", 8],
    [marquise(), "Marquise", 10],
    [princess(), "Square", 5.5],
    [emerald(), "Cut-cornered rectangular", 7],
  ])("are found in a simulated cut (%#)", (stone, shape, lengthMm) => {
    const proportions = proportionsOf(referenceScene(stone));
    expect([proportions.shape, Math.round(2 * proportions.lengthMm) / 2]).toEqual([shape, lengthMm]);
  });

  it("tell a pear by its one point, and give a rough no shape's name", () => {
    const pear = slab(curve((cos, sin) => [4.5 * cos, 3 * sin * (cos > 0 ? 1 - 0.7 * cos * cos : 1)]));
    expect(proportionsOf(pear).shape).toBe("Pear");
    expect(proportionsOf({ ...pear, hasTable: false }).shape).toContain("rough");
  });
});
