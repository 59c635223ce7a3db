import type { Signer } from "ethers";
import type { ActingClient } from "../chain/client.js";
import { awaitReport, type Verification } from "../chain/verification/await-report.js";
import { type Submission, submit } from "../chain/verification/submit.js";
import type { CanonicalScan } from "../evidence/scan.js";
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
}

/** Stores a scan, requests its verification and waits for the report. It throws if none comes, or none stands. */
export async function verifyScan(client: ActingClient, options: VerifyScanOptions): Promise<Verification> {
  const { stoneId, scan, scanner, timeoutSeconds } = options;
  const submission = await submit(client, { stoneId, scanner, ...(await storeScan(client.store, scan)) });
  options.onSubmitted?.(submission);
  return awaitReport(client, submission, timeoutSeconds);
}
