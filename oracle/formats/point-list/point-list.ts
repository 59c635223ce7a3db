import { excerpt, grouped } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import type { Lines } from "../lines.js";
import { listingOf, VertexList } from "../listing.js";
import { COMMA, POINT } from "../number.js";
import type { Listing, ParseOptions } from "../shape.js";
import { columnsOf } from "./columns.js";
import { coordinateOn, looseNumber, type Notation, notationOf } from "./notation.js";
import { isRemark, linesOf, type Row, type Sample, sampleOf } from "./sample.js";

interface Layout {
  readonly axes: readonly number[];
  readonly notation: Notation;
  /** A row as most of them are. */
  readonly usual: Row;
  /** The decimals of a row's last number, where every sampled row has as many. Otherwise 0. */
  readonly lastDecimals: number;
  /** The lines above the points, which come again where lists were joined. */
  readonly headings: ReadonlySet<string>;
}

/** A line that says how many points follow it. */
interface Announcement {
  readonly line: number;
  readonly count: number;
  readonly pointsBefore: number;
}

const FEWEST_ROWS_FOR_HABIT = 20;
const SUMMARY = /^(?:(?:grand |sub)?totals?|sum|mean|average|avg|median|min(?:imum)?|max(?:imum)?|std\w*):?$/i;

export function parse(bytes: Buffer, options: ParseOptions): Listing {
  const sample = withoutNumberedHeader(sampleOf(bytes));
  const { axes, units } = columnsOf(bytes, sample, options);
  const cells = sample.rows.flatMap(({ line, words }) => axes.map((axis) => ({ line, text: words[axis] ?? "" })));
  const notation = options.decimal
    ? { mark: options.decimal === "comma" ? COMMA : POINT, groups: true }
    : notationOf(cells, sample.separator);
  const [usual] = sample.rows;
  if (Math.max(...axes) >= usual.cells) {
    throw damaged(
      `line ${grouped(usual.line)} has ${usual.cells} columns, too few for column ${Math.max(...axes) + 1}`,
    );
  }
  const headings = new Set(sample.preamble.map(({ words }) => words.join()));
  const lines = linesOf(bytes, sample.separator);
  while (lines.line < sample.firstLine - 1) lines.nextEvenIfBlank();
  const layout = { axes, notation, usual, headings, lastDecimals: fixedDecimalsIn(sample) };
  return { ...listingOf(readRows(lines, layout, announcementIn(sample))), units };
}

function fixedDecimalsIn({ rows }: Sample): number {
  const counts = rows.slice(0, -1).map(({ words }) => decimalsOf(words[words.length - 1]));
  return counts.length >= FEWEST_ROWS_FOR_HABIT && new Set(counts).size === 1 ? counts[0] : 0;
}

/** With the exponent, if there is one. */
function decimalsOf(word: string): number {
  return /^[-+]?\d*[.,](\d+(?:e[-+]\d+)?)$/i.exec(word)?.[1].length ?? 0;
}

/** A list states no length, so a cut in its last number shows only against the form of the others. */
function checkLastNumber(lines: Lines, { lastDecimals }: Layout): void {
  const last = lines.word(lines.count - 1);
  if (/^[-+.\d]/.test(last) && decimalsOf(last) < lastDecimals) throw lines.tooShort("its last number is cut");
}

/** pandas heads unnamed columns 0, 1, 2, which is no point of a list whose other rows all have decimals. */
function withoutNumberedHeader(sample: Sample): Sample {
  const [first, ...rows] = sample.rows;
  const labels = first.words.filter((word) => word !== "");
  const isHeader =
    first.line === sample.firstLine &&
    sample.separator !== undefined &&
    labels.every((word, at) => word === String(at)) &&
    rows.length > 0 &&
    rows.every(({ words }) => /[.,]/.test(words.join(" ")));
  return isHeader ? { ...sample, rows, firstLine: first.line + 1 } : sample;
}

function announcementIn({ preamble }: Sample): Announcement | undefined {
  const counts = preamble.filter(({ words }) => words.length === 1 && /^\d+$/.test(words[0]));
  if (counts.length > 1) {
    throw damaged(
      `lines ${counts[0].line} and ${counts[1].line} each hold a count, and a point list may open with one`,
    );
  }
  if (counts.length === 0) return undefined;
  checkLimit("points", Number(counts[0].words[0]));
  return { line: counts[0].line, count: Number(counts[0].words[0]), pointsBefore: 0 };
}

function readRows(lines: Lines, layout: Layout, opening: Announcement | undefined): Float64Array {
  const { axes, notation } = layout;
  const vertices = new VertexList();
  let announcement = opening;
  let footer: Error | undefined;
  while (lines.next()) {
    const x = coordinateOn(lines, axes[0], notation);
    const y = coordinateOn(lines, axes[1], notation);
    const z = coordinateOn(lines, axes[2], notation);
    if (x !== undefined && y !== undefined && z !== undefined && isWhole(lines, layout)) {
      if (axes[0] > 0 && isLabelledAsNoPoint(lines)) continue;
      if (footer) throw footer;
      if (lines.isUnfinished) checkLastNumber(lines, layout);
      vertices.add(x, y, z);
    } else if (announcement && lines.count === 1 && /^\d+$/.test(lines.word(0)) && !lines.isUnfinished) {
      // A PTS file may hold several scans, each under its own count.
      checkCount(announcement, vertices.count, false);
      announcement = { line: lines.line, count: Number(lines.word(0)), pointsBefore: vertices.count };
    } else if (!isRemark(lines.word(0)) && !layout.headings.has(lines.words().join())) {
      if (!isProse(lines)) throw faultOn(lines, layout);
      footer ??= lines.fault(`${excerpt(lines.text())} stands among the points`);
    }
  }
  if (announcement) checkCount(announcement, vertices.count, true);
  return vertices.finish();
}

/** A row that was commented out, or that a spreadsheet added up from the others. */
function isLabelledAsNoPoint(lines: Lines): boolean {
  const label = lines.word(0);
  return isRemark(label) || SUMMARY.test(label);
}

/** Rows may differ in the text that follows their numbers, but not in their numbers. */
function isWhole(lines: Lines, { usual, axes }: Layout): boolean {
  if (lines.count <= Math.max(axes[0], axes[1], axes[2]) && (lines.isUnfinished || isProse(lines))) return false;
  if (lines.cells === usual.cells) return true;
  const numbersAmong = (values: readonly (number | undefined)[]) =>
    values.filter((value) => value !== undefined).length;
  const words = lines.words();
  const remark = words.findIndex(isRemark);
  return numbersAmong(words.slice(0, remark < 0 ? undefined : remark).map(looseNumber)) === numbersAmong(usual.values);
}

/** Whether the line can be a closing remark, such as "End of file" or "Total: 100 points". */
function isProse(lines: Lines): boolean {
  const words = lines.words();
  const numbers = words.filter((word) => looseNumber(word) !== undefined);
  return /^[^-+.\d"]/.test(words[0]) && looseNumber(words[0]) === undefined && numbers.length < 2;
}

function faultOn(lines: Lines, { axes, notation, usual }: Layout): Error {
  const bad = axes.find((axis) => coordinateOn(lines, axis, notation) === undefined);
  if (bad !== undefined && !(lines.isUnfinished && lines.cells < usual.cells)) {
    const mark = notation.mark === COMMA ? "comma" : "point";
    return lines.expected(`a number with a decimal ${mark} in column ${bad + 1}`, bad);
  }
  const cause = `it has ${lines.count} values, where line ${grouped(usual.line)} has ${usual.words.length}`;
  return lines.count < usual.words.length ? lines.tooShort(cause) : lines.fault(cause);
}

function checkCount({ line, count, pointsBefore }: Announcement, pointsNow: number, atEnd: boolean): void {
  const found = pointsNow - pointsBefore;
  const announced = `the ${grouped(count)} points that line ${grouped(line)} announces`;
  if (found < count && atEnd) throw cutShort(`after ${grouped(found)} of ${announced}`);
  if (found !== count) throw damaged(`${grouped(found)} points stand in place of ${announced}`);
}
