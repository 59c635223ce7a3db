import type { AtBlock, ReadClient } from "../client.js";
import { STANDINGS } from "../enums.js";
import type { Request } from "./requests.js";

const EVERY_SEAT = 2n ** 64n - 1n;
const AT_ONCE = 8;

/** Whether an oracle that vouched for an accept was slashed before it became final. Protocol 1 does not record that. */
export async function isDiscredited({ contracts }: ReadClient, requestId: number, at: AtBlock = {}): Promise<boolean> {
  return (
    contracts.protocol === 2 && STANDINGS[Number(await contracts.registry.standingOf(requestId, at))] === "discredited"
  );
}

/**
 * The discredited ones among some standing accepts, each with the last moment at which it could be disputed. Slashings
 * are rare, so one question clears a whole run of accepts, and only a run with a slashing in its time is halved.
 */
export async function findDiscredited(
  client: ReadClient,
  accepts: readonly (Pick<Request, "id" | "closedBlock"> & { readonly until: number })[],
  at: AtBlock = {},
): Promise<number[]> {
  if (client.contracts.protocol === 1 || accepts.length === 0) return [];
  const fromBlock = accepts.reduce((least, { closedBlock = 0 }) => Math.min(least, closedBlock), Infinity);
  const until = accepts.reduce((most, accept) => Math.max(most, accept.until), 0);
  if (!(await client.contracts.committee.wasSlashed(EVERY_SEAT, fromBlock, until, at))) return [];
  if (accepts.length <= AT_ONCE) {
    const answers = await Promise.all(accepts.map(({ id }) => isDiscredited(client, id, at)));
    return accepts.filter((_, place) => answers[place]).map(({ id }) => id);
  }
  const half = accepts.length >> 1;
  return [
    ...(await findDiscredited(client, accepts.slice(0, half), at)),
    ...(await findDiscredited(client, accepts.slice(half), at)),
  ];
}
