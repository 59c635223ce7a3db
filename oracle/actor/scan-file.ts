import type { ReadClient } from "../chain/client.js";
import { readStone, type Stone } from "../chain/reads/stones.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { type CanonicalScan, canonicalScan } from "../evidence/scan.js";
import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readShape } from "../formats/read.js";
import { checkSize, scanOf, stoneIn, tellRemoved } from "../loading/load-scan.js";
import { isOwnFile, isOwnHollowFile, OWN_FILE } from "../loading/own-file.js";
import type { Removal } from "../loading/removals.js";
import { checkSeesHollows } from "../loading/sees-hollows.js";
import { checkUnits } from "../loading/units-hint.js";
import { fetchReference } from "../store/evidence.js";
import { EvidenceError } from "../store/store.js";
import { visible } from "../text.js";

const REFERENCE_DEADLINE_MS = 20_000;

export interface ScanOfStone {
  readonly stone: Stone;
  /** None if our own store cannot give it. The oracles' may. */
  readonly reference?: CanonicalReference;
  readonly scan: CanonicalScan;
  /** What the file held besides the stone. */
  readonly removed: readonly Removal[];
  /** The file is the one that the stone was registered from, so an accept proves nothing. */
  readonly ownFile: boolean;
}

/** Reads a scan, and refuses one in other units than the stone's: its rejection would stay on the chain for ever. */
export async function loadScanOf(
  client: ReadClient,
  stoneId: number,
  path: string,
  options: ReadOptions = {},
): Promise<ScanOfStone> {
  const stone = await readStone(client, stoneId);
  const { shape, removed } = await stoneIn(path, await readShape(path, options), options);
  tellRemoved(path, removed, options);
  const reference = await fetchReference(client.store, stone, AbortSignal.timeout(REFERENCE_DEADLINE_MS)).catch(
    (error) => {
      if (!(error instanceof EvidenceError)) throw error;
      options.onNotice?.(
        `The reference of stone ${stoneId} is not at hand: ${error.message} Is this the oracles' store?`,
      );
      return undefined;
    },
  );
  if (reference === undefined) await checkSize(path, shape, options);
  return aboutFile(path, () => {
    if (reference?.surface) checkSeesHollows(shape);
    const points = scanOf(shape);
    if (reference !== undefined) checkUnits(reference.polytope, points, { registered: true });
    const ownFile = reference?.surface
      ? isOwnHollowFile({ shape, points }, reference.surface)
      : reference !== undefined && isOwnFile({ shape, points }, reference.polytope);
    if (ownFile) options.onNotice?.(`${visible(path)}: ${OWN_FILE}`);
    return { stone, reference, scan: canonicalScan(points), removed, ownFile };
  });
}
