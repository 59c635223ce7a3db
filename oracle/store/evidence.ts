import { InputError } from "../errors.js";
import { byteLength } from "../evidence/bytes.js";
import { pointCountOf, scanCommitment } from "../evidence/commitment.js";
import { type CanonicalReference, decodeReference, MAX_REFERENCE_BYTES, referenceHash } from "../evidence/reference.js";
import { type CanonicalScan, decodeScan, MAX_SCAN_BYTES, SCAN_FORMAT } from "../evidence/scan.js";
import { EvidenceError, type Store } from "./store.js";

/** A CID only locates the bytes: they count as the reference once they have the hash that is on the chain. */
export async function fetchReference(
  store: Store,
  { referenceCid, referenceHash: hash }: { readonly referenceCid: string; readonly referenceHash: string },
  signal?: AbortSignal,
): Promise<CanonicalReference> {
  const bytes = await store.get(referenceCid, { maxBytes: MAX_REFERENCE_BYTES, signal });
  if (referenceHash({ bytes }) !== hash) {
    throw new EvidenceError("altered", `${referenceCid} holds other bytes than the registered reference.`);
  }
  return decoded(referenceCid, () => decodeReference(bytes));
}

/** The commitment states the number of points, so no more bytes are read than those can fill. */
export async function fetchScan(
  store: Store,
  { scanCid, commitment }: { readonly scanCid: string; readonly commitment: string },
  signal?: AbortSignal,
): Promise<CanonicalScan> {
  const maxBytes = Math.min(byteLength(SCAN_FORMAT, pointCountOf(commitment)), MAX_SCAN_BYTES);
  const bytes = await store.get(scanCid, { maxBytes, signal });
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
