export const POINT = 0x2e;
export const COMMA = 0x2c;
const MINUS = 0x2d;
const PLUS = 0x2b;
const ZERO = 0x30;
const LONGEST_NUMBER = 400;

/** Each is exact in double precision. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Fortran writes D for E. */
const GENERAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?$/i;

/** How C libraries, R, spreadsheets and databases spell a value that is not there. */
const MISSING = /^[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1[.,]#(?:qnan|snan|ind|inf)0*|#?n\/a|na|null|none)$/i;

/**
 * The number in `bytes[start..end)`, correctly rounded; NaN where the text says that a value is missing;
 * undefined where it is no number. `mark` is the byte that may stand before the decimals.
 */
export function numberIn(bytes: Buffer, start: number, end: number, mark: number): number | undefined {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let whole = 0;
  let markAt = -1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) whole = whole * 10 + digit;
    else if (bytes[at] === mark && markAt < 0) markAt = at;
    else return unusualNumber(bytes, start, end, mark);
  }
  const decimals = markAt < 0 ? 0 : end - markAt - 1;
  // A quotient of two exact doubles is correctly rounded (Clinger's fast path).
  const isExact = whole <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length;
  if (!isExact || first >= end || markAt === end - 1) return unusualNumber(bytes, start, end, mark);
  return (negative ? -whole : whole) / POWERS_OF_TEN[decimals];
}

function unusualNumber(bytes: Buffer, start: number, end: number, mark: number): number | undefined {
  if (end - start > LONGEST_NUMBER) return undefined;
  let text = bytes.toString("latin1", start, end);
  // A comma at the end separates; it does not start the decimals.
  if (mark === COMMA) text = text.includes(".") ? `${text} ` : text.replace(/,(?=\d)/, ".");
  if (!GENERAL.test(text)) return MISSING.test(text.trimEnd()) ? Number.NaN : undefined;
  const plain = Number(text);
  const value = Number.isNaN(plain) ? Number(text.replace(/d/i, "e")) : plain;
  return Number.isFinite(value) ? value : undefined;
}
