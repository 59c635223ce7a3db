import type { ReadClient } from "../chain/client.js";
import { type Audit, type AuditOptions, auditDossier } from "./audit-dossier.js";
import { readDossier } from "./read-dossier.js";

/** Recomputes every verdict on a stone from its evidence, trusting the chain and no oracle. */
export async function auditStone(client: ReadClient, stoneId: number, options: AuditOptions = {}): Promise<Audit> {
  return auditDossier(await readDossier(client, stoneId), client.store, options);
}
