import { resolve } from "node:path";
import type { ReadClient } from "../chain/client.js";
import { TransientError } from "../errors.js";
import { MATCHER_VERSION } from "../evidence/report.js";
import { LOOKUP_VERSION } from "../lookup/signature.js";
import { visible } from "../text.js";
import { Database, isDamage, isUnwritable, removeDatabase } from "./database.js";
import { catchUp } from "./follow.js";
import { SCHEMA_VERSION } from "./schema.js";
import { STONES } from "./stones.js";
import type { Index, Subject } from "./subject.js";

const MOST_TRIES = 3;

export type { Index };

interface Connection {
  path?: string;
  db?: Database;
  /** Settles when this process has ended its last catching up. */
  turn: Promise<unknown>;
}

const connections = new WeakMap<object, Connection>();

export function indexPathOf({ data, deployment: { chainId, registry } }: ReadClient): string | undefined {
  const name = `${chainId}-${registry.toLowerCase()}-${SCHEMA_VERSION}.${LOOKUP_VERSION}.${MATCHER_VERSION}.sqlite`;
  return data === undefined ? undefined : resolve(data, "index", name);
}

/**
 * Brings the index up to date and works on it. One that is deleted or damaged meanwhile is built again, and one that
 * cannot be written is temporary, so `work` may be started more than once. Only the `subjects` are brought up to date, so
 * that a look-up never waits for the requests to be read.
 */
export async function withIndex<Result>(
  client: ReadClient,
  work: (index: Index) => Promise<Result>,
  subjects: readonly Subject[] = [STONES],
): Promise<Result> {
  const connection = connections.get(client.contracts) ?? { path: indexPathOf(client), turn: Promise.resolve() };
  connections.set(client.contracts, connection);
  for (let tries = 1; ; tries++) {
    let db: Database | undefined;
    try {
      if (!connection.db?.isInPlace) connection.db = new Database(connection.path);
      db = connection.db;
      const index = { client, db };
      const caughtUp = connection.turn.then(() => catchUp(index, subjects));
      connection.turn = caughtUp.catch(() => undefined);
      await caughtUp;
      return await work(index);
    } catch (error) {
      if (tries === MOST_TRIES || !recover(connection, db, error)) throw explained(connection, error);
    }
  }
}

function recover(connection: Connection, db: Database | undefined, error: unknown): boolean {
  const { path } = connection;
  if (!isDamage(error) && !isUnwritable(error)) return false;
  if (db !== undefined && (db !== connection.db || !db.isInPlace)) return true;
  connection.db = undefined;
  connection.path = undefined;
  if (path === undefined || !isDamage(error)) return true;
  try {
    removeDatabase(path);
    connection.path = path;
  } catch (cause) {
    if (!isUnwritable(cause)) throw cause;
  }
  return true;
}

function explained({ path = "of this process" }: Connection, error: unknown): unknown {
  const { code, message } = error as Partial<NodeJS.ErrnoException>;
  if (!code?.startsWith("SQLITE_")) return error;
  const mend = "It is only a cache: delete its folder and try again.";
  return new TransientError(`The index ${visible(path)} failed: ${message}. ${mend}`, { cause: error });
}
