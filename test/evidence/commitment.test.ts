import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { pointCountOf, provePoint, scanCommitment } from "../../oracle/evidence/commitment.js";
import { canonicalScan } from "../../oracle/evidence/scan.js";
import { pointSetOf } from "../../oracle/geometry/points.js";

const sha256 = (...parts: Uint8Array[]) => createHash("sha256").update(Buffer.concat(parts)).digest();
const hex = (bytes: Uint8Array) => `0x${Buffer.from(bytes).toString("hex")}`;
const scanOf = (count: number) =>
  canonicalScan(pointSetOf(Array.from({ length: count }, (_, i) => [i / 100, i % 7, i % 3])));

/** The tree as docs/protocol.md gives it, built from the top down: the left part is the largest power of two. */
function rootOf(points: Uint8Array): Buffer {
  if (points.length <= 768) return sha256(Buffer.of(0), points);
  let left = 768;
  while (2 * left < points.length) left *= 2;
  return sha256(Buffer.of(1), rootOf(points.subarray(0, left)), rootOf(points.subarray(left)));
}

describe("a scan's commitment", () => {
  it.each([4, 63, 64, 65, 128, 129, 320, 321, 448, 1025])(
    "of %i points is the documented tree's, and the count",
    (count) => {
      const scan = scanOf(count);
      const hash = sha256(scan.bytes.subarray(0, 12), rootOf(scan.bytes.subarray(12)));
      expect(scanCommitment(scan)).toBe(hex(hash.subarray(0, 28)) + count.toString(16).padStart(8, "0"));
      expect(pointCountOf(scanCommitment(scan))).toBe(count);
    },
  );

  it("proves a point by its leaf, with no sibling for a level where the leaf is alone", () => {
    const scan = scanOf(257);
    const points = scan.bytes.subarray(12);
    expect(provePoint(scan, 256)).toEqual({
      index: 256,
      leaf: hex(points.subarray(4 * 768)),
      siblings: [hex(rootOf(points.subarray(0, 4 * 768)))],
    });
    expect(provePoint(scan, 0).siblings).toHaveLength(3);
  });
});
