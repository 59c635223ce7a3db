import { describe, expect, it } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";
import { dot } from "../../oracle/geometry/vector.js";
import { Matrix } from "../../oracle/kernel/matrix.js";

const random = seededRandom(1);
const drawn = (length) => Array.from({ length }, () => random.uniform(-1, 1));
const drawnRows = (count, length) => Array.from({ length: count }, () => drawn(length));

describe.each([1, 7, 32])("a matrix of %i columns gives the bits of plain sums", (columns) => {
  const rows = drawnRows(50, columns);
  const matrix = Matrix.of(rows, columns);

  it("times a small matrix", () => {
    const other = drawnRows(5, columns);
    const expected = rows.flatMap((row) => other.map((each) => dot(row, each)));
    expect([...matrix.timesTransposed(Matrix.of(other, columns)).values]).toEqual(expected);
  });

  it("times a vector, and row by row", () => {
    const vector = drawn(columns);
    expect([...matrix.dots(vector)]).toEqual(rows.map((row) => dot(row, vector)));
    expect([...matrix.dots(matrix)]).toEqual(rows.map((row) => dot(row, row)));
  });

  it("times itself with weights", () => {
    const weights = drawn(rows.length);
    const entry = (i, j) => rows.reduce((sum, row, at) => sum + weights[at] * row[i] * row[j], 0);
    const expected = rows[0].flatMap((_, i) => rows[0].map((_, j) => entry(i, j)));
    expect([...matrix.gram(weights).values]).toEqual(expected);
  });
});
