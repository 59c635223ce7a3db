import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../oracle/errors.js";
import { canonicalReference, decodeReference, referenceHash, weightUgOf } from "../../oracle/evidence/reference.js";
import { readReference } from "../../oracle/formats/read.js";
import { polytopeFromHalfspaces } from "../../oracle/geometry/polytope.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { dot, rowAt } from "../../oracle/geometry/vector.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { manyFacetedBrilliant, marquise, princess } from "../../oracle/simulation/cuts.js";
import { box } from "../../oracle/simulation/shapes.js";

const STONES = "../shared/data/stones";
const U = 1e9;
/** A cube of side 2 mm. */
const CUBE = [
  [-U, 0, 0],
  [0, -U, 0],
  [0, 0, -U],
  [0, 0, U],
  [0, U, 0],
  [U, 0, 0],
];

function bytesOf(rows: number[][], version = 1): Buffer {
  const bytes = Buffer.alloc(12 + 18 * rows.length);
  bytes.write("FPRF");
  bytes.writeUInt32BE(version, 4);
  bytes.writeUInt32BE(rows.length, 8);
  for (const [at, entry] of rows.flat().entries()) bytes.writeIntBE(entry, 12 + 6 * at, 6);
  return bytes;
}

function solidOf(rows: number[][], offsets = rows.map(() => U)): Polytope {
  return polytopeFromHalfspaces({
    dimension: 3,
    normals: Float64Array.from(rows.flat()),
    offsets: Float64Array.from(offsets),
  });
}

function expectRoundTrip(stone: Polytope): void {
  const reference = canonicalReference(stone);
  expect(decodeReference(reference.bytes)).toEqual(reference);
  const { facets, volume } = reference.polytope;
  expect(facets).toHaveLength(reference.rows.length / 3);
  for (const [i, { middle }] of facets.entries())
    expect(dot(rowAt(reference.rows, i, 3), middle) / U).toBeCloseTo(1, 8);
  expect(volume / stone.volume).toBeCloseTo(1, 5);
}

describe("a canonical reference", () => {
  it("has a header, then sorted rows of big-endian 48-bit integers", () => {
    expect(canonicalReference(box(1, 1, 1)).bytes).toEqual(bytesOf(CUBE));
  });

  it("is the same whatever the order of the facets and the place of the stone", () => {
    const moved = solidOf(CUBE.toReversed(), [8 * U, U, U, U, U, -6 * U]);
    expect(referenceHash(canonicalReference(moved))).toBe(referenceHash({ bytes: bytesOf(CUBE) }));
  });

  it("gives a weight by the density of diamond", () => {
    expect(weightUgOf(canonicalReference(box(1, 1, 1)))).toBe(8 * 3515);
  });

  it("comes back from its bytes with facet i on row i, at any size that a stone can have", () => {
    for (const stone of [manyFacetedBrilliant(), marquise(), princess()]) {
      for (const factor of [0.01, 1, 50]) expectRoundTrip(scaled(stone, factor));
    }
  });

  it.skipIf(!existsSync(STONES))("does so for real scanner models", async () => {
    for (const name of readdirSync(STONES)) expectRoundTrip(await readReference(`${STONES}/${name}`));
  });

  it("leaves out a sliver that rounding pushes off the solid", () => {
    const large = CUBE.map((row) => row.map((entry) => entry / 100));
    const bevelled = solidOf([...large, [U / 200 + 0.4, U / 200 + 0.4, 0]]);
    expect(bevelled.facets).toHaveLength(7);
    expect(canonicalReference(bevelled).bytes).toEqual(bytesOf(large));
  });

  it.each([
    ["a polygon", box(1, 1), /3 dimensions/],
    ["metres taken for millimetres", box(0.003, 0.003, 0.0009), /--units/],
    ["micrometres taken for millimetres", box(3000, 3000, 2000), /--units/],
  ])("is refused for %s", (_, polytope, message) => {
    expect(() => canonicalReference(polytope)).toThrow(message);
  });
});

describe("decoding a reference", () => {
  it.each([
    ["a scan", Buffer.from("FPSC00000000"), /FPRF header/],
    ["a newer version", bytesOf(CUBE, 3), /version 3.*Upgrade/],
    ["a missing byte", bytesOf(CUBE).subarray(0, -1), /has 119 bytes/],
    ["more facets than a refutation can carry", bytesOf(Array(4097).fill([U, 0, 0])), /4097 facets/],
    ["rows out of order", bytesOf(CUBE.toReversed()), /row 1 is repeated or out of order/],
    ["a repeated row", bytesOf([...CUBE, CUBE[5]]), /row 6 is repeated/],
    ["a zero row", bytesOf(CUBE.toSpliced(3, 0, [0, 0, 0])), /outside the range/],
    ["a redundant row", bytesOf(CUBE.toSpliced(5, 0, [U / 2, 0, 0])), /not a facet/],
    ["an open side", bytesOf(CUBE.slice(1)), InputError],
    ["a flat solid", bytesOf(CUBE.with(0, [-1e14, 0, 0]).with(5, [1e14, 0, 0])), /outside the range/],
    ["an origin off the centroid", bytesOf(CUBE.with(5, [1.01 * U, 0, 0])), /not its centroid/],
  ])("refuses %s", (_, bytes, error) => {
    expect(() => decodeReference(bytes)).toThrow(error);
  });

  it("gives, for any altered byte, a clear error or a solid with a facet for each row", () => {
    const { bytes: valid, rows } = canonicalReference(princess());
    const property = fc.property(fc.nat(valid.length - 1), fc.nat(255), (at, value) => {
      try {
        return decodeReference(Buffer.from(valid).fill(value, at, at + 1)).polytope.facets.length === rows.length / 3;
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
