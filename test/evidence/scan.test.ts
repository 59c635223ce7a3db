import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../oracle/errors.js";
import { canonicalScan, decodeScan, pointsOf } from "../../oracle/evidence/scan.js";
import { pointSetOf } from "../../oracle/geometry/points.js";

const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const scanOf = (points: number[][]) => canonicalScan(pointSetOf(points));
const hex = (points: number[][]) => Buffer.from(scanOf(points).bytes).toString("hex");

/** Few values on each axis, so that ties and repeats are common. */
const coordinateNm = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer({ min: -5e8, max: 5e8 }));
const cloudsNm = fc
  .array(fc.tuple(coordinateNm, coordinateNm, coordinateNm), { maxLength: 200, size: "max" })
  .map((points) => [...points, ...CORNERS]);
const clouds = cloudsNm.map((points) => points.map((point) => point.map((nm) => nm / 1e6)));

describe("a canonical scan", () => {
  it("has a header, then big-endian nanometres about the mean, sorted", () => {
    const words = ["46505343", "00000001", "00000004"];
    const [low, high] = ["fffc2f70", "000b71b0"];
    expect(hex(CORNERS)).toBe([...words, low, low, low, low, low, high, low, high, low, high, low, low].join(""));
    expect([...scanOf(CORNERS).centreMm]).toEqual([0.25, 0.25, 0.25]);
  });

  it("holds each given point once, in order", () => {
    const property = fc.property(cloudsNm, (points) => {
      const { nanometres, centreMm } = scanOf(points.map((point) => point.map((nm) => nm / 1e6)));
      const distinct = [...new Map(points.map((point) => [point.join(), point])).values()];
      const sorted = distinct.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
      expect([...nanometres].map((nm, at) => nm + Math.round(centreMm[at % 3] * 1e6))).toEqual(sorted.flat());
    });
    fc.assert(property, { seed: 1 });
  });

  it("sorts a raster, whose points share one or two coordinates by the hundred", () => {
    const raster = Array.from({ length: 6000 }, (_, at) => [at % 3, (at % 7) * 300, ((at * 7919) % 1000) - 500]);
    const { bytes, count } = scanOf(raster.map((point) => point.map((um) => um / 1000)));
    expect(count).toBe(new Set(raster.map(String)).size);
    expect(decodeScan(bytes).count).toBe(count);
  });

  it("is the same whatever the order, the repeats and the place of the points", () => {
    const property = fc.property(clouds, (points) => {
      const moved = points.map(([x, y, z]) => [x + 1e7, y - 3, z]);
      expect(hex([...moved.toReversed(), ...moved.slice(0, 3)])).toBe(hex(points));
    });
    fc.assert(property, { seed: 2 });
  });

  it("comes back from its bytes and from its points", () => {
    const property = fc.property(clouds, (points) => {
      const scan = scanOf(points);
      const unaligned = Buffer.concat([Buffer.of(0), scan.bytes]).subarray(1);
      expect(decodeScan(unaligned).nanometres).toEqual(scan.nanometres);
      expect(canonicalScan(pointsOf(scan)).nanometres).toEqual(scan.nanometres);
    });
    fc.assert(property, { seed: 3, numRuns: 30 });
  });

  it("pulls in a phantom point from any distance, and leaves the stone as it was", () => {
    const stone = Array.from({ length: 100 }, (_, i) => [i / 100, (i % 7) / 7, (i % 3) / 3]);
    for (const far of [1e4, 1e30, Infinity]) {
      const { nanometres, bytes } = scanOf([...stone, [far, 0, 0]]);
      expect([nanometres[297] - nanometres[0], nanometres[300] - nanometres[0]]).toEqual([990_000, 500_500_000]);
      expect(decodeScan(bytes).count).toBe(101);
    }
  });

  it.each([
    ["no points", { dimension: 3, coordinates: new Float64Array() }, /no points/],
    ["points in the plane", pointSetOf([[0, 1]]), /3 coordinates/],
    ["three distinct points", pointSetOf([...CORNERS.slice(1), [1, 0, 1e-8]]), /3 distinct points/],
    ["a NaN", pointSetOf([...CORNERS, [0, Number.NaN, 0]]), /not a number/],
    ["micrometres taken for millimetres", pointSetOf(CORNERS.map((point) => point.map((mm) => mm * 6500))), /--units/],
  ])("is refused for %s", (_, points, message) => {
    expect(() => canonicalScan(points)).toThrow(message);
  });
});

describe("decoding a scan", () => {
  const valid = Buffer.from(scanOf(CORNERS).bytes);
  const altered = (changes: Record<number, number>) => {
    const bytes = Buffer.from(valid);
    for (const [word, value] of Object.entries(changes)) bytes.writeInt32BE(value, 4 * Number(word));
    return bytes;
  };

  it.each([
    ["no bytes", Buffer.alloc(0), /FPSC header/],
    ["another format", altered({ 0: 0x46505246 }), /FPSC header/],
    ["a newer version", altered({ 1: 2 }), /version 2.*Upgrade/],
    ["a huge count", altered({ 2: -1 }), /4294967295 distinct points/],
    ["a missing byte", valid.subarray(0, -1), /has 59 bytes/],
    ["a trailing byte", Buffer.concat([valid, Buffer.of(0)]), /has 61 bytes/],
    ["a repeated point", altered({ 8: -250_000 }), /point 1 repeats/],
    ["points out of order", altered({ 5: 750_000, 8: -250_000 }), /point 1 is out of order/],
    ["a mean off the origin", altered({ 12: 750_004 }), /mean is not the origin/],
    ["a span over a metre", altered({ 3: -6e8, 12: 6e8 + 500_000 }), /over a metre/],
  ])("refuses %s", (_, bytes, message) => {
    expect(() => decodeScan(bytes)).toThrow(message);
  });

  it("gives, for any altered byte, a clear error or a scan whose canonical form is those bytes", () => {
    const property = fc.property(fc.nat(valid.length - 1), fc.nat(255), (at, value) => {
      const bytes = Buffer.from(valid).fill(value, at, at + 1);
      let scan: ReturnType<typeof decodeScan>;
      try {
        scan = decodeScan(bytes);
      } catch (error) {
        return error instanceof InputError;
      }
      return bytes.equals(canonicalScan(pointsOf(scan)).bytes);
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });
});
