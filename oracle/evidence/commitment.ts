import { HEADER_BYTES, hexOf, sha256 } from "./bytes.js";
import { type CanonicalScan, SCAN_FORMAT } from "./scan.js";

const LEAF_POINTS = 64;
const LEAF_BYTES = LEAF_POINTS * SCAN_FORMAT.recordBytes;
const HASH_BYTES = 32;
const COUNT_BYTES = 4;
const LEAF_TAG = 0;
const NODE_TAG = 1;

/** Shows the contract one point of a committed scan. */
export interface PointProof {
  readonly index: number;
  /** The bytes of the leaf that holds the point. */
  readonly leaf: string;
  /** From the leaf upward. A level where the path has no neighbour gives none. */
  readonly siblings: string[];
}

/** 28 bytes of hash over the header and the Merkle root, then the point count, which the contract reads from here. */
export function scanCommitment(scan: CanonicalScan): string {
  const header = scan.bytes.subarray(0, HEADER_BYTES);
  const commitment = sha256(Buffer.concat([header, ...levelsOf(scan).slice(-1)]));
  commitment.writeUInt32BE(scan.count, HASH_BYTES - COUNT_BYTES);
  return hexOf(commitment);
}

export function pointCountOf(commitment: string): number {
  return Number.parseInt(commitment.slice(-2 * COUNT_BYTES), 16);
}

export function provePoint(scan: CanonicalScan, index: number): PointProof {
  const leaf = Math.floor(index / LEAF_POINTS);
  const siblings = levelsOf(scan)
    .map((level, height) => chunk(level, (leaf >> height) ^ 1, HASH_BYTES))
    .filter((sibling) => sibling.length > 0);
  return {
    index,
    leaf: hexOf(chunk(scan.bytes.subarray(HEADER_BYTES), leaf, LEAF_BYTES)),
    siblings: siblings.map(hexOf),
  };
}

/** The hashes of each level laid end to end, from the leaves to the root. */
function levelsOf(scan: CanonicalScan): Uint8Array[] {
  let level = hashChunks(scan.bytes.subarray(HEADER_BYTES), LEAF_BYTES, LEAF_TAG);
  const levels = [level];
  while (level.length > HASH_BYTES) {
    // A last node with no neighbour moves up as it is.
    const paired = level.length - (level.length % (2 * HASH_BYTES));
    level = Buffer.concat([hashChunks(level.subarray(0, paired), 2 * HASH_BYTES, NODE_TAG), level.subarray(paired)]);
    levels.push(level);
  }
  return levels;
}

function hashChunks(bytes: Uint8Array, chunkBytes: number, tag: number): Uint8Array {
  const count = Math.ceil(bytes.length / chunkBytes);
  const hashes = new Uint8Array(count * HASH_BYTES);
  const tagged = new Uint8Array(1 + chunkBytes).fill(tag);
  for (let index = 0; index < count; index++) {
    const content = chunk(bytes, index, chunkBytes);
    tagged.set(content, 1);
    hashes.set(sha256(tagged.subarray(0, 1 + content.length)), index * HASH_BYTES);
  }
  return hashes;
}

function chunk(bytes: Uint8Array, index: number, chunkBytes: number): Uint8Array {
  return bytes.subarray(index * chunkBytes, (index + 1) * chunkBytes);
}
