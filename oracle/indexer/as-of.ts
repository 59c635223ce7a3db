import { setTimeout as sleep } from "node:timers/promises";
import type { ReadClient } from "../chain/client.js";
import { Database } from "./database.js";
import { NoLogsError } from "./events.js";
import { fillWithoutLogs, MOST_SETBACKS, restless } from "./follow.js";
import { JOURNEYS } from "./journeys.js";
import { withIndex } from "./open.js";
import { changedSince, confirmedPart, type Moment, type Past, readPast } from "./past.js";
import { REQUESTS } from "./requests.js";
import { STONES } from "./stones.js";
import type { Index, Subject } from "./subject.js";
import { View } from "./view.js";

const RETRY_MS = 25;
const SUBJECTS: readonly Subject[] = [STONES, JOURNEYS, REQUESTS];

/** Brings all of the index up to date, if the node serves logs. The first time, that takes long. */
export async function prepareIndex(client: ReadClient): Promise<void> {
  await withIndex(client, async () => undefined, SUBJECTS).catch((error) => {
    if (!(error instanceof NoLogsError)) throw error;
  });
}

/** The index as of one block, however far this process or another has taken it since. */
export class IndexAsOf {
  private readonly past: Past = { stones: new Map(), requests: new Map() };
  private withoutLogs?: Promise<Index>;

  constructor(
    private readonly client: ReadClient,
    private readonly moment: Moment,
  ) {}

  /** Has a stone's record read from the chain, so that no log that a node left out can hide its flag. */
  distrust(stoneId: number): Promise<void> {
    return readPast(this.client, this.moment, { stones: [stoneId], requests: [] }, this.past);
  }

  /** `look` must not wait for anything, and may be started more than once. */
  async read<Result>(look: (view: View) => Result): Promise<Result> {
    for (let setbacks = 0; setbacks < MOST_SETBACKS; setbacks++) {
      const seen = await this.onIndex((index) => this.attempt(index, look));
      if (seen) return seen.result;
      await sleep(setbacks * RETRY_MS);
    }
    throw restless();
  }

  /** A node that serves no logs must not stop a history from being shown, though all of it is then read every time. */
  private async onIndex<Result>(work: (index: Index) => Promise<Result>): Promise<Result> {
    const { client, moment } = this;
    try {
      if (this.withoutLogs === undefined) return await withIndex(client, work, SUBJECTS);
    } catch (error) {
      if (!(error instanceof NoLogsError)) throw error;
    }
    this.withoutLogs ??= (async () => {
      const index = { client, db: new Database() };
      await fillWithoutLogs(index, SUBJECTS, { block: moment.at.blockTag, hash: moment.hash });
      return index;
    })();
    return work(await this.withoutLogs);
  }

  /** Gives nothing if the index has to catch up again: it was rewound, or the node that it asked was behind. */
  private async attempt<Result>(index: Index, look: (view: View) => Result): Promise<{ result: Result } | undefined> {
    const { db } = index;
    const { moment, past } = this;
    for (;;) {
      const step = db.reading(() => {
        const sql = "select 1 from checkpoints where block >= ? and complete = ?";
        if (db.one(sql, moment.at.blockTag, SUBJECTS.length) === undefined) return undefined;
        const changed = changedSince(db, moment, past);
        if (changed.stones.length + changed.requests.length > 0) return { changed };
        return { result: look(new View(db, moment, confirmedPart(db, moment, past))) };
      });
      if (step?.changed === undefined) return step && { result: step.result };
      await readPast(this.client, moment, step.changed, past);
    }
  }
}
