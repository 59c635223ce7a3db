import type { Report } from "../../evidence/report.js";
import { encodeReport } from "../../evidence/signed.js";
import type { Client, Sent } from "../client.js";
import { type Signature, signReport } from "../signing.js";
import { send } from "../transact.js";

interface SubmitReportOptions {
  readonly report: Report;
  /** By default, the client's own. */
  readonly signatures?: readonly Signature[];
  readonly signal?: AbortSignal;
}

/** Adds signatures to a report. The request settles when they make the quorum. */
export async function submitReport(client: Client, { report, signatures, signal }: SubmitReportOptions): Promise<Sent> {
  const signed = signatures ?? [await signReport(client.signer, client.deployment, report)];
  const { submitReport } = client.contracts.registry;
  return send(client, submitReport.populateTransaction(encodeReport(report), [...signed]), signal);
}
