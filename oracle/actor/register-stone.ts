import type { ActingClient, Sent } from "../chain/client.js";
import { emitted, transact } from "../chain/transact.js";
import { describeStone, type NewStone } from "./description.js";

interface RegisterStoneOptions extends NewStone {
  /** Where the stone is declared to come from. */
  readonly origin?: string;
}

/** A registrar registers a stone, and becomes its first holder. */
export async function registerStone(
  client: ActingClient,
  options: RegisterStoneOptions,
): Promise<Sent & { id: number }> {
  const { registry } = client.contracts;
  const description = await describeStone(client, options);
  const receipt = await transact(client, registry.register.populateTransaction(description, options.origin ?? ""));
  const [id] = emitted(receipt, registry, "StoneRegistered", "stoneId");
  return { id: Number(id), transaction: receipt.hash };
}
