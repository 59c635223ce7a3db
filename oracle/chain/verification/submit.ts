import { InputError } from "../../errors.js";
import { checkRequest, type RequestVerificationOptions, requestVerification } from "../actions/request-verification.js";
import type { ActingClient } from "../client.js";
import { readLatestRequest } from "../reads/requests.js";
import { isRevert } from "../reverts.js";
import type { Submitted } from "./await-report.js";

export interface Submission extends Submitted {
  /** Whether the request was on the chain already, and nothing was sent. */
  readonly resumed: boolean;
}

/** Requests a verification, unless the same scan is pending: then it is that request's report that is awaited. */
export async function submit(client: ActingClient, options: RequestVerificationOptions): Promise<Submission> {
  const { stoneId, commitment } = options;
  const earlier = await readLatestRequest(client, options);
  try {
    const { requestId } = await requestVerification(client, options);
    return { requestId, stoneId, commitment, earlierRequestId: earlier?.id, resumed: false };
  } catch (error) {
    const pending = isRevert(error, "ScanAlreadyPending") ? await readLatestRequest(client, options) : undefined;
    if (pending === undefined) throw error;
    if (options.scanner && pending.scanner === undefined) {
      throw new InputError(
        `${pending.requester} sent this scan first, with no attestation, as request ${pending.id}, and a registry of ` +
          "protocol 1 cannot attest it now. Scan the stone again, and show nobody the file until it is sent.",
      );
    }
    return { requestId: pending.id, stoneId, commitment, resumed: true };
  }
}

/** Throws what `submit` would, and sends nothing. */
export async function checkSubmission(client: ActingClient, options: RequestVerificationOptions): Promise<void> {
  await checkRequest(client, options).catch((error) => {
    if (!isRevert(error, "ScanAlreadyPending")) throw error;
  });
}
