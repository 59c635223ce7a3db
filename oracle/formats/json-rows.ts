import { checkLimit } from "./limits.js";

const QUOTE = 0x22;
const COMMA = 0x2c;
const OPEN_LIST = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
/** A shorter text is parsed in less time than it takes to notice. */
const FEWEST_BYTES = 1 << 22;
const LONGEST_KEY = 16;

/** Counts the points or planes of a long JSON text, which would take gigabytes to parse and count. */
export function checkRowCounts(bytes: Buffer): void {
  if (bytes.length < FEWEST_BYTES) return;
  const rows = new Map<string, number>();
  let key = "points";
  let depth = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      const start = at + 1;
      at = endOfString(bytes, at);
      if (depth === 1) key = bytes.toString("latin1", start, Math.min(at, start + LONGEST_KEY));
    } else if (byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_OBJECT) depth--;
    else if (byte === OPEN_LIST) {
      const list = listAt(bytes, at);
      if (depth <= 1 && (key === "points" || key === "offsets")) rows.set(key, list.rows);
      at = list.end;
    }
  }
  checkLimit("points", rows.get("points") ?? 0);
  checkLimit("facets", rows.get("offsets") ?? 0);
}

function listAt(bytes: Buffer, start: number): { rows: number; end: number } {
  let rows = 1;
  let depth = 1;
  let at = start + 1;
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte > COMMA && byte < OPEN_LIST) continue;
    if (byte === COMMA) rows += depth === 1 ? 1 : 0;
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if (byte === QUOTE) at = endOfString(bytes, at);
    else if ((byte === CLOSE_LIST || byte === CLOSE_OBJECT) && --depth === 0) break;
  }
  return { rows, end: at };
}

function endOfString(bytes: Buffer, start: number): number {
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at;
}
