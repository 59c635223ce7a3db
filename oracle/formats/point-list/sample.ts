import { InputError } from "../../errors.js";
import { excerpt, grouped } from "../../text.js";
import { Lines } from "../lines.js";
import { COMMA } from "../number.js";
import { looseNumber } from "./notation.js";

export interface Row {
  readonly line: number;
  readonly words: readonly string[];
  /** With the empty ones at the end. */
  readonly cells: number;
  /** Each word as a number: NaN for a missing value, undefined for text. */
  readonly values: readonly (number | undefined)[];
}

/** The top of a list, cut into fields. */
export interface Sample {
  /** Undefined for runs of blanks. */
  readonly separator: number | undefined;
  /** Titles, remarks and the header: all that stands before the first row of points. */
  readonly preamble: readonly Row[];
  readonly firstLine: number;
  /** Rows that have the usual number of cells and three real numbers. */
  readonly rows: readonly Row[];
}

/** In order of preference: semicolon, tab, comma, bar, blanks. */
const SEPARATORS = [0x3b, 0x09, COMMA, 0x7c, undefined];
const SAMPLED_ROWS = 200;
const MOST_LINES_ABOVE = 1000;
const MOST_COLUMNS = 1000;

/** Finds the separator under which most of the first lines are rows of numbers. */
export function sampleOf(bytes: Buffer): Sample {
  const present = SEPARATORS.filter((separator) => separator === undefined || bytes.includes(separator));
  const candidates = present.map((separator) => sampleWith(bytes, separator));
  const best = candidates.reduce((leader, rival) => (rival.rows.length > leader.rows.length ? rival : leader));
  if (best.rows.length === 0) throw noPoints(bytes);
  return best;
}

/** Rows like the sample's from all over the list, in its order. The top of a scan shows only a corner of the stone. */
export function rowsThroughout(bytes: Buffer, { separator, rows }: Sample): readonly Row[] {
  if (rows.length < SAMPLED_ROWS / 2) return rows;
  const found: Row[] = [];
  for (let step = 0, offset = 0; step < SAMPLED_ROWS; step++) {
    offset = Math.max(offset, Math.floor((step * bytes.length) / SAMPLED_ROWS));
    const lines = linesOf(bytes.subarray(offset), separator);
    // The first line is cut.
    if (!lines.nextEvenIfBlank() || !lines.next()) break;
    offset += lines.offset - 1;
    const row = lines.cells === rows[0].cells ? rowOn(lines) : undefined;
    if (row && holdsPoint(row)) found.push(row);
  }
  return found.length < SAMPLED_ROWS / 10 ? rows : found;
}

export function linesOf(bytes: Buffer, separator: number | undefined): Lines {
  return new Lines(bytes, { separator, quotes: true });
}

/** A spreadsheet's error, such as #N/A or #DIV/0!, is a value and no remark. */
export function isRemark(firstWord: string): boolean {
  return /^(?:#(?!N\/A|[A-Z/0]+[!?]$)|\/\/|[%!;])/.test(firstWord);
}

function sampleWith(bytes: Buffer, separator: number | undefined): Sample {
  const lines = linesOf(bytes, separator);
  const others: Row[] = [];
  const rows: Row[] = [];
  let firstBlind: Row | undefined;
  while (rows.length < SAMPLED_ROWS && others.length < MOST_LINES_ABOVE && lines.next()) {
    if (lines.count > MOST_COLUMNS) break;
    // An organised scan may open with any number of rows that saw nothing.
    if (firstBlind && lines.count > 2 && Number.isNaN(looseNumber(lines.word(2)) ?? 0)) continue;
    const row = rowOn(lines);
    if (holdsPoint(row)) rows.push(row);
    else others.push(row);
    if (rows.length === 0 && isBlind(row)) firstBlind ??= row;
  }
  const usual = withUsualCells(rows);
  const start = [...others, ...rows].filter((row) => looksLikeData(row, usual[0])).map(({ line }) => line);
  const firstLine = Math.min(usual[0]?.line ?? 0, ...start);
  const preamble = [...others, ...rows].filter(({ line }) => line < firstLine).sort((a, b) => a.line - b.line);
  return { separator, preamble, firstLine, rows: usual };
}

function rowOn(lines: Lines): Row {
  const words = lines.words();
  return { line: lines.line, words, cells: lines.cells, values: words.map(looseNumber) };
}

function holdsPoint({ words, values }: Row): boolean {
  // Several numbers in one field mean that this is not the separator.
  const isUnsplit = words.some((word, at) => values[at] === undefined && /^[-+\d.,]+[\s;|][-+\d.,\s;|]+$/.test(word));
  return !isRemark(words[0]) && !isUnsplit && values.filter(Number.isFinite).length >= 3;
}

function isBlind({ values }: Row): boolean {
  return values.filter(Number.isNaN).length >= 3;
}

/** A damaged first row must be refused, and not pass for a title. */
function looksLikeData(row: Row, usual: Row | undefined): boolean {
  if (!usual || isRemark(row.words[0])) return false;
  const agreeing = row.values.filter((value, at) => value !== undefined && usual.values[at] !== undefined).length;
  return agreeing >= 2 && (row.cells === usual.cells || row.values.every((value) => value !== undefined));
}

function withUsualCells(rows: readonly Row[]): Row[] {
  const groups = new Map<number, Row[]>();
  for (const row of rows) groups.set(row.cells, [...(groups.get(row.cells) ?? []), row]);
  return [...groups.values()].reduce((largest, group) => (group.length > largest.length ? group : largest), []);
}

function noPoints(bytes: Buffer): InputError {
  const lines = new Lines(bytes);
  lines.next();
  return new InputError(
    `no rows of x, y and z were found, and line ${grouped(lines.line)} reads ${excerpt(lines.text())}. ` +
      "Give a PLY, STL, OBJ, OFF, PCD, GLB, 3MF, DXF, GemCad or JSON file, or a list with three numbers to a line.",
  );
}
