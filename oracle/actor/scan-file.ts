import type { ReadClient } from "../chain/client.js";
import { readStone, type Stone } from "../chain/reads/stones.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { type CanonicalScan, canonicalScan } from "../evidence/scan.js";
import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readScan } from "../formats/read.js";
import { checkUnits } from "../loading/units-hint.js";
import { fetchReference } from "../store/evidence.js";
import { EvidenceError } from "../store/store.js";

const REFERENCE_DEADLINE_MS = 20_000;

export interface ScanOfStone {
  readonly stone: Stone;
  /** None if our own store cannot give it. The oracles' may. */
  readonly reference?: CanonicalReference;
  readonly scan: CanonicalScan;
}

/** Reads a scan, and refuses one in other units than the stone's: its rejection would stay on the chain for ever. */
export async function loadScanOf(
  client: ReadClient,
  stoneId: number,
  path: string,
  options: ReadOptions = {},
): Promise<ScanOfStone> {
  const stone = await readStone(client, stoneId);
  const points = await readScan(path, options);
  const reference = await fetchReference(client.store, stone, AbortSignal.timeout(REFERENCE_DEADLINE_MS)).catch(
    (error) => {
      if (!(error instanceof EvidenceError)) throw error;
      options.onNotice?.(
        `The reference of stone ${stoneId} is not at hand: ${error.message} Is this the oracles' store?`,
      );
      return undefined;
    },
  );
  return aboutFile(path, () => {
    if (reference !== undefined) checkUnits(reference.polytope, points, { registered: true });
    return { stone, reference, scan: canonicalScan(points) };
  });
}
