import { text as textOf } from "node:stream/consumers";
import { auditStone } from "../../audit/audit-stone.js";
import { exportHistory } from "../../audit/history/export.js";
import { openLedger } from "../../audit/history/ledger.js";
import { readHistory } from "../../audit/history.js";
import type { DemoStone, Story } from "./story.js";

export async function theAudit({ narrator, stage }: Story, stone: DemoStone, forgedIds: readonly number[]) {
  const client = stage.cast.admin;
  narrator.scene("The auditor", "All of this is on the chain, from the shop back to the mine, and anyone can read it.");
  const table = await exportHistory(await openLedger(client), { stoneId: stone.id }, { format: "table" });
  narrator.show((await textOf(table.text)).trimEnd());

  const audit = await auditStone(client, stone.id);
  const honest = audit.verifications.filter(({ request }) => !forgedIds.includes(request));
  const confirmed = honest.every(({ agrees, method }) => agrees && method === "exact");
  const text = `The auditor believes no oracle, and recomputes the ${honest.length} honest reports from their scans.`;
  narrator.step(text, "same", honest.length > 0 && confirmed ? "same" : "different");
  for (const id of forgedIds) {
    const forged = audit.verifications.find(({ request }) => request === id);
    narrator.step(
      `The scan of request ${id}, which bribed oracles accepted, is recomputed too.`,
      "rejected",
      forged?.recomputed ?? "unread",
    );
  }
  return { history: await readHistory(client, { stoneId: stone.id }), audit };
}
