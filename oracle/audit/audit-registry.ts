import type { ReadClient } from "../chain/client.js";
import { readableBlock } from "../chain/reads/blocks.js";
import type { CheckedCuts } from "./audit-ancestry.js";
import { type Audit, type AuditOptions, auditDossier } from "./audit-dossier.js";
import { readDossier } from "./read-dossier.js";

export interface RegistryAudit extends Pick<Audit, "agrees" | "chainId" | "registry" | "block"> {
  /** Every stone, oldest first, with how many of its verdicts were recomputed. */
  readonly stones: readonly (Pick<Audit, "agrees" | "ancestry" | "differences" | "notes"> & {
    readonly id: number;
    readonly recomputed: number;
    readonly warnings: readonly string[];
  })[];
}

/** Audits every stone in turn. `onProgress` counts stones. */
export async function auditRegistry(
  client: ReadClient,
  { onProgress }: Pick<AuditOptions, "onProgress"> = {},
): Promise<RegistryAudit> {
  const { confirmed } = await readableBlock(client);
  const count = Number(await client.contracts.registry.stoneCount());
  const checkedCuts: CheckedCuts = new Map();
  const stones: RegistryAudit["stones"][number][] = [];
  for (let id = 1; id <= count; id++) {
    onProgress?.(id, count);
    const audit = await auditDossier(await readDossier(client, id), client.store, { checkedCuts });
    const { agrees, ancestry, differences, notes, warnings = [] } = audit;
    const recomputed = audit.verifications.filter(({ method }) => method !== null).length;
    stones.push({ id, agrees, recomputed, ancestry, differences, notes, warnings });
  }
  const { chainId, registry } = client.deployment;
  return { agrees: stones.every(({ agrees }) => agrees), chainId, registry, block: confirmed, stones };
}
