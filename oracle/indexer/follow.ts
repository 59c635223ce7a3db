// Logs only say which stones to read again, and what is kept of a stone is the contracts' state. Each step is one
// transaction that first checks what it builds on, so processes can share the index, and a kill loses only a step.
import type { ReadClient } from "../chain/client.js";
import { readStone } from "../chain/reads/stones.js";
import { explainFailure } from "../chain/reverts.js";
import { TransientError } from "../errors.js";
import type { Database } from "./database.js";
import { readEvents, type StoneEvent } from "./events.js";
import { dropStonesAfter, readIndexedStones, saveStone } from "./stones.js";

const WIDEST_RANGE = 10_000;
/** A node that lags may leave out the newest logs and say nothing, so this many blocks are asked for twice. */
const OVERLAP = 16;
/** After a reorganisation that passes them all, the logs are read again from the start. Signatures are still kept. */
const KEPT_CHECKPOINTS = 64;
const STONES_A_STEP = 800;
const MOST_SETBACKS = 20;

interface Checkpoint {
  readonly block: number;
  readonly hash: string;
  readonly complete?: number;
}

interface Follower {
  readonly client: ReadClient;
  readonly db: Database;
}

/** Resolves once the index holds the state as of a block that was the latest at the call, or a later one. */
export async function catchUp(follower: Follower): Promise<void> {
  for (let setbacks = 0; setbacks < MOST_SETBACKS; ) {
    const tip = await followLogs(follower);
    if (tip?.complete) return;
    // Each step reads as of the latest block, because a node soon forgets older state.
    const step = tip ? await readStale(follower, tip) : "setback";
    if (step === "done") return;
    if (step === "setback") setbacks++;
  }
  throw new TransientError("The chain's node keeps changing its latest blocks. Try again, or use another node.");
}

/** Gives the newest checkpoint, or nothing if the chain or another process has overtaken this attempt. */
async function followLogs(follower: Follower): Promise<Checkpoint | undefined> {
  const { client, db } = follower;
  const head = await blockOf(client, "latest");
  if (head === undefined) return undefined;
  let tip = tipOf(db);
  if (tip?.hash === head.hash) return tip;
  tip = await rewind(follower);
  const start = tip ? tip.block + 1 : await firstBlockOf(client, head.block);
  for (let from = start, range = WIDEST_RANGE; from <= head.block; ) {
    const to = Math.min(from + range - 1, head.block);
    const end = to === head.block ? head : await blockOf(client, to);
    const since = from === start ? Math.max(0, from - Math.min(OVERLAP, range - 1)) : from;
    // Nodes word their limits in many ways, so any failure halves the range, until a single block fails.
    const events = await readEvents(client, since, to).catch((error) => {
      if (since === to) throw error;
    });
    if (events === undefined) {
      range = Math.ceil((to - since + 1) / 2 / (since < from ? 2 : 1));
      continue;
    }
    // The end's hash was read first. If the checkpoint before is still on the chain, both are on one fork, or else the
    // end has left the chain and will be rewound.
    if (end === undefined || (tip && !(await isOnChain(client, tip)))) return undefined;
    if (!db.transaction(() => extend(db, tip, end, events))) return undefined;
    [tip, from] = [end, to + 1];
  }
  return tip;
}

/** Undoes what came after the newest checkpoint that is still on the chain. */
async function rewind({ client, db }: Follower): Promise<Checkpoint | undefined> {
  const checkpoints = db.all<Checkpoint>("select * from checkpoints order by block desc");
  let kept: Checkpoint | undefined;
  for (const checkpoint of checkpoints) {
    if (kept === undefined && (await isOnChain(client, checkpoint))) kept = checkpoint;
  }
  if (kept === checkpoints[0]) return kept;
  const block = kept?.block ?? -1;
  db.transaction(() => {
    db.run("delete from checkpoints where block > ?", block);
    db.run("update checkpoints set complete = 0");
    db.run("delete from events where block > ?", block);
    db.run("update stale set block = 0");
    db.run("insert or replace into stale select id, 0 from stones where block > ?", block);
    db.run("update stones set block = 0 where block > ?", block);
  });
  return kept && { ...kept, complete: 0 };
}

function extend(db: Database, tip: Checkpoint | undefined, end: Checkpoint, events: readonly StoneEvent[]): boolean {
  if (tipOf(db)?.hash !== tip?.hash) return false;
  for (const { block, position, name, transactionHash, stone, request, changes } of events) {
    const row = [block, position, name, transactionHash, stone, request];
    const isNew = db.run("insert or ignore into events values (?, ?, ?, ?, ?, ?)", ...row) > 0;
    if (!isNew || stone === null || changes === "nothing") continue;
    db.run(
      `with recursive family (id) as (select ?1 union select stones.id from stones, family where ?3 and parent = family.id)
       insert or replace into stale select id, ?2 from family`,
      stone,
      end.block,
      Number(changes === "family"),
    );
  }
  db.run("insert into checkpoints values (?, ?, 0)", end.block, end.hash);
  db.run(
    "delete from checkpoints where block not in (select block from checkpoints order by block desc limit ?)",
    KEPT_CHECKPOINTS,
  );
  return true;
}

async function readStale({ client, db }: Follower, tip: Checkpoint): Promise<"done" | "more" | "setback"> {
  const at = { blockTag: tip.block };
  const count = Number(await client.contracts.registry.stoneCount(at));
  const [newest] = db.numbers("select coalesce(max(id), 0) from stones");
  const changed = db.numbers(
    "select stone from stale where stone <= ? and block <= ? order by stone limit ?",
    Math.min(newest, count),
    tip.block,
    STONES_A_STEP,
  );
  // New stones are counted and not taken from the logs, so that none can be missed.
  const room = Math.max(0, Math.min(STONES_A_STEP - changed.length, count - newest));
  const ids = [...changed, ...Array.from({ length: room }, (_, place) => newest + place + 1)];
  const stones = await readIndexedStones(client, ids, at);
  if (!(await isOnChain(client, tip))) return "setback";
  return db.transaction(() => {
    if (db.one("select 1 from checkpoints where hash = ?", tip.hash) === undefined) return "setback";
    dropStonesAfter(db, count, tip.block);
    for (const stone of stones) {
      saveStone(db, stone, tip.block);
      db.run("delete from stale where stone = ? and block <= ?", stone.id, tip.block);
    }
    if (ids.length === STONES_A_STEP) return "more";
    db.run("delete from stale where stone > ? and block <= ?", count, tip.block);
    // What another process has since found stale is its to read, and it has a later checkpoint to complete.
    db.run("update checkpoints set complete = 1 where hash = ?", tip.hash);
    return "done";
  });
}

function tipOf(db: Database): Checkpoint | undefined {
  return db.one<Checkpoint>("select * from checkpoints order by block desc limit 1");
}

async function blockOf({ provider }: ReadClient, tag: number | "latest"): Promise<Checkpoint | undefined> {
  const block = await provider.getBlock(tag).catch((error) => Promise.reject(explainFailure(error)));
  return block?.hash ? { block: block.number, hash: block.hash } : undefined;
}

async function isOnChain(client: ReadClient, { block, hash }: Checkpoint): Promise<boolean> {
  return (await blockOf(client, block))?.hash === hash;
}

/** No stone has an event before the first was registered. */
async function firstBlockOf(client: ReadClient, head: number): Promise<number> {
  const at = { blockTag: head };
  return (await client.contracts.registry.stoneCount(at)) === 0n
    ? head
    : (await readStone(client, 1, at)).registeredBlock;
}
