import { InputError } from "../errors.js";
import { byteLength } from "../evidence/bytes.js";
import { pointCountOf, scanCommitment } from "../evidence/commitment.js";
import {
  type CanonicalReference,
  decodeReference,
  holdsItsSurface,
  MAX_REFERENCE_BYTES,
  referenceHash,
} from "../evidence/reference.js";
import { type CanonicalScan, decodeScan, MAX_SCAN_BYTES, SCAN_FORMAT } from "../evidence/scan.js";
import { EvidenceError, type Store } from "./store.js";

interface ReferenceRecord {
  readonly referenceCid: string;
  readonly referenceHash: string;
}

interface ScanRecord {
  readonly scanCid: string;
  readonly commitment: string;
}

export async function fetchReference(
  store: Store,
  record: ReferenceRecord,
  signal?: AbortSignal,
): Promise<CanonicalReference> {
  return checkedReference(await store.get(record.referenceCid, { maxBytes: MAX_REFERENCE_BYTES, signal }), record);
}

export async function fetchScan(store: Store, record: ScanRecord, signal?: AbortSignal): Promise<CanonicalScan> {
  return checkedScan(await store.get(record.scanCid, { maxBytes: scanByteLimit(record.commitment), signal }), record);
}

/** A commitment states the number of points, so no more bytes need be read than those can fill. */
export function scanByteLimit(commitment: string): number {
  return Math.min(byteLength(SCAN_FORMAT, pointCountOf(commitment)), MAX_SCAN_BYTES);
}

/** A CID only locates the bytes: they count as the reference once they have the hash that is on the chain. */
export function checkedReference(bytes: Uint8Array, record: ReferenceRecord): CanonicalReference {
  if (referenceHash({ bytes }) !== record.referenceHash || !holdsItsSurface(bytes)) {
    throw new EvidenceError("altered", `${record.referenceCid} holds other bytes than the registered reference.`);
  }
  return decoded(record.referenceCid, () => decodeReference(bytes));
}

export function checkedScan(bytes: Uint8Array, { scanCid, commitment }: ScanRecord): CanonicalScan {
  const scan = decoded(scanCid, () => decodeScan(bytes));
  if (scanCommitment(scan) !== commitment) {
    throw new EvidenceError("altered", `${scanCid} holds another scan than the one committed to.`);
  }
  return scan;
}

function decoded<Evidence>(cid: string, decode: () => Evidence): Evidence {
  try {
    return decode();
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new EvidenceError("malformed", `${cid}: ${cause.message}`, { cause });
  }
}
