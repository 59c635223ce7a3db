import { expect, test } from "vitest";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { norm, rowAt, subtract } from "../../../oracle/geometry/vector.js";
import { Neighbours } from "../../../oracle/verdict/measure/neighbours.js";

test("the grid finds exactly the included points that a plain search finds", () => {
  const random = seededRandom(1);
  const coordinates = Float64Array.from({ length: 1500 }, () => random.uniform(-1, 1));
  const even = Array.from({ length: 250 }, (_, half) => 2 * half);
  const neighbours = new Neighbours(coordinates, 0.3, (index) => index % 2 === 0);
  for (let probe = 0; probe < 100; probe++) {
    const place = rowAt(coordinates, probe, 3);
    const expected = even.filter((index) => norm(subtract(rowAt(coordinates, index, 3), place)) <= 0.3);
    expect(neighbours.around(place, 500).sort((a, b) => a - b)).toEqual(expected);
  }
});
