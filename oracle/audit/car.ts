import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { type FileHandle, open, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { CarIndexer, CarWriter } from "@ipld/car";
import * as dagCbor from "@ipld/dag-cbor";
import { CID } from "multiformats/cid";
import { sha256 } from "multiformats/hashes/sha2";
import { InputError, messageOf } from "../errors.js";
import { CHUNK_BYTES, EvidenceError, type Store } from "../store/store.js";
import { storeOver } from "../store/unixfs.js";

const MAX_BLOCK_BYTES = 16 << 20;
const MAX_BLOCKS = 1_000_000;

export interface Car {
  /** Decoded, and checked against its CID, but otherwise a stranger's data. */
  readonly root: unknown;
  readonly files: Store;
  close(): Promise<void>;
}

type Fill<Result> = (files: Store) => Promise<{ readonly root: unknown; readonly result: Result }>;

interface Place {
  readonly blockOffset: number;
  readonly blockLength: number;
}

/**
 * Streams the files that `fill` puts into a CAR file, under the DAG-CBOR root that it returns.
 * Whatever was at `path` stays there until the new file is whole.
 */
export async function writeCar<Result>(path: string, fill: Fill<Result>): Promise<Result> {
  const draft = `${path}.${randomUUID()}.part`;
  const file = await open(draft, "wx+").catch((cause) => {
    throw new InputError(`Cannot write ${path}: ${causeOf(cause)}. Give a path in a folder that you may write to.`);
  });
  try {
    const { root, result } = await streamBlocks(draft, fill);
    await CarWriter.updateRootsInFile(file, [root]);
    await file.sync();
    await rename(draft, path).catch((cause) => {
      throw new InputError(`Cannot write ${path}: ${causeOf(cause)}. Give the name of a file.`);
    });
    return result;
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}

async function streamBlocks<Result>(path: string, fill: Fill<Result>): Promise<{ root: CID; result: Result }> {
  // The root is known last. Any CID of its length keeps its place in the header.
  const { writer, out } = CarWriter.create([await rootCid(new Uint8Array())]);
  const written = new Set<string>();
  const put = async (cid: CID, bytes: Uint8Array) => {
    if (written.has(cid.toString())) return;
    written.add(cid.toString());
    await writer.put({ cid, bytes });
  };
  const produce = async () => {
    try {
      const filled = await fill(storeOver({ put, get: async () => undefined }));
      const bytes = dagCbor.encode(filled.root);
      const root = await rootCid(bytes);
      await put(root, bytes);
      return { root, result: filled.result };
    } finally {
      await writer.close();
    }
  };
  const [produced] = await Promise.all([produce(), pipeline(out, createWriteStream(path))]);
  return produced;
}

/** Reads the index alone, so a file of any size opens in little memory. Blocks are checked as they are read. */
export async function openCar(path: string): Promise<Car> {
  const file = await open(path, "r").catch((cause) => {
    throw new InputError(`Cannot read ${path}: ${causeOf(cause)}.`);
  });
  try {
    const { roots, places } = await indexOf(file);
    const read = (cid: CID) => readBlock(file, places.get(cid.toString()));
    const bytes = roots.length === 1 ? await read(roots[0]) : undefined;
    if (!bytes) throw new Error("it lacks its root, so it may have been cut short");
    if (!roots[0].equals(await rootCid(bytes))) throw new Error("its root was altered, or is not ours");
    return { root: dagCbor.decode(bytes), files: filesOver(read), close: () => file.close() };
  } catch (cause) {
    await file.close();
    throw new InputError(
      `${path} is not a readable audit file: ${causeOf(cause)}. Export it again with audit --export.`,
    );
  }
}

async function indexOf(file: FileHandle): Promise<{ roots: CID[]; places: Map<string, Place> }> {
  const stats = await file.stat();
  if (!stats.isFile()) throw new Error("it is not a file");
  if (stats.size === 0) throw new Error("it is empty");
  let allowance = MAX_BLOCK_BYTES;
  // The library believes the lengths that it reads, and would gather that many bytes before it complained.
  async function* metered() {
    for await (const chunk of file.createReadStream({ autoClose: false })) {
      allowance -= chunk.length;
      if (allowance < 0) throw new Error("it states a length that no block has");
      yield chunk;
    }
  }
  const indexer = await CarIndexer.fromIterable(metered());
  const places = new Map<string, Place>();
  for await (const { cid, blockOffset, blockLength } of indexer) {
    if (blockLength < 0 || blockLength > MAX_BLOCK_BYTES)
      throw new Error(`the block at byte ${blockOffset} has a false length`);
    if (blockOffset + blockLength > stats.size) throw new Error(`it is cut short at byte ${stats.size}`);
    if (places.size >= MAX_BLOCKS) throw new Error(`it holds more than ${MAX_BLOCKS} blocks`);
    places.set(cid.toString(), { blockOffset, blockLength });
    allowance = MAX_BLOCK_BYTES + blockLength;
  }
  return { roots: await indexer.getRoots(), places };
}

async function readBlock(file: FileHandle, place: Place | undefined): Promise<Uint8Array | undefined> {
  if (!place) return undefined;
  const bytes = new Uint8Array(place.blockLength);
  await file.read(bytes, 0, bytes.length, place.blockOffset);
  return bytes;
}

/** A few blocks that link to each other many times over can spell an endless file, so each file has a budget. */
function filesOver(read: (cid: CID) => Promise<Uint8Array | undefined>): Store {
  const put = () => Promise.reject(new TypeError("The file is open for reading."));
  return {
    put,
    get(cid, limits) {
      let budget = 4 * Math.ceil(limits.maxBytes / CHUNK_BYTES) + 8;
      const get = (block: CID) => {
        if (--budget < 0) throw new EvidenceError("malformed", `${cid} is made of more blocks than its size needs.`);
        return read(block);
      };
      return storeOver({ get, put }).get(cid, limits);
    },
  };
}

async function rootCid(bytes: Uint8Array): Promise<CID> {
  return CID.createV1(dagCbor.code, await sha256.digest(bytes));
}

function causeOf(error: unknown): string {
  const causes: Readonly<Record<string, string>> = {
    ENOENT: "there is no such file or folder",
    EACCES: "permission is denied",
    EISDIR: "it is a folder",
  };
  return causes[String((error as NodeJS.ErrnoException).code)] ?? messageOf(error);
}
