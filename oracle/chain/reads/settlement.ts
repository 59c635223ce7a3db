import { InputError, TransientError } from "../../errors.js";
import type { Report } from "../../evidence/report.js";
import { decodeReport } from "../../evidence/signed.js";
import type { ReadClient } from "../client.js";
import { explainFailure } from "../reverts.js";
import type { Signature } from "../signing.js";
import type { Appeal } from "./appeals.js";
import type { Request } from "./requests.js";

/** The report that settled a request. */
export interface Settlement {
  readonly report: Report;
  /** Those that made the quorum, from however many transactions. */
  readonly signatures: readonly Signature[];
  /** The hash of the transaction that reached the quorum. */
  readonly transaction: string;
}

export async function readSettlement(client: ReadClient, request: Request): Promise<Settlement> {
  if (request.outcome === undefined)
    throw new InputError(`Request ${request.id} is ${request.status}: it has no report.`);
  return readSigned(client, request);
}

/** The report that an appeal was against, whether or not it still settles its request. */
export function readAppealedSettlement(client: ReadClient, appeal: Appeal): Promise<Settlement> {
  return readSigned(client, { ...appeal, id: appeal.requestId, lastSignedBlock: appeal.settledBlock });
}

/** Each signing names the block of the one before, so no range of logs is searched, and a gap cannot go unseen. */
async function readSigned(
  client: ReadClient,
  request: Pick<Request, "id" | "lastSignedBlock" | "reportDigest" | "epoch">,
): Promise<Settlement> {
  const signings = [];
  for (let block = request.lastSignedBlock ?? 0; block !== 0; block = Number(signings[0].args.previousBlock)) {
    signings.unshift(...(await signingsIn(client, request.id, block)));
  }
  const counted = signings.filter(
    ({ args }) => args.digest === request.reportDigest && Number(args.epoch) === request.epoch,
  );
  const last = counted.at(-1);
  if (last === undefined) throw missingLogs(request.id);
  // An oracle that was outvoted at first signs the same report again when it carries an appeal.
  const signatures = new Map(
    counted.flatMap(({ args }) => args.signatures.map(({ signer, signature }) => [signer, signature])),
  );
  return {
    report: decodeReport(last.args.report),
    signatures: Array.from(signatures, ([signer, signature]) => ({ signer, signature })),
    transaction: last.transactionHash,
  };
}

async function signingsIn(client: ReadClient, requestId: number, block: number) {
  const { registry } = client.contracts;
  const logs = await registry
    .queryFilter(registry.filters.ReportSigned(requestId), block, block)
    .catch((error) => Promise.reject(explainFailure(error)));
  if (logs.length === 0 || logs[0].args.previousBlock >= block) throw missingLogs(requestId);
  return logs;
}

export function missingLogs(requestId: number): TransientError {
  return new TransientError(
    `The chain's node does not have the logs of request ${requestId}. Try again, or use another node.`,
  );
}
