import { Lines } from "../lines.js";
import { POINT } from "../number.js";
import type { FormatName } from "../shape.js";

const FEWEST_FACES = 4;

/** The scanner's files name themselves in a remark, or in its older versions not at all. `text` follows the remarks. */
export function shadowFormatOf(
  bytes: Buffer,
  remarks: string,
  text: string,
  extension: string,
): FormatName | undefined {
  if (
    /^\d+\s+(?:\d+[ \t]+){1,2}(?:[-+\d.,e]+[ \t]+){2}[-+\d.,e]+[ \t]*[\r\n]\s*[01](?:[.,]\d+)?[ \t]+\d+\s*[\r\n]/i.test(
      text,
    )
  ) {
    return "shadow outlines";
  }
  if (/^[ \t]*#[ \t]*num_shadow_contours/m.test(remarks)) return "shadow outlines";
  const counts = /^(\d+)[ \t]+(\d+)([ \t]+\d+)?[ \t]*[\r\n]/.exec(text);
  if (/^[ \t]*#[ \t]*WPolyhedron/m.test(remarks)) return "shadow model";
  if (!counts || Number(counts[2]) < FEWEST_FACES) return undefined;
  const isModel = (extension === ".dat" && !counts[3]) || hasPlaneAfter(bytes, Number(counts[1]));
  return isModel ? "shadow model" : undefined;
}

/** Whether the rows of corners are followed by a longer one that holds a unit normal. */
function hasPlaneAfter(bytes: Buffer, corners: number): boolean {
  const lines = new Lines(bytes, { comments: true });
  for (let row = 0; row <= corners; row++) if (!lines.next() || lines.count > 4) return false;
  if (!lines.next() || lines.count < 5) return false;
  const squared = (field: number) => (lines.numberOrNot(field, POINT) ?? 0) * (lines.numberOrNot(field, POINT) ?? 0);
  return [1, 2].some((x) => Math.abs(squared(x) + squared(x + 1) + squared(x + 2) - 1) < 0.01);
}
