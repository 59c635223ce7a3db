import { type BaseContract, toQuantity } from "ethers";
import * as z from "zod";
import type { ReadClient } from "../chain/client.js";
import { explainFailure } from "../chain/reverts.js";
import { TransientError } from "../errors.js";
import type { Database } from "./database.js";

export interface StoneEvent {
  readonly block: number;
  readonly position: number;
  readonly name: string;
  readonly transactionHash: string;
  readonly stone: number | null;
  readonly request: number | null;
  /** Which stones it may have changed. A lineage that is refuted takes the origin from all that descends from it. */
  readonly changes: "nothing" | "stone" | "family";
  /** Of a slashing only. */
  readonly time?: number;
}

export class NoLogsError extends TransientError {}

const SLASHING = "OracleSlashed";

const quantity = z.string().regex(/^0x[0-9a-f]+$/i);
const logsSchema = z.array(
  z.object({
    address: z.string(),
    topics: z.array(z.string()),
    blockNumber: quantity,
    logIndex: quantity,
    transactionHash: z.string(),
  }),
);
type Log = z.output<typeof logsSchema>[number];

/**
 * The events that name a stone or a request. Only their topics are decoded, since the state is read afresh anyway.
 * Ethers' `getLogs` would checksum the address of each.
 */
export async function readEvents({ provider, contracts }: ReadClient, from: number, to: number): Promise<StoneEvent[]> {
  const { registry, custody, disputes, committee, provenance, appeals } = contracts;
  const sources = [registry, custody, disputes, committee, provenance, appeals].filter((each) => each !== undefined);
  const decoders = new Map(
    sources.flatMap((source) =>
      decodersOf(source, source === provenance ? "family" : source === custody ? "stone" : "nothing"),
    ),
  );
  const address = sources.map(({ target }) => String(target).toLowerCase());
  const logs = await provider
    .send("eth_getLogs", [{ address, fromBlock: toQuantity(from), toBlock: toQuantity(to) }])
    .then((reply) => logsSchema.parse(reply))
    .catch((cause) => Promise.reject(new NoLogsError(explainFailure(cause).message, { cause })));
  const events = logs.flatMap((log) => decoders.get(`${log.address.toLowerCase()}/${log.topics[0]}`)?.(log) ?? []);
  for (const [place, event] of events.entries()) {
    if (event.name !== SLASHING) continue;
    const block = await provider.getBlock(event.block).catch((error) => Promise.reject(explainFailure(error)));
    events[place] = { ...event, time: block?.timestamp ?? 0 };
  }
  return events;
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
        block: Number(log.blockNumber),
        position: Number(log.logIndex),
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

/** Keeps the events that are new, and marks what they changed as stale until it is read as of the block `end`. */
export function saveEvents(db: Database, events: readonly StoneEvent[], end: number): void {
  const mark = (subject: string, id: number, block: number) =>
    db.run(
      `insert into stale values (?, ?, ?, ?)
       on conflict do update set since = min(since, excluded.since), block = excluded.block`,
      ...[subject, id, block, end],
    );
  for (const { block, position, name, transactionHash, stone, request, changes, time } of events) {
    const row = [block, position, name, transactionHash, stone, request];
    if (db.run("insert or ignore into events values (?, ?, ?, ?, ?, ?)", ...row) === 0) continue;
    if (request !== null) mark("requests", request, block);
    if (time !== undefined) db.run("insert or replace into slashings values (?, ?, 0)", block, time);
    if (stone === null || changes === "nothing") continue;
    for (const id of changes === "family" ? familyOf(db, [stone]) : [stone]) mark("stones", id, block);
    if (changes === "stone") mark("journeys", stone, block);
  }
}

/** Some stones and all that descends from them, in ascending order. */
export function familyOf(db: Database, ids: readonly number[]): number[] {
  return db.numbers(
    `with recursive family (id) as (
       select value from json_each(?) union select stones.id from stones, family where parent = family.id)
     select id from family order by id`,
    JSON.stringify(ids),
  );
}
