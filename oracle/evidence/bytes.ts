import { hash } from "node:crypto";
import { InputError } from "../errors.js";

/** Four letters, then the version and the number of records as big-endian 32-bit integers. */
export const HEADER_BYTES = 12;

export interface Format {
  readonly name: string;
  readonly magic: string;
  readonly version: number;
  readonly records: string;
  readonly recordBytes: number;
  readonly minRecords: number;
  readonly maxRecords: number;
}

export function byteLength(format: Format, count: number): number {
  return HEADER_BYTES + count * format.recordBytes;
}

/** The bytes for `count` records, with the header filled in. */
export function allocate(format: Format, count: number): Buffer {
  const bytes = Buffer.alloc(byteLength(format, count));
  bytes.write(format.magic, "latin1");
  bytes.writeUInt32BE(format.version, 4);
  bytes.writeUInt32BE(count, 8);
  return bytes;
}

/** The number of records, once the header and the length are known to agree. */
export function readCount(format: Format, bytes: Uint8Array): number {
  const buffer = bufferOf(bytes);
  if (buffer.length < HEADER_BYTES || buffer.toString("latin1", 0, 4) !== format.magic) {
    throw new InputError(`These bytes are not a canonical ${format.name}: they lack its ${format.magic} header.`);
  }
  const version = buffer.readUInt32BE(4);
  if (version !== format.version) {
    const mend = version > format.version ? " Upgrade Facetproof." : "";
    throw new InputError(`The ${format.name} has format version ${version}, not ${format.version}.${mend}`);
  }
  const count = buffer.readUInt32BE(8);
  checkCount(format, count);
  if (buffer.length !== byteLength(format, count)) {
    throw new InputError(
      `The ${format.name} has ${buffer.length} bytes, but its ${count} ${format.records} take ${byteLength(format, count)}.`,
    );
  }
  return count;
}

export function checkCount({ name, records, minRecords, maxRecords }: Format, count: number): void {
  if (count < minRecords || count > maxRecords) {
    throw new InputError(`The ${name} has ${count} ${records}. It must have from ${minRecords} to ${maxRecords}.`);
  }
}

/** A view of the same memory. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function sha256(bytes: Uint8Array): Buffer {
  return hash("sha256", bytes, "buffer");
}

export function hexOf(bytes: Uint8Array): string {
  return `0x${bufferOf(bytes).toString("hex")}`;
}
