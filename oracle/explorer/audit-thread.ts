// The entry point of the auditor's thread, on which verdicts are worked out again.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportAudit } from "../audit/audit-file.js";
import { auditRegistry } from "../audit/audit-registry.js";
import { auditStone } from "../audit/audit-stone.js";
import { auditText, registryAuditText } from "../audit/audit-text.js";
import { readDossier } from "../audit/read-dossier.js";
import type { ReadClient } from "../chain/client.js";
import { InputError, messageOf } from "../errors.js";
import { json, type Reply } from "./http.js";
import type { AuditView } from "./model.js";
import { type Connection, threadClient } from "./thread-client.js";

export type Enquiry = { readonly kind: "registry" } | { readonly kind: "audit" | "bundle"; readonly stoneId: number };

/** An error loses its class on the way out of a thread. */
export type Answer = Reply | { readonly error: string; readonly isInput: boolean };

export default async function answer(enquiry: Enquiry & { connection: Connection }): Promise<Answer> {
  try {
    return await replyTo(await threadClient(enquiry.connection), enquiry);
  } catch (error) {
    return { error: messageOf(error), isInput: error instanceof InputError };
  }
}

async function replyTo(client: ReadClient, enquiry: Enquiry): Promise<Reply> {
  if (enquiry.kind === "registry") {
    const audit = await auditRegistry(client);
    return json({ agrees: audit.agrees, text: registryAuditText(audit) } satisfies AuditView);
  }
  if (enquiry.kind === "bundle") return bundleOf(client, enquiry.stoneId);
  const audit = await auditStone(client, enquiry.stoneId);
  return json({ agrees: audit.agrees, text: auditText(audit) } satisfies AuditView);
}

async function bundleOf(client: ReadClient, stoneId: number): Promise<Reply> {
  const folder = await mkdtemp(join(tmpdir(), "facetproof-audit-"));
  const file = `stone-${stoneId}.car`;
  try {
    await exportAudit(join(folder, file), await readDossier(client, stoneId), client.store);
    return { type: "application/vnd.ipld.car", body: await readFile(join(folder, file)), file };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
