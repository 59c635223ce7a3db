// Logs only say what to read again, and what is kept is the contracts' state. Each step is one transaction that first
// checks what it builds on, so processes can share the index, and a kill loses only a step.
import type { ReadClient } from "../chain/client.js";
import { readStone } from "../chain/reads/stones.js";
import { explainFailure } from "../chain/reverts.js";
import { TransientError } from "../errors.js";
import type { Database } from "./database.js";
import { readEvents, type StoneEvent, saveEvents } from "./events.js";
import { type Index, type Subject, TABLES } from "./subject.js";

const FIRST_RANGE = 32;
const WIDEST_RANGE = 10_000;
/** A range is widened or narrowed towards this many events, which bounds the memory that its reply takes. */
const EVENTS_A_STEP = 4000;
/**
 * A node that lags may leave out the newest logs and say nothing, so up to this many blocks are asked for twice. It
 * cannot have lacked those before a block of which it gave a log.
 */
const OVERLAP = 16;
/** After a reorganisation that passes them all, the logs are read again from the start. Signatures are still kept. */
const KEPT_CHECKPOINTS = 64;
const ROWS_A_STEP = 800;
export const MOST_SETBACKS = 20;

interface Checkpoint {
  readonly block: number;
  readonly hash: string;
  /** How many of the subjects are as of this block, in the order of `TABLES`. */
  readonly complete?: number;
}

type Progress = "done" | "more" | "setback";

/**
 * Resolves once the index holds the subjects as of a block that was the latest at the call, or a later one.
 * They are the first few of `TABLES`, since each builds on those before it.
 */
export async function catchUp(index: Index, subjects: readonly Subject[]): Promise<void> {
  for (let setbacks = 0; setbacks < MOST_SETBACKS; ) {
    // Each step reads as of the latest block, because a node soon forgets older state.
    const tip = await followLogs(index);
    const progress = tip ? await readSubjects(index, subjects, tip) : "setback";
    if (progress === "done") return;
    if (progress === "setback") setbacks++;
  }
  throw restless();
}

/** Fills an empty index from the state at one block alone. It cannot be kept up to date, as it has no events. */
export async function fillWithoutLogs(index: Index, subjects: readonly Subject[], tip: Checkpoint): Promise<void> {
  index.db.run("insert into checkpoints values (?, ?, 0)", tip.block, tip.hash);
  for (let progress = "more"; progress !== "done"; ) {
    progress = await readSubjects(index, subjects, tipOf(index.db) ?? tip);
    if (progress === "setback") throw restless();
  }
}

export function restless(): TransientError {
  return new TransientError("The chain's node keeps changing its latest blocks. Try again, or use another node.");
}

/** Gives the newest checkpoint, or nothing if the chain or another process has overtaken this attempt. */
async function followLogs(index: Index, lastGap = Infinity): Promise<Checkpoint | undefined> {
  const { client, db } = index;
  const head = await blockOf(client, "latest");
  if (head === undefined) return undefined;
  let tip = tipOf(db);
  if (tip?.hash === head.hash) return tip;
  tip = await rewind(index);
  const start = tip ? tip.block + 1 : await firstBlockOf(client, head.block);
  const [lastLogged] = db.numbers("select coalesce(max(block), -1) from events where block < ?", start);
  for (let from = start, range = FIRST_RANGE, widest = WIDEST_RANGE; from <= head.block; ) {
    const to = Math.min(from + range - 1, head.block);
    const end = to === head.block ? head : await blockOf(client, to);
    const since = from === start ? Math.max(lastLogged + 1, from - Math.min(OVERLAP, range - 1)) : from;
    // Nodes word their limits in many ways, so any failure halves the range, until a single block fails.
    const events = await readEvents(client, since, to).catch((error) => {
      if (since === to) throw error;
    });
    if (events === undefined) {
      widest = range = Math.ceil((to - since + 1) / 2 / (since < from ? 2 : 1));
      continue;
    }
    // The end's hash was read first. If the checkpoint before is still on the chain, both are on one fork, or else the
    // end has left the chain and will be rewound.
    if (end === undefined || (tip && !(await isOnChain(client, tip)))) return undefined;
    tip = db.transaction(() => extend(db, tip, end, events));
    if (tip === undefined || (tip !== end && !(await isOnChain(client, tip)))) return undefined;
    from = tip.block + 1;
    range = Math.min(widest, Math.ceil(range * Math.min(4, EVENTS_A_STEP / events.length)));
  }
  // By the end of a long reading, the node may have dropped the state of the block that was the latest at its start.
  const gap = head.block - start;
  return gap > FIRST_RANGE && gap < lastGap ? followLogs(index, gap) : tip;
}

/** Undoes what came after the newest checkpoint that is still on the chain. */
async function rewind({ client, db }: Index): Promise<Checkpoint | undefined> {
  const checkpoints = db.all<Checkpoint>("select * from checkpoints order by block desc");
  let kept: Checkpoint | undefined;
  for (const checkpoint of checkpoints) {
    if (kept === undefined && (await isOnChain(client, checkpoint))) kept = checkpoint;
  }
  if (kept === checkpoints[0]) return kept;
  const block = kept?.block ?? -1;
  db.transaction(() => {
    for (const table of ["checkpoints", "events", "slashings", "entries"]) {
      db.run(`delete from ${table} where block > ?`, block);
    }
    db.run("update checkpoints set complete = 0");
    db.run("update stale set since = 0, block = 0");
    for (const table of TABLES) {
      db.run(`insert or replace into stale select '${table}', id, 0, 0 from ${table} where block > ?`, block);
      db.run(`update ${table} set block = 0 where block > ?`, block);
    }
  });
  return kept && { ...kept, complete: 0 };
}

/** Gives the checkpoint to go on from. If another process has got further on the same chain, that is its own. */
function extend(db: Database, tip: Checkpoint | undefined, end: Checkpoint, events: readonly StoneEvent[]) {
  const newest = tipOf(db);
  const isKept = tip === undefined || isCheckpoint(db, tip);
  if (newest?.hash !== tip?.hash) return isKept && newest && newest.block > (tip?.block ?? -1) ? newest : undefined;
  saveEvents(db, events, end.block);
  db.run("insert into checkpoints values (?, ?, 0)", end.block, end.hash);
  db.run(
    "delete from checkpoints where block not in (select block from checkpoints order by block desc limit ?)",
    KEPT_CHECKPOINTS,
  );
  return end;
}

async function readSubjects(index: Index, subjects: readonly Subject[], tip: Checkpoint): Promise<Progress> {
  for (const subject of subjects.slice(tip.complete)) {
    const progress = await readStale(index, subject, tip, subject === subjects.at(-1));
    if (progress !== "done") return progress;
  }
  return "done";
}

async function readStale(index: Index, subject: Subject, tip: Checkpoint, isFinal: boolean): Promise<Progress> {
  const { client, db } = index;
  const { table } = subject;
  const at = { blockTag: tip.block };
  const count = Number(await subject.count(client, at));
  const [newest] = db.numbers(`select coalesce(max(id), 0) from ${table}`);
  const known = Math.min(newest, count);
  const changed = db.numbers(
    "select id from stale where subject = ? and id <= ? and since <= ? order by id limit ?",
    ...[table, known, tip.block, ROWS_A_STEP],
  );
  // New ones are counted and not taken from the logs, so that none can be missed.
  const room = Math.min(ROWS_A_STEP - changed.length, count - known);
  const due = [...changed, ...Array.from({ length: room }, (_, place) => newest + place + 1)];
  const isLast = due.length < ROWS_A_STEP;
  const doubted = isLast ? (subject.doubted?.(db) ?? []).filter((id) => id <= known) : [];
  const ids = [...new Set([...due, ...doubted])].sort((a, b) => a - b);
  const isIdle = ids.length === 0 && newest <= count;
  // A write waits for the disk, and the final subject's vouches for those before it.
  if (isIdle && !isFinal) return "done";
  const rows = ids.length === 0 ? [] : await subject.read(index, ids, at);
  if (!isIdle && !(await isOnChain(client, tip))) return "setback";
  return db.transaction(() => {
    if (!isCheckpoint(db, tip)) return "setback";
    const undone = `select id from stale cross join ${table} as kept using (id) where subject = ? and id > ? and kept.block <= ?`;
    for (const id of db.numbers(undone, table, count, tip.block)) {
      subject.forget?.(db, id);
      db.run(`delete from ${table} where id = ?`, id);
    }
    for (const row of rows) subject.save(db, row, tip.block);
    const read = "subject = ?1 and id in (select value from json_each(?3))";
    // What another process has since found stale is its to read, and it has a later checkpoint to complete.
    for (const sql of [
      `delete from stale where block <= ?2 and ${read}`,
      `update stale set since = ?2 + 1 where ${read}`,
    ]) {
      db.run(sql, table, tip.block, JSON.stringify(ids));
    }
    if (!isLast || subject.sweep?.(db, tip.block)) return "more";
    db.run("delete from stale where subject = ? and id > ? and block <= ?", table, count, tip.block);
    db.run("update checkpoints set complete = max(complete, ?) where hash = ?", TABLES.indexOf(table) + 1, tip.hash);
    return "done";
  });
}

function tipOf(db: Database): Checkpoint | undefined {
  return db.one<Checkpoint>("select * from checkpoints order by block desc limit 1");
}

function isCheckpoint(db: Database, { hash }: Checkpoint): boolean {
  return db.one("select 1 from checkpoints where hash = ?", hash) !== undefined;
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
