import type { ActingClient, Sent } from "../chain/client.js";
import { requireProtocol2 } from "../chain/contracts.js";
import { encodePapers, type Papers } from "../chain/reads/papers.js";
import { emitted, transact } from "../chain/transact.js";
import { describeStone, type NewStone } from "./description.js";

interface RegisterStoneOptions extends NewStone, Papers {
  /** Where the stone is declared to come from. */
  readonly origin?: string;
  /** Whether every cut of it, and of its descendants, must place its children. */
  readonly proofRequired?: boolean;
}

/** A registrar registers a stone, and becomes its first holder. It makes no search: `screenStone` does. */
export async function registerStone(
  client: ActingClient,
  options: RegisterStoneOptions,
): Promise<Sent & { id: number }> {
  const { registry } = client.contracts;
  const { origin = "", proofRequired = false } = options;
  const provenance = proofRequired
    ? requireProtocol2(client, "A required proof").provenance
    : checkPapers(client, options);
  const description = await describeStone(client, options);
  const receipt = await transact(
    client,
    provenance
      ? provenance.register.populateTransaction(description, origin, encodePapers(options), proofRequired)
      : registry.register.populateTransaction(description, origin),
  );
  const [id] = emitted(receipt, registry, "StoneRegistered", "stoneId");
  return { id: Number(id), transaction: receipt.hash };
}

/** The contract that takes papers, if there are any. Throws on a deployment that has none. */
export function checkPapers(client: ActingClient, { gradingReport, kimberley }: Papers) {
  if (!gradingReport && !kimberley) return undefined;
  return requireProtocol2(client, "A field for a grading report or a Kimberley Process certificate").provenance;
}
