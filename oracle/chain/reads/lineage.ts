import { type Placement, placementSchema } from "../../evidence/placement.js";
import type { AtBlock, ReadClient } from "../client.js";
import { isRevert } from "../reverts.js";
import { inBatches } from "./batches.js";
import { callPage } from "./page-decoder.js";
import { readStone, type Stone } from "./stones.js";

/** In the contract's order, after its "none". */
export const LINEAGES = ["declared", "proven", "refuted"] as const;
export type Lineage = (typeof LINEAGES)[number];

/** What ties a stone to its parent. */
export interface Descent {
  /** Null for a stone with no parent. */
  readonly lineage: Lineage | null;
  /** Whether it is its parent, enrolled again after a chip. */
  readonly reenrolled: boolean;
  /** Whether every cut of it must place its children. */
  readonly proofRequired: boolean;
  /** Whether its lineage or an ancestor's is refuted. Its origin then reads empty. */
  readonly originLost: boolean;
}

export interface CutChild extends Stone, Descent {
  /** Where its cutter said that it lay. */
  readonly placement?: Placement;
}

export interface Cut {
  readonly parent: Stone;
  readonly children: readonly CutChild[];
}

/** Protocol 1 keeps no placements, so there every cut is declared. */
export function plainDescent({ parentId }: Pick<Stone, "parentId">): Descent {
  return {
    lineage: parentId === undefined ? null : "declared",
    reenrolled: false,
    proofRequired: false,
    originLost: false,
  };
}

/** The descents of the stones numbered from `offset + 1`. Protocol 1 gives an empty list. */
export async function readDescentPage(
  client: ReadClient,
  offset: number,
  limit: number,
  at: AtBlock = {},
): Promise<Descent[]> {
  const { provenance } = client.contracts;
  const page = provenance ? await callPage(provenance, provenance.descents, offset, limit, at) : [];
  return page.map(({ lineage, reenrolled, proofRequired, originLost }) => ({
    lineage: LINEAGES[Number(lineage) - 1] ?? null,
    reenrolled,
    proofRequired,
    originLost,
  }));
}

export async function readDescent(
  client: ReadClient,
  stone: Pick<Stone, "id" | "parentId">,
  at: AtBlock = {},
): Promise<Descent> {
  return (await readDescentPage(client, stone.id - 1, 1, at))[0] ?? plainDescent(stone);
}

/** A stone, and the stones that were cut from it. */
export async function readCut(client: ReadClient, parentId: number, at: AtBlock = {}): Promise<Cut> {
  const parent = await readStone(client, parentId, at);
  const children = await inBatches(parent.childIds, async (id) => {
    const [stone, descent] = await Promise.all([readStone(client, id, at), readDescent(client, { id, parentId }, at)]);
    return {
      ...stone,
      ...descent,
      placement: descent.lineage === "declared" ? undefined : await readPlacement(client, id, at),
    };
  });
  return { parent, children };
}

/** A declared cut can be refuted too, with the hand-over before it, and has no placement. */
async function readPlacement({ contracts }: ReadClient, stoneId: number, at: AtBlock): Promise<Placement | undefined> {
  const stored = await contracts.provenance?.placementOf(stoneId, at).catch((error) => {
    if (!isRevert(error, "NotPlaced")) throw error;
  });
  if (!stored) return undefined;
  const numbers = (parts: readonly bigint[]) => Array.from(parts, Number);
  const { quaternion, centreNm, exit, pit } = stored;
  return placementSchema.parse({
    quaternion: numbers(quaternion),
    centreNm: numbers(centreNm),
    exit: Number(exit),
    pit: numbers(pit),
  });
}
