// libsql is SQLite in prebuilt npm packages. better-sqlite3 needs a download or a compiler on Node 20, and the
// WebAssembly builds cannot take the system's file locks, so a killed process would leave theirs behind.
import { accessSync, constants, mkdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import Sqlite from "libsql";
import { SCHEMA, SPOOL_SCHEMA } from "./schema.js";

/** A transaction takes milliseconds, so a longer wait means that its process is stopped. */
const BUSY_MS = 20_000;

export type Value = string | number | null | Uint8Array;

/** One connection. It uses a rollback journal and not a write-ahead log, whose side files make deletion unsafe. */
export class Database {
  private readonly statements = new Map<string, Sqlite.Statement>();
  private readonly sqlite: Sqlite.Database;
  private readonly inode?: number;

  /** Without a path it is temporary: held in memory, from which it spills to a file that has no name. */
  constructor(readonly path?: string) {
    if (path !== undefined) mkdirSync(dirname(path), { recursive: true });
    this.sqlite = new Sqlite(path ?? ":memory:");
    this.sqlite.exec(`pragma busy_timeout = ${BUSY_MS}; pragma synchronous = normal`);
    this.sqlite.exec(`pragma temp_store = ${isWritable(tmpdir()) ? "file" : "memory"}`);
    const schema = path === undefined ? SCHEMA.replaceAll("create table", "create temp table") : SCHEMA;
    this.transaction(() => this.sqlite.exec(schema + SPOOL_SCHEMA));
    this.inode = path === undefined ? undefined : statSync(path).ino;
  }

  /** False once the file has been deleted or replaced. */
  get isInPlace(): boolean {
    return this.path === undefined || statSync(this.path, { throwIfNoEntry: false })?.ino === this.inode;
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.prepared(sql).all(bound(values)) as Row[];
  }

  one<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of each row. */
  numbers(sql: string, ...values: Value[]): number[] {
    return this.all<Record<string, number>>(sql, ...values).map((row) => Object.values(row)[0]);
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.prepared(sql).run(bound(values)).changes;
  }

  /** All or nothing, and with no other process writing. `work` must not wait for anything. */
  transaction<Result>(work: () => Result): Result {
    return this.within("begin immediate", work);
  }

  /** Reads that agree with each other. Other processes may read meanwhile, and their writes wait. */
  reading<Result>(work: () => Result): Result {
    return this.within("begin", work);
  }

  private within<Result>(begin: string, work: () => Result): Result {
    this.sqlite.exec(begin);
    try {
      const result = work();
      this.sqlite.exec("commit");
      return result;
    } catch (error) {
      if (this.sqlite.inTransaction) this.sqlite.exec("rollback");
      throw error;
    }
  }

  private prepared(sql: string): Sqlite.Statement {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}

function bound(values: readonly Value[]): unknown[] {
  return values.map((value) =>
    value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : value,
  );
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function isDamage(error: unknown): boolean {
  const { code = "", message = "" } = error as Partial<NodeJS.ErrnoException>;
  return /^SQLITE_(CORRUPT|NOTADB)/.test(code) || /database disk image is malformed|is not a database/.test(message);
}

/** Whether the file cannot be made or written, as in a read-only folder or on a full disk. */
export function isUnwritable(error: unknown): boolean {
  const { code = "", message = "" } = error as Partial<NodeJS.ErrnoException>;
  return (
    /^(SQLITE_(READONLY|CANTOPEN|FULL|IOERR|PERM)|EACCES|EROFS|EPERM|ENOSPC|ENOTDIR|EEXIST)/.test(code) ||
    message.startsWith("ConnectionFailed")
  );
}

export function removeDatabase(path: string): void {
  for (const suffix of ["-journal", ""]) rmSync(path + suffix, { force: true });
}
