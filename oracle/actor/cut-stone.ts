import type { ActingClient, Sent } from "../chain/client.js";
import { guardChildPolicies } from "../chain/guards/child-policy.js";
import { readStone } from "../chain/reads/stones.js";
import { emitted, transact } from "../chain/transact.js";
import type { Placement } from "../evidence/placement.js";
import { describeStone, type NewStone } from "./description.js";
import { type Placing, type PlacingOptions, placeChildren } from "./place-children.js";
import { rehearse } from "./rehearse.js";

/** The contract takes any placement, so this one stands in while all else is tried. */
export const UNPLACED: Placement = { quaternion: [1, 0, 0, 0], centreNm: [0, 0, 0], exit: 0, pit: [0, 0, 0] };

interface Cutting {
  readonly stoneId: number;
  readonly children: readonly NewStone[];
}

export type CutStoneOptions = Cutting & PlacingOptions;
export type PreparedCut = Cutting & Placing;

/** A cutter retires a stone that it holds and registers the stones cut from it, all or none, once they are seen to fit. */
export async function cutStone(
  client: ActingClient,
  options: CutStoneOptions,
): Promise<Sent & Placing & { childIds: number[] }> {
  const { stoneId, children, ...placing } = await prepareCut(client, options);
  return { ...placing, ...(await sendCut(client, { stoneId, children, ...placing })) };
}

/** All of a cut that can be undone: it stores nothing and sends nothing. What the contract would refuse is told first. */
export async function prepareCut(
  client: ActingClient,
  { stoneId, children, ...options }: CutStoneOptions,
): Promise<PreparedCut> {
  const placements = client.contracts.protocol === 1 ? [] : children.map(() => UNPLACED);
  await rehearse(client, (dry) => sendCut(dry, { stoneId, children, placements }));
  return { stoneId, children, ...(await placeChildren(client, await readStone(client, stoneId), children, options)) };
}

/** Sends the placements as they are. A false one can be refuted by anyone, at any time. */
export async function sendCut(
  client: ActingClient,
  { stoneId, children, placements }: Cutting & Pick<Placing, "placements">,
): Promise<Sent & { childIds: number[] }> {
  const { registry, provenance } = client.contracts;
  const descriptions = await Promise.all(children.map((child) => describeStone(client, child)));
  await guardChildPolicies(client, stoneId, descriptions);
  const receipt = await transact(
    client,
    provenance
      ? provenance.cut.populateTransaction(stoneId, descriptions, [...placements])
      : registry.cut.populateTransaction(stoneId, descriptions),
  );
  return { childIds: emitted(receipt, registry, "StoneRegistered", "stoneId").map(Number), transaction: receipt.hash };
}
