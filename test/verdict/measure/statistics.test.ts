import { expect, test } from "vitest";
import {
  normalLimit,
  quantile,
  robustSpread,
  squareSumFloor,
  squareSumLimit,
} from "../../../oracle/verdict/measure/statistics.js";

/** P(|Z| > z), by the midpoint rule. */
function twoSidedTail(z: number): number {
  const step = 1e-4;
  let area = 0;
  for (let x = z + step / 2; x < z + 5; x += step) area += Math.exp((-x * x) / 2) * step;
  return area * Math.sqrt(2 / Math.PI);
}

/** P(χ²(k) > x) for even k, which is a Poisson sum. */
function chiSquareTail(k: number, x: number): number {
  let term = Math.exp(-x / 2);
  let chance = 0;
  for (let i = 0; i < k / 2; term *= x / 2 / ++i) chance += term;
  return chance;
}

test.each([1, 300, 20_000, 10_000_000])(
  "%i normal errors pass their limit under once in a million, and not far under",
  (count) => {
    const chance = count * twoSidedTail(normalLimit(count));
    expect(chance).toBeLessThan(1e-6);
    expect(chance).toBeGreaterThan(4e-7);
  },
);

test.each([2, 6, 58, 200])("a sum of %i squares passes its limit under once in a million", (count) => {
  const chance = chiSquareTail(count, squareSumLimit(new Array(count).fill(0.5)) / 0.5);
  expect(chance).toBeLessThan(1e-6);
  expect(chance).toBeGreaterThan(1e-9);
});

test.each([20, 58, 200])("a sum of %i squares falls below its floor under once in 100,000", (count) => {
  const chance = 1 - chiSquareTail(count, squareSumFloor(new Array(count).fill(4)) / 4);
  expect(chance).toBeLessThan(1e-5);
  expect(chance).toBeGreaterThan(1e-7);
});

test("quantiles sort by value, and a wild error does not move the spread", () => {
  expect(quantile([10, 9, 100, 1, 2], 0.5)).toBe(9);
  expect(robustSpread([-1, 1, 1, -1, 1e9])).toBeCloseTo(1.4826);
});
