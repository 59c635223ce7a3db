import { HEADER_BYTES, hexOf, sha256 } from "./bytes.js";
import { type CanonicalScan, SCAN_FORMAT } from "./scan.js";
import { type CanonicalSurface, SURFACE_FORMAT } from "./surface.js";

/** How many records a leaf of the tree holds, and how long each is. */
interface Leaves {
  readonly records: number;
  readonly recordBytes: number;
}

const SCAN_LEAVES: Leaves = { records: 64, recordBytes: SCAN_FORMAT.recordBytes };
const SURFACE_LEAVES: Leaves = { records: 16, recordBytes: SURFACE_FORMAT.recordBytes };
export const HASH_BYTES = 32;
const COUNT_BYTES = 4;
const LEAF_TAG = 0;
const NODE_TAG = 1;

/** Shows the contract one point of a committed scan, or one triangle of a committed surface. */
export interface PointProof {
  readonly index: number;
  /** The bytes of the leaf that holds it. */
  readonly leaf: string;
  /** From the leaf upward. A level where the path has no neighbour gives none. */
  readonly siblings: string[];
}

export function scanCommitment(scan: CanonicalScan): string {
  return commitmentOf(scan.bytes, SCAN_LEAVES);
}

export function surfaceCommitment(surface: Pick<CanonicalSurface, "bytes">): string {
  return commitmentOf(surface.bytes, SURFACE_LEAVES);
}

export function pointCountOf(commitment: string): number {
  return Number.parseInt(commitment.slice(-2 * COUNT_BYTES), 16);
}

export function provePoint(scan: CanonicalScan, index: number): PointProof {
  return proofOf(scan.bytes, SCAN_LEAVES, index);
}

export function proveTriangle(surface: CanonicalSurface, index: number): PointProof {
  return proofOf(surface.bytes, SURFACE_LEAVES, index);
}

/** 28 bytes of hash over the header and the Merkle root, then the record count, which the contract reads from here. */
function commitmentOf(bytes: Uint8Array, leaves: Leaves): string {
  const header = bytes.subarray(0, HEADER_BYTES);
  const commitment = sha256(Buffer.concat([header, ...levelsOf(bytes, leaves).slice(-1)]));
  commitment.set(header.subarray(-COUNT_BYTES), HASH_BYTES - COUNT_BYTES);
  return hexOf(commitment);
}

function proofOf(bytes: Uint8Array, leaves: Leaves, index: number): PointProof {
  const leaf = Math.floor(index / leaves.records);
  const siblings = levelsOf(bytes, leaves)
    .map((level, height) => chunk(level, (leaf >> height) ^ 1, HASH_BYTES))
    .filter((sibling) => sibling.length > 0);
  return {
    index,
    leaf: hexOf(chunk(bytes.subarray(HEADER_BYTES), leaf, leaves.records * leaves.recordBytes)),
    siblings: siblings.map(hexOf),
  };
}

/** The hashes of each level laid end to end, from the leaves to the root. */
function levelsOf(bytes: Uint8Array, { records, recordBytes }: Leaves): Uint8Array[] {
  let level = hashChunks(bytes.subarray(HEADER_BYTES), records * recordBytes, LEAF_TAG);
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
