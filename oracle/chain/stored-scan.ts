import { scanCommitment } from "../evidence/commitment.js";
import type { CanonicalScan } from "../evidence/scan.js";
import type { Store } from "../store/store.js";

/** A scan that the oracles can fetch. */
export interface StoredScan {
  readonly commitment: string;
  readonly scanCid: string;
}

export async function storeScan(store: Store, scan: CanonicalScan): Promise<StoredScan> {
  return { commitment: scanCommitment(scan), scanCid: await store.put(scan.bytes) };
}
