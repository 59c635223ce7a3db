import type { Command } from "commander";
import { readManifest } from "../actor/batch/manifest.js";
import { planRows } from "../actor/batch/plan.js";
import { type RowResult, verifyRows } from "../actor/batch/verify-rows.js";
import { summaryOf } from "../actor/summary.js";
import type { VerifyOptions } from "../actor/verify-scan.js";
import type { Client } from "../chain/client.js";
import { timeText } from "../chain/wording.js";
import { TransientError } from "../errors.js";
import { readAlertsOfEach } from "../indexer/alerts.js";
import { reasonsInWords } from "../wording/reasons.js";
import { scanOptions } from "./file-options.js";
import { EXIT_STATUS, printMessage, printResult } from "./output.js";

const CHECKED_EVERY = 25;
/** The worst that happened to any row gives the exit status. */
const WORST_FIRST = ["failure", "rejected", "inconclusive", "accepted"] as const;

export async function verifyManifest(
  command: Command,
  client: Client,
  path: string,
  options: VerifyOptions,
): Promise<void> {
  const rows = await readManifest(path);
  const onChecked = (count: number) => {
    if (count % CHECKED_EVERY === 0 || count === rows.length) printMessage(`Read ${count} of ${rows.length} scans.`);
  };
  const planned = await planRows(client, rows, { read: scanOptions(command), scanner: options.scanner, onChecked });
  let done = 0;
  const onResult = (result: RowResult) => printMessage(`[${++done}/${rows.length}] ${lineOf(result)}`);
  const results = await verifyRows(client, planned, { ...options, onResult });

  const ends = results.map(endOf);
  const [failed, rejected, inconclusive, accepted] = WORST_FIRST.map(
    (end) => ends.filter((other) => other === end).length,
  );
  const total = `${accepted} accepted, ${rejected} rejected, ${inconclusive} inconclusive, ${failed} without a report.`;
  const alerts = await alertsOf(client, [...new Set(rows.map(({ stoneId }) => stoneId))]);
  const stolen = [...alerts.values()].filter((each) => each.stolen).length;
  const lines = [
    ...results.filter((result) => endOf(result) !== "accepted").map(lineOf),
    ...new Set([...alerts.values()].flatMap(({ warnings }) => warnings)),
    stolen > 0 ? `${total} ${stolen} STOLEN.` : total,
  ];
  const verifications = results.map((result) => ({ ...jsonOf(result), ...alerts.get(result.row.stoneId) }));
  printResult(command, { accepted, rejected, inconclusive, failed, stolen, verifications }, lines.join("\n"));
  process.exitCode = EXIT_STATUS[WORST_FIRST.find((end) => ends.includes(end)) ?? "done"];
}

/** If the chain has gone down, the results so far are still told. */
async function alertsOf(client: Client, ids: readonly number[]) {
  const alerts = await readAlertsOfEach(client, ids).catch((error) => {
    if (!(error instanceof TransientError)) throw error;
    const unknown = { stolen: null, warnings: [`Thefts could not be looked up. ${error.message}`] };
    return ids.map(() => unknown);
  });
  return new Map(ids.map((id, place) => [id, alerts[place]]));
}

function endOf(result: RowResult): (typeof WORST_FIRST)[number] {
  return "error" in result ? "failure" : result.verification.report.outcome;
}

function lineOf(result: RowResult): string {
  const name = `Stone ${result.row.stoneId} (line ${result.row.line})`;
  if ("error" in result) return `${name}: ${result.error}`;
  const { report, request } = result.verification;
  const reasons = report.reasons === 0 ? "" : `: ${reasonsInWords(report.reasons).join(", ")}`;
  const earlier = result.resumed ? `, made earlier, at ${timeText(request.requestedAt)}` : "";
  return `${name}: ${report.outcome}${reasons}. Request ${request.id}${earlier}.`;
}

function jsonOf(result: RowResult): object {
  const { line, stoneId: stone, path: scan } = result.row;
  if ("error" in result) return { line, scan, stone, request: result.requestId ?? null, error: result.error };
  return { line, scan, ...summaryOf(result.verification), resumed: result.resumed };
}
