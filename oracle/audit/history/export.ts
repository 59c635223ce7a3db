import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Listing, openListing, openTimeline } from "./feed.js";
import { jsonPieces } from "./json.js";
import type { Ledger } from "./ledger.js";
import type { HistoryFilter } from "./scope.js";
import { historyLines } from "./text.js";

export const FORMATS = ["table", "json", "csv", "epcis"] as const;
export type Format = (typeof FORMATS)[number];

const CHUNK_LENGTH = 32_768;
/** A format that looks ahead gives empty pieces meanwhile, so that a server is not kept from its other work. */
const PIECES_A_TURN = 500;

interface ExportOptions {
  readonly format: Format;
  /** Whether JSON stands on one line. */
  readonly isCompact?: boolean;
  /** Whether the `lineage` of a stone that was cut from another is its word, in place of its ancestors' records. */
  readonly lineageAsWord?: boolean;
}

export interface Export {
  /** It is made as fast as it is read. Read it to its end, or destroy it. */
  readonly text: Readable;
  readonly caveats: readonly string[];
}

/** Whatever can be wrong with the filter, the chain or the index is thrown before any text is made. */
export async function exportHistory(ledger: Ledger, filter: HistoryFilter, options: ExportOptions): Promise<Export> {
  const { format, isCompact = false, lineageAsWord = false } = options;
  const gap = isCompact ? "" : "  ";
  if (format === "json") {
    const listing = await openListing(ledger, filter);
    return streamed(listing, jsonPieces(documentOf(listing, lineageAsWord && filter.stoneId !== undefined), gap), "\n");
  }
  const [csv, epcis] = await Promise.all([
    format === "csv" && import("./csv.js"),
    format === "epcis" && import("./epcis.js"),
  ]);
  const timeline = await openTimeline(ledger, filter);
  if (epcis) return streamed(timeline, epcis.epcisPieces(timeline, gap), "\n");
  return streamed(timeline, csv ? csv.csvPieces(timeline) : historyLines(timeline));
}

function documentOf({ source, own, ancestors, caveats }: Listing, lineageAsWord: boolean): object {
  const [stone] = lineageAsWord ? own.stones : [];
  return { ...source, ...own, lineage: stone?.lineage ?? ancestors, ...(caveats.length > 0 && { caveats }), ancestors };
}

function streamed({ caveats, close }: Pick<Listing, "caveats" | "close">, pieces: Iterable<string>, end = ""): Export {
  async function* chunks() {
    let [chunk, count] = ["", 0];
    for (const piece of pieces) {
      chunk += piece;
      if (chunk.length < CHUNK_LENGTH && ++count < PIECES_A_TURN) continue;
      if (chunk !== "") yield chunk;
      [chunk, count] = ["", 0];
      await nextTurn();
    }
    yield chunk + end;
  }
  return { text: Readable.from(chunks(), { highWaterMark: 1 }).once("close", close), caveats };
}
