import type { InputError } from "../errors.js";
import { excerpt, grouped } from "../text.js";
import { cutShort, damaged } from "./faults.js";
import { checkLimit } from "./limits.js";
import { COMMA, numberIn, POINT } from "./number.js";

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const TAB = 0x09;
const SPACE = 0x20;
const QUOTE = 0x22;
const HASH = 0x23;
const LONGEST_TEXT = 65_536;

interface LineStyle {
  /** The byte between fields. Without it, any run of blanks separates them. */
  readonly separator?: number;
  /** Whether a field that starts with `#` starts a comment. */
  readonly comments?: boolean;
  /** Whether a field may stand in double quotes. */
  readonly quotes?: boolean;
  /** The byte that, at the end of a line, joins the next line to it. */
  readonly continuation?: number;
}

/** A cursor over the lines of a text and their fields. It makes no strings until asked, so millions of rows are cheap. */
export class Lines {
  /** The number of the current line, from 1. */
  line = 0;
  /** Where the next line starts. */
  offset = 0;
  /** How many fields the current line has. */
  count = 0;
  /** The same, with the empty fields at its end. */
  cells = 0;
  private start = 0;
  private end = 0;
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(
    private readonly bytes: Buffer,
    private readonly style: LineStyle = {},
  ) {}

  /** Moves to the next line that has a field, and tells whether there was one. */
  next(): boolean {
    while (this.nextEvenIfBlank()) if (this.count > 0) return true;
    return false;
  }

  nextEvenIfBlank(): boolean {
    this.count = 0;
    if (this.offset >= this.bytes.length) return false;
    this.takeLine();
    while (this.count > 0 && this.dropContinuation() && this.offset < this.bytes.length) this.takeLine();
    return true;
  }

  /** Whether the file stops on this line, without a line end. */
  get isUnfinished(): boolean {
    return this.end === this.bytes.length;
  }

  get isIndented(): boolean {
    return isBlank(this.bytes[this.start]);
  }

  isEmpty(field: number): boolean {
    return field >= this.count || this.starts[field] === this.ends[field];
  }

  text(): string {
    return this.slice(this.start, this.end).trim();
  }

  word(field: number): string {
    return field < this.count ? this.slice(this.starts[field], this.ends[field]) : "";
  }

  words(): string[] {
    return Array.from({ length: this.count }, (_, field) => this.word(field));
  }

  /** The field as a number with the given decimal mark: NaN if it says it is missing, undefined if it is no number. */
  numberOrNot(field: number, mark: number): number | undefined {
    return field < this.count ? numberIn(this.bytes, this.starts[field], this.ends[field], mark) : undefined;
  }

  /** Takes either decimal mark, as exporters that follow the computer's locale write commas into every format. */
  number(field: number): number {
    const value = this.numberOrNot(field, POINT) ?? this.numberOrNot(field, COMMA);
    if (value === undefined) throw this.expected("a number", field);
    return value;
  }

  /** The field as a count or an index. */
  whole(field: number): number {
    const value = this.numberOrNot(field, POINT);
    if (value === undefined || !Number.isSafeInteger(value) || value < 0) throw this.expected("a whole number", field);
    return value;
  }

  expected(what: string, field: number): InputError {
    if (field < this.count) return this.fault(`expected ${what}, but found ${excerpt(this.word(field))}`);
    return this.tooShort(`expected ${what} after ${excerpt(this.text())}`);
  }

  /** A last line that stops early was cut, and any other is damaged. */
  tooShort(cause: string): InputError {
    return this.isUnfinished ? cutShort(`in the middle of line ${grouped(this.line)}`) : this.fault(cause);
  }

  fault(cause: string): InputError {
    return damaged(`line ${grouped(this.line)}: ${cause}`);
  }

  private takeLine(): void {
    const { bytes } = this;
    let at = this.offset;
    this.start = at;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    this.end = at;
    // CR CR LF, from a file converted twice, is one line end.
    if (bytes[at] === RETURN && bytes[at + 1] === RETURN && bytes[at + 2] === LINE_FEED) at++;
    this.offset = at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1);
    this.line++;
    if (this.style.separator === undefined) this.splitAtBlanks();
    else this.splitAt(this.style.separator);
    this.cells = this.count;
    // So a spreadsheet's empty row is a blank line.
    while (this.count > 0 && this.isEmpty(this.count - 1)) this.count--;
  }

  private dropContinuation(): boolean {
    const last = this.count - 1;
    if (this.style.continuation === undefined || this.bytes[this.ends[last] - 1] !== this.style.continuation)
      return false;
    if (--this.ends[last] === this.starts[last]) this.count--;
    return true;
  }

  private slice(start: number, end: number): string {
    return this.bytes.toString("utf8", start, Math.min(end, start + LONGEST_TEXT));
  }

  private splitAtBlanks(): void {
    const { bytes, end } = this;
    let at = this.start;
    while (true) {
      while (at < end && isBlank(bytes[at])) at++;
      if (at === end || (bytes[at] === HASH && this.style.comments)) return;
      const start = at;
      at = this.afterQuotes(at);
      while (at < end && !isBlank(bytes[at])) at++;
      this.addField(start, at);
    }
  }

  private splitAt(separator: number): void {
    const { bytes, end } = this;
    for (let at = this.start; at <= end; at++) {
      while (at < end && bytes[at] !== separator && isBlank(bytes[at])) at++;
      const start = at;
      at = this.afterQuotes(at);
      while (at < end && bytes[at] !== separator) at++;
      this.addField(start, at);
    }
  }

  private afterQuotes(start: number): number {
    if (this.bytes[start] !== QUOTE || !this.style.quotes) return start;
    let at = start + 1;
    while (at < this.end && this.bytes[at] !== QUOTE) at++;
    if (at === this.end) return start;
    // A doubled quote stands for itself, and the field goes on.
    while (this.bytes[at + 1] === QUOTE) {
      at += 2;
      while (at < this.end && this.bytes[at] !== QUOTE) at++;
      if (at >= this.end) return this.end;
    }
    return at + 1;
  }

  private addField(from: number, to: number): void {
    const { bytes } = this;
    let start = from;
    let end = to;
    while (end > start && isBlank(bytes[end - 1])) end--;
    if (bytes[start] === QUOTE && this.style.quotes && end - start > 1 && bytes[end - 1] === QUOTE) {
      start++;
      end--;
      while (start < end && isBlank(bytes[start])) start++;
      while (end > start && isBlank(bytes[end - 1])) end--;
    }
    if (this.count === this.starts.length) checkLimit("values in one line", this.count + 1);
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}
