import type { ActingClient, Sent } from "../chain/client.js";
import { guardChildPolicies } from "../chain/guards/child-policy.js";
import { emitted, transact } from "../chain/transact.js";
import { describeStone, type NewStone } from "./description.js";

interface CutStoneOptions {
  readonly stoneId: number;
  readonly children: readonly NewStone[];
}

/** A cutter retires a stone that it holds and registers the stones cut from it, all or none. */
export async function cutStone(
  client: ActingClient,
  { stoneId, children }: CutStoneOptions,
): Promise<Sent & { childIds: number[] }> {
  const { registry } = client.contracts;
  const descriptions = await Promise.all(children.map((child) => describeStone(client, child)));
  await guardChildPolicies(client, stoneId, descriptions);
  const receipt = await transact(client, registry.cut.populateTransaction(stoneId, descriptions));
  return { childIds: emitted(receipt, registry, "StoneRegistered", "stoneId").map(Number), transaction: receipt.hash };
}
