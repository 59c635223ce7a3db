import { InputError } from "../errors.js";
import type { PointSet } from "../geometry/types.js";
import { boundsInSpace } from "../kernel/bounds.js";
import { BATCH, Kernel } from "../kernel/kernel.js";
import { allocate, byteLength, checkCount, type Format, HEADER_BYTES, readCount } from "./bytes.js";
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
  const { nanometres, centreMm } = centredNanometres(points.coordinates);
  let bytes: Uint8Array | undefined;
  return {
    // A check with no chain never asks for them.
    get bytes() {
      bytes ??= encode(nanometres);
      return bytes;
    },
    count: nanometres.length / 3,
    nanometres,
    centreMm,
  };
}

/** Accepts exactly the bytes that `canonicalScan` can give. */
export function decodeScan(bytes: Uint8Array): CanonicalScan {
  const count = readCount(SCAN_FORMAT, bytes);
  const nanometres = new Int32Array(3 * count);
  Buffer.from(nanometres.buffer).fill(bytes.subarray(HEADER_BYTES)).swap32();
  checkAscending(nanometres);
  for (const axis of AXES) {
    const [least, greatest] = rangeOf(nanometres, axis);
    if (greatest - least > MAX_SPAN_NM) throw new InputError("The scan is not canonical: it is over a metre across.");
    if (meanOf(nanometres, axis) !== 0) throw new InputError("The scan is not canonical: its mean is not the origin.");
  }
  return { bytes, count, nanometres };
}

/** The points in millimetres, in the canonical order. */
export function pointsOf({ nanometres }: CanonicalScan): PointSet {
  const coordinates = new Float64Array(nanometres.length);
  Kernel.bare((kernel) => {
    const [wholes, batch] = [kernel.ints(3 * BATCH), kernel.room(3 * BATCH)];
    for (let start = 0; start < nanometres.length; start += batch.length) {
      const part = nanometres.subarray(start, start + batch.length);
      wholes.set(part);
      kernel.run.divide(wholes.byteOffset, part.length, NM_PER_MM, batch.byteOffset);
      coordinates.set(batch.subarray(0, part.length), start);
    }
  });
  return { dimension: 3, coordinates };
}

/** A phantom point far from the stone is pulled in to half a metre, where it is as plainly a phantom as before. */
function centredNanometres(coordinatesMm: Float64Array): { nanometres: Int32Array; centreMm: Float64Array } {
  const given = coordinatesMm.length / 3;
  const { min, max } = boundsInSpace(coordinatesMm);
  const originNm = AXES.map((axis) => {
    const [least, greatest] = [toNm(min[axis]), toNm(max[axis])];
    if (Number.isNaN(least)) throw new InputError("The scan has a coordinate that is not a number.");
    return greatest - least <= MAX_SPAN_NM ? Math.floor((least + greatest) / 2) : medianNm(coordinatesMm, axis);
  });
  return Kernel.bare((kernel) => {
    const { roundAxis, sortDistinct, centreAxis } = kernel.run;
    const [batch, rounded] = [kernel.room(3 * BATCH), kernel.ints(3 * given)];
    const far = [0, 0, 0];
    for (let start = 0; start < coordinatesMm.length; start += batch.length) {
      const part = coordinatesMm.subarray(start, start + batch.length);
      const [from, to] = [batch.byteOffset, rounded.subarray(start).byteOffset];
      batch.set(part);
      for (const axis of AXES) {
        far[axis] += roundAxis(from, part.length / 3, axis, NM_PER_MM, originNm[axis], MAX_SPAN_NM / 2, to);
      }
    }
    const wide = far.findIndex((count) => count > MAX_FAR_SHARE * given);
    if (wide >= 0) throw tooLarge((toNm(max[wide]) - toNm(min[wide])) / NM_PER_MM);
    const count = sortDistinct(rounded.byteOffset, given, kernel.ints(3 * given).byteOffset);
    checkCount(SCAN_FORMAT, count);
    const centreMm = Float64Array.from(
      originNm,
      (nm, axis) => (nm + centreAxis(rounded.byteOffset, count, axis)) / NM_PER_MM,
    );
    return { nanometres: rounded.slice(0, 3 * count), centreMm };
  });
}

function tooLarge(spanMm: number): InputError {
  const span = spanMm.toPrecision(4);
  return new InputError(`The scan is ${span} mm across, too large for a stone. Give its units with --units.`);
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

function rangeOf(coordinates: Int32Array, axis: number): number[] {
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
  bytes.subarray(HEADER_BYTES).fill(new Uint8Array(nanometres.buffer)).swap32();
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
