import pLimit, { type LimitFunction } from "p-limit";
import type { ActingClient } from "../../chain/client.js";
import { awaitReport, type Verification } from "../../chain/verification/await-report.js";
import { type Submission, submit } from "../../chain/verification/submit.js";
import { FacetproofError } from "../../errors.js";
import type { VerifyOptions } from "../verify-scan.js";
import type { PlannedRow } from "./plan.js";

/** Enough to keep the oracles busy, and few enough that no request outlives its timeout in their queue. */
const OPEN_REQUESTS = 16;

export type RowResult = { readonly row: PlannedRow } & (
  | { readonly verification: Verification; readonly resumed: boolean }
  | { readonly error: string; readonly requestId?: number }
);

interface VerifyRowsOptions extends Omit<VerifyOptions, "onSubmitted"> {
  readonly onResult?: (result: RowResult) => void;
}

/**
 * Verifies the rows side by side, and gives their results in order. A fault of one row does not stop the others.
 * Once a full window of rows has failed one after another, the oracles or the chain are down, and the rest are left.
 */
export function verifyRows(
  client: ActingClient,
  rows: readonly PlannedRow[],
  options: VerifyRowsOptions,
): Promise<RowResult[]> {
  const open = pLimit(OPEN_REQUESTS);
  // A requester has one challenge a stone, so the scans of one stone take turns. That also keeps them in order.
  const turns = new Map<number, LimitFunction>();
  let failuresInARow = 0;
  async function attempt(row: PlannedRow, inTurn: LimitFunction): Promise<RowResult> {
    if (failuresInARow >= OPEN_REQUESTS) return { row, error: "Left for the next run, as the rows before it failed." };
    const result = await verifyRow(client, row, inTurn, options);
    failuresInARow = "error" in result ? failuresInARow + 1 : 0;
    return result;
  }
  return Promise.all(
    rows.map(async (row) => {
      const inTurn = turns.get(row.stoneId) ?? pLimit(1);
      turns.set(row.stoneId, inTurn);
      const result = await open(() => attempt(row, inTurn));
      options.onResult?.(result);
      return result;
    }),
  );
}

async function verifyRow(
  client: ActingClient,
  row: PlannedRow,
  inTurn: LimitFunction,
  options: VerifyRowsOptions,
): Promise<RowResult> {
  let submission: Submission | undefined;
  try {
    submission =
      row.requestId === undefined
        ? await inTurn(() => submit(client, { ...row, scanner: options.scanner }))
        : { ...row, requestId: row.requestId, resumed: true };
    return {
      row,
      resumed: submission.resumed,
      verification: await awaitReport(client, submission, options.timeoutSeconds),
    };
  } catch (error) {
    if (!(error instanceof FacetproofError)) throw error;
    return { row, error: error.message, requestId: submission?.requestId };
  }
}
