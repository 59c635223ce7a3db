import type { Signer } from "ethers";
import type { StoredScan } from "../../chain/actions/request-verification.js";
import type { ActingClient } from "../../chain/client.js";
import { readCustody } from "../../chain/reads/custody.js";
import { type Request, readLatestRequest } from "../../chain/reads/requests.js";
import { isDiscredited } from "../../chain/reads/standings.js";
import { checkSubmission } from "../../chain/verification/submit.js";
import { InputError } from "../../errors.js";
import { PASSING_FAULTS } from "../../evidence/report.js";
import type { ReadOptions } from "../../formats/read.js";
import { loadScanOf } from "../scan-file.js";
import { storeScan } from "../stored-scan.js";
import type { ManifestRow } from "./manifest.js";

const LISTED_FAULTS = 20;

export interface PlannedRow extends ManifestRow, StoredScan {
  /** The request that an earlier run made for this row. */
  readonly requestId?: number;
}

interface PlanOptions {
  readonly read: ReadOptions;
  readonly scanner?: Signer;
  readonly onChecked?: (count: number) => void;
}

/** Checks every row and stores its scan, one in memory at a time. Throws all the faults together, and sends nothing. */
export async function planRows(
  client: ActingClient,
  rows: readonly ManifestRow[],
  options: PlanOptions,
): Promise<PlannedRow[]> {
  const planned = new Map<string, PlannedRow>();
  const faults: string[] = [];
  for (const [place, row] of rows.entries()) {
    try {
      const next = await planRow(client, row, options);
      const key = `${next.stoneId} ${next.commitment}`;
      if (planned.has(key))
        throw new InputError(`It repeats the stone and the scan of line ${planned.get(key)?.line}.`);
      planned.set(key, next);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(`  line ${row.line}: ${error.message}`);
    }
    options.onChecked?.(place + 1);
  }
  if (faults.length === 0) return [...planned.values()];
  const more = faults.length > LISTED_FAULTS ? [`  and ${faults.length - LISTED_FAULTS} more`] : [];
  throw new InputError(
    ["Nothing was sent. Mend these lines of the manifest:", ...faults.slice(0, LISTED_FAULTS), ...more].join("\n"),
  );
}

async function planRow(client: ActingClient, row: ManifestRow, { read, scanner }: PlanOptions): Promise<PlannedRow> {
  const { scan } = await loadScanOf(client, row.stoneId, row.path, read);
  const planned = { ...row, ...(await storeScan(client.store, scan)) };
  const earlier = await readLatestRequest(client, planned);
  if (earlier && (await isOurAnswer(client, earlier))) return { ...planned, requestId: earlier.id };
  await checkSubmission(client, { ...planned, scanner });
  return planned;
}

/** Another account's request, or one from before the open offer, is not ours to resume: that would be a replay. */
async function isOurAnswer(client: ActingClient, request: Request): Promise<boolean> {
  if (request.status !== "settled" || request.requester !== client.signer.address) return false;
  if ((request.reasons & PASSING_FAULTS) !== 0) return false;
  if (await isDiscredited(client, request.id)) return false;
  const { offer } = await readCustody(client, request.stoneId);
  return offer === undefined || request.id >= offer.firstRequestId;
}
