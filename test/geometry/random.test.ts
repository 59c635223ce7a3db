import { describe, expect, it } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";

const draw = (count: number, next: () => number) => Array.from({ length: count }, next);
const average = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

describe("the seeded generator", () => {
  it("repeats for one seed, and differs between seeds", () => {
    const start = (seed: number) => draw(4, seededRandom(seed).normal).join();
    expect(start(7)).toBe(start(7));
    expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 + 1].map(start)).size).toBe(5);
  });

  it("draws each integer about equally often", () => {
    const random = seededRandom(1);
    const rolls = draw(60_000, () => random.integer(6));
    for (let face = 0; face < 6; face++) {
      expect(Math.abs(rolls.filter((roll) => roll === face).length - 10_000)).toBeLessThan(400);
    }
  });

  it("draws normals with the Gaussian's moments and tails", () => {
    const values = draw(200_000, seededRandom(1).normal);
    expect(Math.abs(average(values))).toBeLessThan(0.01);
    expect(Math.abs(average(values.map((value) => value ** 2)) - 1)).toBeLessThan(0.015);
    expect(Math.abs(average(values.map((value) => Number(Math.abs(value) > 3))) - 0.0027)).toBeLessThan(0.0005);
  });
});
