import { InputError } from "../errors.js";
import type { PointSet } from "../geometry/types.js";
import { allocate, byteLength, checkCount, type Format, HEADER_BYTES, readCount } from "./bytes.js";
import { sortDistinct } from "./sort-points.js";
import { NM_PER_MM } from "./units.js";

/** A metre. With it, coordinates fit 32 bits and their sums are exact in double precision. */
const MAX_SPAN_NM = 1_000_000_000;
/** If more of the points than this lie outside the span, they are not phantoms: the scan is too large. */
const MAX_FAR_SHARE = 0.05;
const AXES = [0, 1, 2];

export const SCAN_FORMAT: Format = {
  name: "scan",
  magic: "FPSC",
  version: 1,
  records: "distinct points",
  recordBytes: 12,
  minRecords: 4,
  maxRecords: 10_000_000,
};

export const MAX_SCAN_BYTES = byteLength(SCAN_FORMAT, SCAN_FORMAT.maxRecords);

/** Distinct points in whole nanometres about their mean, sorted by x, then y, then z. */
export interface CanonicalScan {
  readonly bytes: Uint8Array;
  readonly count: number;
  /** Three coordinates a point. */
  readonly nanometres: Int32Array;
}

/**
 * The one form of a set of points in millimetres, whatever their order and however often each is listed.
 * `centreMm` is where the canonical origin lies in the given coordinates.
 */
export function canonicalScan(points: PointSet): CanonicalScan & { readonly centreMm: Float64Array } {
  if (points.dimension !== 3) {
    throw new InputError(`A scan of a stone has 3 coordinates a point, and this one has ${points.dimension}.`);
  }
  if (points.coordinates.length === 0) throw new InputError("The scan has no points.");
  const rounded = new Int32Array(points.coordinates.length);
  const originNm = AXES.map((axis) => roundAxis(points.coordinates, axis, rounded));
  const nanometres = sortDistinct(rounded);
  const count = nanometres.length / 3;
  checkCount(SCAN_FORMAT, count);
  const centreNm = AXES.map((axis) => meanOf(nanometres, axis));
  for (let at = 0; at < nanometres.length; at++) nanometres[at] -= centreNm[at % 3];
  const centreMm = Float64Array.from(AXES, (axis) => (originNm[axis] + centreNm[axis]) / NM_PER_MM);
  return { bytes: encode(nanometres), count, nanometres, centreMm };
}

/** Accepts exactly the bytes that `canonicalScan` can give. */
export function decodeScan(bytes: Uint8Array): CanonicalScan {
  const count = readCount(SCAN_FORMAT, bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  const nanometres = new Int32Array(3 * count);
  for (let at = 0; at < nanometres.length; at++) nanometres[at] = view.getInt32(4 * at);
  checkAscending(nanometres);
  for (const axis of AXES) {
    const [least, greatest] = rangeOf(nanometres, axis);
    if (greatest - least > MAX_SPAN_NM) throw new InputError("The scan is not canonical: it is over a metre across.");
    if (meanOf(nanometres, axis) !== 0) throw new InputError("The scan is not canonical: its mean is not the origin.");
  }
  return { bytes, count, nanometres };
}

/** The points in millimetres, in the canonical order. */
export function pointsOf(scan: CanonicalScan): PointSet {
  const coordinates = new Float64Array(scan.nanometres.length);
  for (let at = 0; at < coordinates.length; at++) coordinates[at] = scan.nanometres[at] / NM_PER_MM;
  return { dimension: 3, coordinates };
}

/**
 * Writes one axis in nanometres about an origin, which it returns.
 * A phantom point far from the stone is pulled in to half a metre, where it is as plainly a phantom as before.
 */
function roundAxis(coordinatesMm: Float64Array, axis: number, rounded: Int32Array): number {
  const [least, greatest] = rangeOf(coordinatesMm, axis).map(toNm);
  if (Number.isNaN(least)) throw new InputError("The scan has a coordinate that is not a number.");
  const originNm = greatest - least <= MAX_SPAN_NM ? Math.floor((least + greatest) / 2) : medianNm(coordinatesMm, axis);
  let far = 0;
  for (let at = axis; at < rounded.length; at += 3) {
    const nm = toNm(coordinatesMm[at]) - originNm;
    rounded[at] = Math.max(-MAX_SPAN_NM / 2, Math.min(nm, MAX_SPAN_NM / 2));
    if (rounded[at] !== nm) far++;
  }
  if (far > (MAX_FAR_SHARE * rounded.length) / 3) {
    const spanMm = ((greatest - least) / NM_PER_MM).toPrecision(4);
    throw new InputError(`The scan is ${spanMm} mm across, too large for a stone. Give its units with --units.`);
  }
  return originNm;
}

function toNm(mm: number): number {
  return Math.round(mm * NM_PER_MM);
}

/** Of the distinct values, so that listing a point twice changes nothing. */
function medianNm(coordinatesMm: Float64Array, axis: number): number {
  const sorted = new Float64Array(coordinatesMm.length / 3).map((_, i) => toNm(coordinatesMm[3 * i + axis])).sort();
  const distinct = sorted.filter((value, i) => value !== sorted[i - 1]);
  return distinct[distinct.length >> 1];
}

function rangeOf(coordinates: Float64Array | Int32Array, axis: number): number[] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let at = axis; at < coordinates.length; at += 3) {
    least = Math.min(least, coordinates[at]);
    greatest = Math.max(greatest, coordinates[at]);
  }
  return [least, greatest];
}

/** Rounded down. Summed about the middle of the range, ten million terms stay below 2^53. */
function meanOf(nanometres: Int32Array, axis: number): number {
  const [least, greatest] = rangeOf(nanometres, axis);
  const middle = Math.floor((least + greatest) / 2);
  let sum = 0;
  for (let at = axis; at < nanometres.length; at += 3) sum += nanometres[at] - middle;
  return middle + Math.floor(sum / (nanometres.length / 3));
}

function encode(nanometres: Int32Array): Uint8Array {
  const bytes = allocate(SCAN_FORMAT, nanometres.length / 3);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  for (let at = 0; at < nanometres.length; at++) view.setInt32(4 * at, nanometres[at]);
  return bytes;
}

function checkAscending(nm: Int32Array): void {
  for (let at = 3; at < nm.length; at += 3) {
    const step = nm[at] - nm[at - 3] || nm[at + 1] - nm[at - 2] || nm[at + 2] - nm[at - 1];
    if (step <= 0) {
      const fault = step === 0 ? "repeats the one before" : "is out of order";
      throw new InputError(`The scan is not canonical: point ${at / 3} ${fault}.`);
    }
  }
}
