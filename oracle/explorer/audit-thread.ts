// The entry point of the auditor's thread: all that takes time with the length of a history happens here.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportAudit } from "../audit/audit-file.js";
import { auditRegistry } from "../audit/audit-registry.js";
import { auditStone } from "../audit/audit-stone.js";
import { auditText, registryAuditText } from "../audit/audit-text.js";
import { historyCsv } from "../audit/history/csv.js";
import { historyEpcis } from "../audit/history/epcis.js";
import type { History } from "../audit/history/records.js";
import { timelineOf } from "../audit/history/timeline.js";
import { readHistory } from "../audit/history.js";
import { readDossier } from "../audit/read-dossier.js";
import type { ReadClient } from "../chain/client.js";
import { InputError, messageOf } from "../errors.js";
import { visible } from "../text.js";
import { json, type Reply } from "./http.js";
import type { AuditView, EventList } from "./model.js";
import { stepOf } from "./stone-view.js";
import { type Connection, threadClient } from "./thread-client.js";

const EVENTS_A_PAGE = 50;

type Filter = NonNullable<Parameters<typeof readHistory>[1]>;

export type Enquiry =
  | { readonly kind: "registry" }
  | { readonly kind: "audit" | "bundle"; readonly stoneId: number }
  | { readonly kind: "events" | "csv" | "epcis"; readonly filter: Filter; readonly page: number };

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
  if ("stoneId" in enquiry) {
    if (enquiry.kind === "bundle") return bundleOf(client, enquiry.stoneId);
    const audit = await auditStone(client, enquiry.stoneId);
    return json({ agrees: audit.agrees, text: auditText(audit) } satisfies AuditView);
  }
  const { kind, filter, page } = enquiry;
  const history = await readHistory(client, filter);
  const name = filter.stoneId === undefined ? "history" : `stone-${filter.stoneId}`;
  if (kind === "events") return json(eventsOf(history, page));
  if (kind === "csv") return { type: "text/csv", body: historyCsv(history), file: `${name}.csv` };
  return { type: "application/ld+json", body: JSON.stringify(historyEpcis(history), null, 2), file: `${name}.jsonld` };
}

function eventsOf(history: History, wanted: number): EventList {
  const events = timelineOf(history).reverse();
  const pages = Math.max(1, Math.ceil(events.length / EVENTS_A_PAGE));
  const page = Math.min(wanted, pages);
  const shown = events.slice((page - 1) * EVENTS_A_PAGE, page * EVENTS_A_PAGE);
  const steps = shown.map((event) => ({ ...stepOf(event), label: visible(event.stone.label) }));
  return { total: events.length, page, pages, steps };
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
