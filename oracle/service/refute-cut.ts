import { refutePlacement } from "../chain/actions/refute-placement.js";
import type { ActingClient, ReadClient, Sent } from "../chain/client.js";
import { requireProtocol2 } from "../chain/contracts.js";
import { inBatches } from "../chain/reads/batches.js";
import { type Cut, readCut } from "../chain/reads/lineage.js";
import { readStone } from "../chain/reads/stones.js";
import { isRevert } from "../chain/reverts.js";
import { InputError } from "../errors.js";
import { MAX_REFERENCE_BYTES } from "../evidence/reference.js";
import { EvidenceError } from "../store/store.js";
import { type CutEvidence, type CutFaults, cutFaults } from "./cut-faults.js";

export interface RefutedPlacement extends Sent {
  /** They and their descendants have lost their origin. */
  readonly stones: readonly number[];
  readonly cause: string;
}

/** Refutes every false placement in the cut that a stone came from. Nothing is sent where no point refutes one. */
export async function refuteCutOf(
  client: ActingClient,
  stoneId: number,
): Promise<Pick<CutFaults, "unchecked"> & { refutations: RefutedPlacement[] }> {
  requireProtocol2(client, "A refuted placement");
  const { parentId } = await readStone(client, stoneId);
  if (parentId === undefined)
    throw new InputError(`Stone ${stoneId} was cut from no other. Give the number of a child.`);
  const cut = await readCut(client, parentId);
  if (cut.children.every(({ placement }) => !placement)) {
    throw new InputError(
      `The lineage of stone ${stoneId} is only declared, so it has no placement to refute. "facetproof audit ${stoneId}" tells whether it could fit.`,
    );
  }
  const found = cutFaults(await fetchCut(client, cut));
  return { refutations: await sendFaults(client, found), unchecked: found.unchecked };
}

/** A cutter may hold one reference back, and that must not shield the others. */
export async function fetchCut({ store }: ReadClient, cut: Cut, signal?: AbortSignal): Promise<CutEvidence> {
  const bytes = new Map<number, Uint8Array>();
  await inBatches([cut.parent, ...cut.children], async ({ id, referenceCid }) => {
    try {
      bytes.set(id, await store.get(referenceCid, { maxBytes: MAX_REFERENCE_BYTES, signal }));
    } catch (error) {
      if (!(error instanceof EvidenceError)) throw error;
    }
  });
  return { cut, bytes };
}

export async function sendFaults(
  client: ActingClient,
  { faults }: CutFaults,
  signal?: AbortSignal,
): Promise<RefutedPlacement[]> {
  const refutations: RefutedPlacement[] = [];
  for (const { fault, ...told } of faults) {
    try {
      refutations.push({ ...told, ...(await refutePlacement(client, fault, signal)) });
    } catch (error) {
      if (!isRevert(error, "AlreadyRefuted")) throw error;
    }
  }
  return refutations;
}
