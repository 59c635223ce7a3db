import type { Signer } from "ethers";
import type { ActingClient } from "../chain/client.js";
import { awaitReport, type Verification } from "../chain/verification/await-report.js";
import { type Submission, submit } from "../chain/verification/submit.js";
import { TransientError } from "../errors.js";
import { PASSING_FAULTS } from "../evidence/report.js";
import type { CanonicalScan } from "../evidence/scan.js";
import { type Alerts, readAlerts } from "../indexer/alerts.js";
import { SentNote } from "./sent-note.js";
import { storeScan } from "./stored-scan.js";

export interface VerifyOptions {
  /** An enrolled scanner's key, to attest the scan with. */
  readonly scanner?: Signer;
  /** How long to wait for a report. The request stays pending after that. */
  readonly timeoutSeconds?: number;
  readonly onSubmitted?: (submission: Submission) => void;
}

interface VerifyScanOptions extends VerifyOptions {
  readonly stoneId: number;
  readonly scan: CanonicalScan;
  /** A folder for a note of what was sent. With it, a run after an interrupted one gives that one's result. */
  readonly dataDir?: string;
}

/**
 * Stores a scan, requests its verification and waits for the report. It throws if none comes, or none stands.
 * A stolen stone is accepted like any other, so look at `stolen` too.
 */
export async function verifyScan(client: ActingClient, options: VerifyScanOptions): Promise<Verification & Alerts> {
  const { stoneId, scan, scanner, timeoutSeconds, dataDir } = options;
  const stored = { stoneId, ...(await storeScan(client.store, scan)) };
  const note = dataDir === undefined ? undefined : new SentNote(client, stored, dataDir);
  const sent = await note?.takeUp();
  try {
    const isAnswer = sent && (sent.reasons & PASSING_FAULTS) === 0 && (!scanner || sent.scanner !== undefined);
    const submission = isAnswer
      ? { ...stored, requestId: sent.id, resumed: true }
      : await submit(client, { ...stored, scanner });
    options.onSubmitted?.(submission);
    const verification = await awaitReport(client, submission, timeoutSeconds);
    const alerts = await readAlerts(client, stoneId);
    await note?.remove();
    return { ...verification, ...alerts };
  } catch (error) {
    if (!(error instanceof TransientError)) await note?.remove();
    throw error;
  }
}
