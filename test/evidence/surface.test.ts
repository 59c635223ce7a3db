import { describe, expect, it } from "vitest";
import { hexOf, sha256 } from "../../oracle/evidence/bytes.js";
import { proveTriangle } from "../../oracle/evidence/commitment.js";
import { canonicalReference, decodeReference, referenceHash, weightUgOf } from "../../oracle/evidence/reference.js";
import { canonicalSurface, decodeSurface } from "../../oracle/evidence/surface.js";
import { meshVolume } from "../../oracle/geometry/closed-mesh.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { addScaled, scale } from "../../oracle/geometry/vector.js";
import { hollowRough, mapMesh } from "../../oracle/simulation/rough.js";
import { checkedReference } from "../../oracle/store/evidence.js";

const ROUGH = mapMesh(hollowRough(seededRandom(1), { triangles: 200 }), (vertex) => addScaled(vertex, 1, [40, 0, -7]));
const HULL = polytopeFromPoints({ dimension: 3, coordinates: ROUGH.vertices });
const REFERENCE = canonicalReference(HULL, ROUGH);
const SURFACE = canonicalSurface(ROUGH, HULL.centroid);

describe("the reference of a hollow stone", () => {
  it("has the rows of its hull and a commitment as its head, which its hash is of", () => {
    const { bytes } = canonicalReference(HULL);
    expect(hexOf(REFERENCE.head.subarray(0, 8))).toBe("0x4650524600000002");
    expect(hexOf(REFERENCE.head.subarray(8, -32))).toBe(hexOf(bytes.subarray(8)));
    expect(referenceHash(REFERENCE)).toBe(hexOf(sha256(REFERENCE.head)));
    expect(hexOf(REFERENCE.bytes.subarray(REFERENCE.head.length))).toBe(hexOf(SURFACE.bytes));
  });

  it("weighs what the stone does, and not its hull", () => {
    expect(weightUgOf(REFERENCE) / (3515 * meshVolume(ROUGH))).toBeCloseTo(1, 5);
    expect(weightUgOf(REFERENCE)).toBeLessThan(0.97 * weightUgOf(canonicalReference(HULL)));
  });

  it("is the same for loose triangles in another order", () => {
    const corners = [...ROUGH.triangles.keys()].map((at) => ROUGH.triangles[(at + 30) % ROUGH.triangles.length]);
    const turned = corners.map((_, at) => corners[at - (at % 3) + ((at + 1) % 3)]);
    const vertices = Float64Array.from(
      turned.flatMap((vertex) => [...ROUGH.vertices.slice(3 * vertex, 3 * vertex + 3)]),
    );
    const loose = { vertices, triangles: Uint32Array.from(turned.keys()) };
    expect(referenceHash(canonicalReference(HULL, loose))).toBe(referenceHash(REFERENCE));
  });

  it("comes back whole from its bytes", () => {
    expect(decodeReference(REFERENCE.bytes)).toEqual(REFERENCE);
  });

  it.each([
    ["changed", REFERENCE.bytes.map((byte, at) => (at === REFERENCE.bytes.length - 1 ? byte ^ 1 : byte))],
    ["cut off", REFERENCE.head],
  ])("is altered evidence when its surface is %s, though its hash is the same", (_, bytes) => {
    const record = { referenceCid: "cid", referenceHash: referenceHash(REFERENCE) };
    expect(referenceHash({ bytes })).toBe(record.referenceHash);
    expect(() => checkedReference(bytes, record)).toThrow(/other bytes than the registered/);
    expect(() => decodeReference(bytes)).toThrow(/another surface/);
  });

  it.each([0, 17, 199])("proves triangle %i by a path to the commitment in its head", (index) => {
    const proof = proveTriangle(SURFACE, index);
    const bytesOf = (hex: string) => Buffer.from(hex.slice(2), "hex");
    const siblings = proof.siblings.map(bytesOf);
    let node = sha256(Buffer.concat([Buffer.of(0), bytesOf(proof.leaf)]));
    for (let position = index >> 4, last = 199 >> 4; last > 0; position >>= 1, last >>= 1) {
      if ((position ^ 1) > last) continue;
      const pair = [node, ...siblings.splice(0, 1)];
      node = sha256(Buffer.concat([Buffer.of(1), ...(position % 2 === 0 ? pair : pair.reverse())]));
    }
    const hash = sha256(Buffer.concat([SURFACE.bytes.subarray(0, 12), node]));
    expect(hexOf(REFERENCE.head.subarray(-32))).toBe(`${hexOf(hash.subarray(0, 28))}000000c8`);
    expect(bytesOf(proof.leaf).readInt32BE(36 * (index % 16))).toBe(
      SURFACE.nanometres[3 * SURFACE.triangles[3 * index]],
    );
  });

  it.each([
    ["is open", { ...ROUGH, triangles: ROUGH.triangles.subarray(3) }, /not closed/],
    ["is wound inward", { ...ROUGH, triangles: ROUGH.triangles.toReversed() }, /wound inward/],
    ["leaves its hull", mapMesh(ROUGH, (vertex) => scale(vertex, 1.001)), /does not hold/],
  ])("refuses a surface that %s", (_, mesh, message) => {
    expect(() => canonicalReference(HULL, mesh)).toThrow(message);
  });

  it("refuses a surface whose triangles are out of order", () => {
    const { bytes } = SURFACE;
    const swapped = Buffer.concat([bytes.subarray(0, 12), bytes.subarray(48), bytes.subarray(12, 48)]);
    expect(() => decodeSurface(swapped)).toThrow(/not canonical/);
  });
});
