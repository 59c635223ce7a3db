import type { BaseContract, Log } from "ethers";
import type { ReadClient } from "../chain/client.js";
import { explainFailure } from "../chain/reverts.js";

export interface StoneEvent {
  readonly block: number;
  readonly position: number;
  readonly name: string;
  readonly transactionHash: string;
  readonly stone: number | null;
  readonly request: number | null;
  /** Whose records it may have changed. A lineage that is refuted takes the origin from all that descends from it. */
  readonly changes: "nothing" | "stone" | "family";
}

/** The events that name a stone or a request. Only their topics are decoded, since the state is read afresh anyway. */
export async function readEvents({ provider, contracts }: ReadClient, from: number, to: number): Promise<StoneEvent[]> {
  const { registry, custody, disputes, committee, provenance, appeals } = contracts;
  const sources = [registry, custody, disputes, committee, provenance, appeals].filter((each) => each !== undefined);
  const decoders = new Map(
    sources.flatMap((source) =>
      decodersOf(source, source === provenance ? "family" : source === custody ? "stone" : "nothing"),
    ),
  );
  const logs = await provider
    .getLogs({ address: sources.map(({ target }) => String(target)), fromBlock: from, toBlock: to })
    .catch((error) => Promise.reject(explainFailure(error)));
  return logs.flatMap((log) => decoders.get(`${log.address.toLowerCase()}/${log.topics[0]}`)?.(log) ?? []);
}

function decodersOf(contract: BaseContract, changes: StoneEvent["changes"]): [string, (log: Log) => StoneEvent][] {
  const decoders: ReturnType<typeof decodersOf> = [];
  contract.interface.forEachEvent(({ name, inputs, topicHash }) => {
    const topics = ["", ...inputs.filter(({ indexed }) => indexed).map((input) => input.name)];
    const [stone, request] = [topics.indexOf("stoneId"), topics.indexOf("requestId")];
    if (stone < 0 && request < 0) return;
    decoders.push([
      `${String(contract.target).toLowerCase()}/${topicHash}`,
      (log) => ({
        block: log.blockNumber,
        position: log.index,
        name,
        transactionHash: log.transactionHash.toLowerCase(),
        stone: Number(log.topics[stone]) || null,
        request: Number(log.topics[request]) || null,
        changes,
      }),
    ]);
  });
  return decoders;
}
