import type { ActingClient, Sent } from "../chain/client.js";
import { requireProtocol2 } from "../chain/contracts.js";
import { readCustody } from "../chain/reads/custody.js";
import { readStone } from "../chain/reads/stones.js";
import { emitted, transact } from "../chain/transact.js";
import { InputError } from "../errors.js";
import { UNPLACED } from "./cut-stone.js";
import { describeStone, type NewStone } from "./description.js";
import { type Placing, type PlacingOptions, placeChildren } from "./place-children.js";
import { rehearse } from "./rehearse.js";

interface Reenrolment {
  readonly stoneId: number;
  /** The stone as it is now. */
  readonly stone: NewStone;
}

export type PreparedReenrolment = Reenrolment & Placing;

/** A laboratory gives a chipped stone a new reference and number. Its holder, origin, papers and lineage are kept. */
export async function reenrolStone(
  client: ActingClient,
  options: Reenrolment & PlacingOptions,
): Promise<Sent & Placing & { id: number }> {
  const { stoneId, stone, ...placing } = await prepareReenrolment(client, options);
  return { ...placing, ...(await sendReenrolment(client, { stoneId, stone, ...placing })) };
}

/** Stores nothing and sends nothing. The new shape must fit in the old, or this would be a way to swap stones. */
export async function prepareReenrolment(
  client: ActingClient,
  { stoneId, stone, ...options }: Reenrolment & PlacingOptions,
): Promise<PreparedReenrolment> {
  const { holder, offer } = await readCustody(client, stoneId);
  const { address } = client.signer;
  if (holder !== undefined && address !== holder && address !== offer?.receiver) {
    throw new InputError(`Stone ${stoneId} is not with ${address}. Its holder must first offer it to the laboratory.`);
  }
  await rehearse(client, (dry) => sendReenrolment(dry, { stoneId, stone, placements: [UNPLACED] }));
  const parent = await readStone(client, stoneId);
  const placing = await placeChildren(client, parent, [stone], options);
  return { stoneId, stone: { ...stone, label: stone.label ?? parent.label }, ...placing };
}

export async function sendReenrolment(
  client: ActingClient,
  { stoneId, stone, placements }: Reenrolment & Pick<Placing, "placements">,
): Promise<Sent & { id: number }> {
  const { provenance } = requireProtocol2(client, "Enrolling a stone again");
  const description = await describeStone(client, stone);
  const receipt = await transact(client, provenance.reenrol.populateTransaction(stoneId, description, [...placements]));
  return { id: Number(emitted(receipt, provenance, "StoneReenrolled", "newStoneId")[0]), transaction: receipt.hash };
}
