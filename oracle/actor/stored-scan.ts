import type { StoredScan } from "../chain/actions/request-verification.js";
import { scanCommitment } from "../evidence/commitment.js";
import type { CanonicalScan } from "../evidence/scan.js";
import type { Store } from "../store/store.js";

export async function storeScan(store: Store, scan: CanonicalScan): Promise<StoredScan> {
  return { commitment: scanCommitment(scan), scanCid: await store.put(scan.bytes) };
}
