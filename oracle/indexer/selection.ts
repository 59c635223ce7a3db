import type { Value } from "./database.js";
import { type EntryRow, Rank } from "./entries.js";

const RANKS = {
  custody: [Rank.custody, Rank.return],
  verification: [Rank.verification],
  dispute: [Rank.dispute],
  appeal: [Rank.appeal],
};

export interface EntryFilter {
  /** The addresses of which at least one must have taken part. */
  readonly addresses?: ReadonlySet<string>;
  /** Keeps only verifications with one of these outcomes, and their disputes and appeals. */
  readonly outcomes?: readonly string[];
  /** Both ends count. A verification is dated by its request. */
  readonly since?: Date;
  readonly until?: Date;
}

/** Some lines of the history. */
export interface Selection extends EntryFilter {
  /** A stone's ancestors and then the stone. By default, every stone. */
  readonly stones?: readonly number[];
  readonly kind?: keyof typeof RANKS;
  /** Keeps only the steps in which a stone came to be or changed hands. */
  readonly milestones?: boolean;
}

/** The condition on `entries` as of a block. `past` has all the entries of the requests that were otherwise then. */
export function conditionOf(selection: Selection, block: number, past: readonly EntryRow[]): [string, ...Value[]] {
  const { stones, kind, milestones, addresses, outcomes, since, until } = selection;
  // No value goes into the text, since every statement is kept prepared.
  const values: Value[] = [];
  const bound = (value: Value) => `?${values.push(value)}`;
  const each = (list: Iterable<unknown>) => `json_each(${bound(JSON.stringify([...list]))})`;
  const names = (column: string, words: Iterable<string>) =>
    `(${Array.from(words, (word) => `instr(${column}, ${bound(word)})`).join(" or ") || "false"})`;
  const scope = [
    stones && (stones.length === 1 ? `stone = ${bound(stones[0])}` : `stone in (select value from ${each(stones)})`),
    kind && `+rank in (${RANKS[kind].join(", ")})`,
    kind === "custody" && "step > 0",
    milestones && "step > 0 and entries.json ->> 'action' in ('registered', 'taken')",
  ];
  const filter = all([
    since && `time >= ${bound(since.getTime() / 1000)}`,
    until && `time <= ${bound(until.getTime() / 1000)}`,
    addresses && names("parties", addresses),
    outcomes && (outcomes.join() === "pending" ? "standings = 'pending'" : names("standings", new Set(outcomes))),
  ]);
  const present = `+entries.block <= ${bound(block)} and ${filter}`;
  if (past.length === 0) return [all([...scope, present]), ...values];
  const rows = `select value ->> 1 as rank, value ->> 2 as item, value ->> 5 as request, value ->> 6 as time,
    value ->> 7 as parties, value ->> 8 as standings from ${each(past)}`;
  const either = `case when step = 0 and request in (select request from (${rows}))
    then (rank, item) in (select rank, item from (${rows}) where ${filter}) else ${present} end`;
  return [all([...scope, either]), ...values];
}

/** Within a block, a stone's ancestors come before it. It adds its own values to those of the condition. */
export function orderOf({ stones = [], kind }: Selection, direction: "asc" | "desc", values: Value[]): string {
  const byStone = () => [`rank = ${Rank.return}`, `stone = ?${values.push(Math.max(...stones))}`];
  const within = kind === "custody" ? [] : [...(stones.length > 1 ? byStone() : []), "rank"];
  return ["entries.block", ...within, "item", "entries.step"].map((term) => `${term} ${direction}`).join(", ");
}

function all(conditions: readonly (string | false | undefined)[]): string {
  return conditions.filter(Boolean).join(" and ") || "true";
}
