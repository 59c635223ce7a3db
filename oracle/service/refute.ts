import { type Refutation, refuteReport } from "../chain/actions/refute-report.js";
import type { ActingClient } from "../chain/client.js";
import { readRequest } from "../chain/reads/requests.js";
import { readSettlement } from "../chain/reads/settlement.js";
import { readStone } from "../chain/reads/stones.js";
import { InputError } from "../errors.js";
import { encodeReport } from "../evidence/signed.js";
import { fetchTask } from "./intake.js";
import { refutation } from "./queue/thread.js";

/** Overturns a request's accepted report if a point of its scan refutes it. Undefined, and nothing sent, if none does. */
export async function refuteRequest(client: ActingClient, requestId: number): Promise<Refutation | undefined> {
  const request = await readRequest(client, requestId);
  const { report } = await readSettlement(client, request);
  await client.contracts.registry.checkDisputable(encodeReport(report));
  const task = await fetchTask(client.store, await readStone(client, request.stoneId), request);
  const found = refutation({ task, finding: report });
  if (typeof found === "string") throw new InputError(found);
  return found && refuteReport(client, { report, ...found });
}
