import { isAscii, isUtf8 } from "node:buffer";
import { cutShort, damaged } from "./faults.js";

const SNIFFED_BYTES = 256;
const CHUNK_BYTES = 1 << 24;

/** Turns UTF-16 into UTF-8 and drops a byte-order mark. Any other bytes, binary ones too, stay as they are. */
export function narrowed(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") throw damaged("it is UTF-32 text, which must be saved as UTF-8");
  const littleEndian = mark.startsWith("fffe") || isWideAscii(bytes, 0);
  if (!littleEndian && !mark.startsWith("feff") && !isWideAscii(bytes, 1)) return bytes;
  if (bytes.length % 2 === 1) throw cutShort("in the middle of a UTF-16 character");
  return transcode(bytes, littleEndian ? "utf-16le" : "utf-16be", (text) => text);
}

/** UTF-16 without a mark shows itself by a zero in every other byte. */
function isWideAscii(bytes: Buffer, lowByte: 0 | 1): boolean {
  const pairs = Math.min(bytes.length, SNIFFED_BYTES) >> 1;
  let narrow = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair + lowByte] >= 9 && bytes[2 * pair + 1 - lowByte] === 0) narrow++;
  }
  return pairs > 1 && narrow > 0.9 * pairs;
}

/**
 * Text as UTF-8, with the spaces, minus signs and quotes of word processors made plain.
 * Bytes that are not UTF-8 are read as Windows-1252: digits are the same in every code page, so no number hangs on it.
 */
export function plainText(bytes: Buffer): Buffer {
  let end = bytes.length;
  // DOS programs close a file with Ctrl-Z.
  if (bytes[end - 1] === 0x1a) end--;
  const text = bytes.subarray(0, end);
  return isAscii(text) ? text : transcode(text, isUtf8(text) ? "utf-8" : "windows-1252", withPlainSigns);
}

function withPlainSigns(text: string): string {
  return text
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize("NFKC"))
    .replace(/\u2019/g, "'")
    .replace(/[\u00a0\u2007\u2009\u202f\u3000]/g, " ");
}

/** Works in chunks, as a file may be longer than the longest string. */
function transcode(bytes: Buffer, encoding: string, rewrite: (text: string) => string): Buffer {
  const decoder = new TextDecoder(encoding);
  const chunks: Buffer[] = [];
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const stream = start + CHUNK_BYTES < bytes.length;
    chunks.push(Buffer.from(rewrite(decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream }))));
  }
  return Buffer.concat(chunks);
}
