import { type Refutation, refuteReport } from "../chain/actions/refute-report.js";
import type { Client } from "../chain/client.js";
import { readRequest } from "../chain/reads/requests.js";
import { readSettlement } from "../chain/reads/settlement.js";
import { readStone } from "../chain/reads/stones.js";
import { findRefutation } from "../evidence/exact.js";
import { encodeReport } from "../evidence/signed.js";
import { fetchReference, fetchScan } from "../store/evidence.js";

/** Overturns a request's accepted report if a point of its scan refutes it. Undefined, and nothing sent, if none does. */
export async function refuteRequest(client: Client, requestId: number): Promise<Refutation | undefined> {
  const request = await readRequest(client, requestId);
  const { report } = await readSettlement(client, request);
  await client.contracts.registry.checkDisputable(encodeReport(report));
  const reference = await fetchReference(client.store, await readStone(client, request.stoneId));
  const proof = findRefutation(reference, await fetchScan(client.store, request), report);
  return proof && refuteReport(client, { report, referenceBytes: reference.bytes, proof });
}
