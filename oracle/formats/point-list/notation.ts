import { InputError } from "../../errors.js";
import { excerpt, grouped } from "../../text.js";
import type { Lines } from "../lines.js";
import { COMMA, numberIn, POINT } from "../number.js";

/** How a list writes its numbers. */
export interface Notation {
  /** The byte before the decimals. Undefined while only whole numbers have been seen. */
  readonly mark?: number;
  /** Whether the other of point and comma is known to stand between thousands. */
  readonly groups: boolean;
}

interface Cell {
  readonly line: number;
  readonly text: string;
}

const GROUPED_WITH_POINT = /^[-+]?[1-9]\d{0,2}([ ',])\d{3}(?:\1\d{3})*(?:\.\d+)?$/;
const GROUPED_WITH_COMMA = /^[-+]?[1-9]\d{0,2}([ '.])\d{3}(?:\1\d{3})*(?:,\d+)?$/;

export function coordinateOn(lines: Lines, field: number, { mark, groups }: Notation): number | undefined {
  const value = lines.numberOrNot(field, mark ?? POINT);
  if (value !== undefined) return value;
  if (lines.isEmpty(field)) return Number.NaN;
  return numberInText(lines.word(field), mark ?? COMMA, groups);
}

/** The text as a number in any notation: NaN for a missing value, undefined for other text. */
export function looseNumber(text: string): number | undefined {
  return numberInText(text, POINT, true) ?? numberInText(text, COMMA, true);
}

function numberInText(text: string, mark: number, groups: boolean): number | undefined {
  const [, between] = (mark === POINT ? GROUPED_WITH_POINT : GROUPED_WITH_COMMA).exec(text) ?? [];
  const isGrouped = between === " " || between === "'" || (between !== undefined && groups);
  const bytes = Buffer.from(isGrouped ? text.replaceAll(between, "") : text);
  return numberIn(bytes, 0, bytes.length, mark);
}

/** Works out the decimal mark from sample coordinates, and refuses to guess where they can be read two ways. */
export function notationOf(cells: readonly Cell[], separator: number | undefined): Notation {
  const readsWith = (mark: number, { text }: Cell): boolean => numberInText(text, mark, true) !== undefined;
  const needsPoint = cells.find((cell) => readsWith(POINT, cell) && !readsWith(COMMA, cell));
  const needsComma = cells.find((cell) => readsWith(COMMA, cell) && !readsWith(POINT, cell));
  if (needsPoint && needsComma) throw mixedMarks(needsPoint, needsComma);
  const [withPoint, withComma] = [".", ","].map((sign) => cells.find(({ text }) => text.includes(sign)));
  const groups = cells.some(({ text }) => /[.,]\d+[.,]/.test(text) && looseNumber(text) !== undefined);
  const hasHundreds = cells.some(({ text }) => /^[-+]?[1-9]\d\d(?:[.,]|$)/.test(text));
  if (withPoint && withComma && !groups && looseNumber(withComma.text) !== undefined) {
    throw hasHundreds ? undecided(needsPoint ? withComma : withPoint) : mixedMarks(withPoint, withComma);
  }
  if (needsPoint || needsComma) return { mark: needsPoint ? POINT : COMMA, groups };
  // Every mark has three digits after it. Beside a plain 987, 1,234 may be one thousand and more.
  const doubtful = withComma ?? (separator === undefined || separator === COMMA ? undefined : withPoint);
  if (doubtful && cells.some(({ text }) => /^[-+]?[1-9]\d\d$/.test(text))) throw undecided(doubtful);
  return { mark: withComma ? COMMA : withPoint && POINT, groups };
}

function undecided({ line, text }: Cell): InputError {
  return new InputError(
    `line ${grouped(line)}: the mark in ${excerpt(text)} may stand before decimals or between thousands. ` +
      "Say which mark is the decimal one, with --decimal point or --decimal comma.",
  );
}

function mixedMarks(withPoint: Cell, withComma: Cell): InputError {
  return new InputError(
    `line ${grouped(withPoint.line)} has ${excerpt(withPoint.text)}, but line ${grouped(withComma.line)} has ` +
      `${excerpt(withComma.text)}. Write every number with the same decimal mark.`,
  );
}
