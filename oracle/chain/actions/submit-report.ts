import type { Report } from "../../evidence/report.js";
import { encodeReport } from "../../evidence/signed.js";
import type { Client, Sent } from "../client.js";
import { type Signature, signReport } from "../signing.js";
import { emittedIfAny, transact } from "../transact.js";

interface SubmitReportOptions {
  readonly report: Report;
  /** By default, the client's own. */
  readonly signatures?: readonly Signature[];
  readonly signal?: AbortSignal;
}

/** Adds signatures to a report. The request settles when they make the quorum. */
export async function submitReport(
  client: Client,
  { report, signatures, signal }: SubmitReportOptions,
): Promise<Sent & { settled: boolean }> {
  const signed = signatures ?? [await signReport(client.signer, client.deployment, report)];
  const { registry } = client.contracts;
  const call = registry.submitReport.populateTransaction(encodeReport(report), [...signed]);
  const receipt = await transact(client, call, signal);
  const settled = emittedIfAny(receipt, registry, "RequestSettled", "requestId").length > 0;
  return { transaction: receipt.hash, settled };
}
