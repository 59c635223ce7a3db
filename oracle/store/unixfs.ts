// The importer and the exporter take long to load, so each is loaded when it is first needed.
import type { CID } from "multiformats/cid";
import { sha256 } from "multiformats/hashes/sha2";
import { FacetproofError, messageOf } from "../errors.js";
import {
  CHUNK_BYTES,
  collect,
  EvidenceError,
  FETCH_DEADLINE_MS,
  type FetchLimits,
  LINKS_PER_NODE,
  parseCid,
  type Store,
  tooLarge,
} from "./store.js";

const RAW_CODEC = 0x55;

/** Where the blocks of files are kept: a folder, a map in memory, a CAR file. */
interface Blocks {
  put(cid: CID, bytes: Uint8Array): Promise<void>;
  /** Undefined for a block that is not there. */
  get(cid: CID): Promise<Uint8Array | undefined>;
}

/** A store that splits files into blocks as `ipfs add --cid-version 1` does, and checks each block that it reads. */
export function storeOver(blocks: Blocks): Store {
  return {
    put: (bytes) => putFile(blocks, bytes),
    get: (cid, limits) => getFile(blocks, cid, limits),
  };
}

async function putFile(blocks: Blocks, bytes: Uint8Array): Promise<string> {
  const writer = {
    async put(cid: CID, block: unknown): Promise<CID> {
      if (!(block instanceof Uint8Array)) throw new TypeError("The importer gave a block that is not bytes.");
      await blocks.put(cid, block);
      return cid;
    },
  };
  const [{ importBytes }, { fixedSize }, { balanced }] = await Promise.all([
    import("ipfs-unixfs-importer"),
    import("ipfs-unixfs-importer/chunker"),
    import("ipfs-unixfs-importer/layout"),
  ]);
  const { cid } = await importBytes(bytes, writer, {
    cidVersion: 1,
    rawLeaves: true,
    chunker: fixedSize({ chunkSize: CHUNK_BYTES }),
    layout: balanced({ maxChildrenPerNode: LINKS_PER_NODE }),
  });
  return cid.toString();
}

async function getFile(blocks: Blocks, cid: string, limits: FetchLimits): Promise<Uint8Array> {
  const { maxBytes, signal = AbortSignal.timeout(FETCH_DEADLINE_MS) } = limits;
  const reader = {
    async *get(block: CID): AsyncGenerator<Uint8Array> {
      if (signal.aborted) throw new EvidenceError("missing", `${cid} could not be read in time.`);
      yield await checkedBlock(blocks, block, cid);
    },
  };
  try {
    const root = parseCid(cid);
    // A file of one chunk, as most references are, is its own block.
    if (root.code === RAW_CODEC) return await collect(cid, reader.get(root), maxBytes);
    const { exporter } = await import("ipfs-unixfs-exporter");
    const entry = await exporter(root, reader);
    if (entry.type !== "file" && entry.type !== "raw") throw new EvidenceError("malformed", `${cid} is not a file.`);
    if (entry.size > maxBytes) throw tooLarge(cid, maxBytes);
    return await collect(cid, entry.content(), maxBytes);
  } catch (cause) {
    if (cause instanceof FacetproofError) throw cause;
    throw new EvidenceError("malformed", `${cid} is not a readable file: ${messageOf(cause)}.`, { cause });
  }
}

async function checkedBlock(blocks: Blocks, block: CID, file: string): Promise<Uint8Array> {
  const bytes = await blocks.get(block);
  const name = block.toString() === file ? file : `Block ${block} of ${file}`;
  if (bytes === undefined) throw new EvidenceError("missing", `${name} is not in the store.`);
  const digest = await sha256.digest(bytes);
  if (Buffer.compare(digest.bytes, block.multihash.bytes) !== 0) {
    throw new EvidenceError("altered", `${name} was altered in the store: its bytes do not match its CID.`);
  }
  return bytes;
}
