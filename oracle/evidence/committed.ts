// Evidence as the contract reads it: any bytes that have the hash on the chain, canonical or not.
import { rotationOfQuaternion } from "../geometry/pose.js";
import { largestMagnitude } from "../geometry/vector.js";
import { allocate, bufferOf, HEADER_BYTES, hexOf, sha256 } from "./bytes.js";
import { HASH_BYTES, type PointProof, pointCountOf, provePoint, scanCommitment } from "./commitment.js";
import { ExactGauge } from "./exact-gauge.js";
import { headOf } from "./reference.js";
import type { Finding } from "./report.js";
import { type CanonicalScan, SCAN_FORMAT } from "./scan.js";
import { NM_PER_MM, PM_PER_MM } from "./units.js";

const ENTRY_BYTES = 6;
const HOLLOW_STAMP = Buffer.from("FPRF\0\0\0\x02", "latin1");
/** Far above what a few dozen roundings can add up to, relative to |row|·(|point| + |translation|). */
const FLOAT_ERROR = 1e-13;

/** The part of some stored bytes that a contract takes as the reference with this hash, if any is. */
export function committedReference(bytes: Uint8Array, referenceHash: string): Uint8Array | undefined {
  return [headOf(bytes), bytes].find((part) => hexOf(sha256(part)) === referenceHash);
}

/** The points that end some stored bytes, if they are those committed to. The contract never sees a header. */
export function committedScan(stored: Uint8Array, commitment: string): CanonicalScan | undefined {
  const count = pointCountOf(commitment);
  const pointBytes = count * SCAN_FORMAT.recordBytes;
  if (stored.length < pointBytes) return undefined;
  const bytes = allocate(SCAN_FORMAT, count);
  bytes.set(stored.subarray(stored.length - pointBytes), HEADER_BYTES);
  const nanometres = new Int32Array(3 * count).map((_, at) => bytes.readInt32BE(HEADER_BYTES + 4 * at));
  const scan = { bytes, count, nanometres };
  return scanCommitment(scan) === commitment ? scan : undefined;
}

/** As `findRefutation`, with no need of a solid, an order or a centre. It tries every row on every point. */
export function findRefutationInBytes(
  referenceBytes: Uint8Array,
  scan: CanonicalScan,
  { pose, dropped, inner, outer }: Pick<Finding, "pose" | "dropped" | "inner" | "outer">,
): PointProof | undefined {
  const rows = rowsOf(referenceBytes);
  const gauge = new ExactGauge({ rows }, scan, pose);
  const rotation = rotationOfQuaternion(pose.quaternion);
  const translationMm = pose.translationPm.map((pm) => pm / PM_PER_MM);
  const errorPerMm = 4 * FLOAT_ERROR * largestMagnitude(rows);
  const shiftMm = largestMagnitude(translationMm);
  const isDropped = new Set(dropped);
  for (let index = 0; index < scan.count; index++) {
    const [x, y, z] = [0, 1, 2].map((axis) => scan.nanometres[3 * index + axis] / NM_PER_MM);
    const placed = translationMm.map(
      (mm, i) => mm + rotation[3 * i] * x + rotation[3 * i + 1] * y + rotation[3 * i + 2] * z,
    );
    const estimate = greatestProduct(rows, placed);
    const error = errorPerMm * (shiftMm + Math.abs(x) + Math.abs(y) + Math.abs(z));
    if ((estimate - error >= inner && estimate + error <= outer) || isDropped.has(index)) continue;
    const distance = gauge.distance(index);
    if (distance < inner || distance > outer) return provePoint(scan, index);
  }
  return undefined;
}

/** Every whole row after the header, whatever count that states, as in contracts/libraries/Geometry.sol. */
function rowsOf(referenceBytes: Uint8Array): Float64Array {
  const bytes = bufferOf(referenceBytes);
  const isHollow = bytes.length > HASH_BYTES && HOLLOW_STAMP.equals(bytes.subarray(0, HOLLOW_STAMP.length));
  const rowBytes = Math.max(0, bytes.length - HEADER_BYTES - (isHollow ? HASH_BYTES : 0));
  const entries = 3 * Math.floor(rowBytes / (3 * ENTRY_BYTES));
  return new Float64Array(entries).map((_, at) => bytes.readIntBE(HEADER_BYTES + at * ENTRY_BYTES, ENTRY_BYTES));
}

function greatestProduct(rows: Float64Array, [x, y, z]: readonly number[]): number {
  let greatest = 0;
  for (let at = 0; at < rows.length; at += 3) {
    greatest = Math.max(greatest, rows[at] * x + rows[at + 1] * y + rows[at + 2] * z);
  }
  return greatest;
}
