import { buffer } from "node:stream/consumers";
import { exportHistory, type Format } from "../../oracle/audit/history/export.js";
import { openLedger } from "../../oracle/audit/history/ledger.js";
import type { HistoryFilter } from "../../oracle/audit/history/scope.js";
import type { ReadClient } from "../../oracle/chain/client.js";

/** The whole of an export. */
export async function exported(client: ReadClient, format: Format, filter: HistoryFilter = {}): Promise<string> {
  const { text } = await exportHistory(await openLedger(client), filter, { format });
  return (await buffer(text)).toString();
}

/** Has a client's node answer for the logs in its own way. `forward` gives the true answer. */
export function bendLogs(
  { provider }: ReadClient,
  answer: (filter: { fromBlock: string; toBlock: string; topics?: unknown }, forward: () => unknown) => unknown,
): void {
  const send = Object.getPrototypeOf(provider).send.bind(provider);
  provider.send = async (method, params) =>
    method === "eth_getLogs" ? answer(params[0], () => send(method, params)) : send(method, params);
}
