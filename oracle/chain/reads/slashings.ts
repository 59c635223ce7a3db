import type { ReadClient } from "../client.js";
import { explainFailure } from "../reverts.js";

export interface Slashing {
  readonly oracle: string;
  readonly wei: bigint;
}

/** The bonds that were taken for a request's report, in the block that overturned it. */
export async function readSlashings(client: ReadClient, requestId: number, block: number): Promise<Slashing[]> {
  const { committee } = client.contracts;
  const logs = await committee
    .queryFilter(committee.filters.OracleSlashed(requestId), block, block)
    .catch((error) => Promise.reject(explainFailure(error)));
  return logs.map(({ args }) => ({ oracle: args.oracle, wei: args.amount }));
}
