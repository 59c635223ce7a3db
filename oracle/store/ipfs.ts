// The only file that knows the IPFS client. The calls are those of https://docs.ipfs.tech/reference/kubo/rpc/
// Once Kubo has begun an answer it reports a failure in a trailer, which the client cannot see. So neither the end of
// an `add` nor the end of a `cat` is taken for success.
import { create, type IPFSHTTPClient } from "ipfs-http-client";
import * as z from "zod";
import { messageOf, TransientError } from "../errors.js";
import { basicAuthorisation, publicPart } from "./endpoint.js";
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

const ADD_DEADLINE_MS = 300_000;
const PROBE_DEADLINE_MS = 5_000;
/** Kubo's status for any call that it could not fulfil, whether the content is at fault or its own disk. */
const COMMAND_FAILED = 500;
/**
 * What a node says of content that it lacks or cannot make sense of. Whatever else it says is taken for a fault of its
 * own: a request then expires at worst, whereas a wrong "missing" is signed.
 */
const ABOUT_CONTENT =
  /block was not found|could not find|merkledag: not found|blockstore: block not found|^not found|does not exist|no link named|proto(buf)?:|unmarshal|decod(e|er|ing)\b|unixfs|dag node|node type|unrecognized|unknown (cid|multihash)|insecure hash|hash(es)? (must|too)|not a (regular )?file/i;
/** The operating system's and the datastores' words, which may come wrapped in any of the above. */
const ABOUT_NODE =
  /input\/output|no space|too many open|permission denied|read-only|cannot allocate|leveldb|badger|pebble|flatfs/i;
/** Spelt out, because a node's own configuration can change each default, and with it the CID. */
const LAYOUT = {
  cidVersion: 1,
  rawLeaves: true,
  hashAlg: "sha2-256",
  chunker: `size-${CHUNK_BYTES}`,
  trickle: false,
  maxFileLinks: LINKS_PER_NODE,
  inline: false,
  wrapWithDirectory: false,
} as const;

const branchSchema = z.object({ Links: z.array(z.object({ Hash: z.unknown() })) });

class CutShort extends Error {}

interface IpfsNode {
  readonly api: IPFSHTTPClient;
  readonly name: string;
}

export function openIpfsStore(address: string): Store {
  const url = new URL(address);
  const api = create({ url: `${url.origin}${url.pathname}`, headers: basicAuthorisation(url) });
  const node = { api, name: `The IPFS node at ${publicPart(address)}` };
  return {
    put: (bytes) => add(node, bytes),
    get: (cid, limits) => cat(node, cid, limits),
    keep: (cid, signal) => pin(node, cid, signal),
  };
}

async function add(node: IpfsNode, bytes: Uint8Array): Promise<string> {
  const signal = AbortSignal.timeout(ADD_DEADLINE_MS);
  try {
    const { cid } = await node.api.add(bytes, { ...LAYOUT, pin: true, signal });
    await node.api.pin.add(cid, { signal });
    return cid.toString();
  } catch (cause) {
    throw nodeDown(node, cause);
  }
}

async function cat(node: IpfsNode, cid: string, limits: FetchLimits): Promise<Uint8Array> {
  const path = parseCid(cid).toString();
  // The client's `timeout` option does not cover a body that stalls. A signal does.
  const { maxBytes, signal = AbortSignal.timeout(FETCH_DEADLINE_MS) } = limits;
  const transfer = new AbortController();
  const abort = () => transfer.abort();
  signal.addEventListener("abort", abort);
  try {
    signal.throwIfAborted();
    return await readWhole(node, path, maxBytes, transfer.signal);
  } catch (cause) {
    if (cause instanceof EvidenceError) throw cause;
    if (!signal.aborted && !(cause instanceof CutShort) && !isAboutContent(cause)) throw nodeDown(node, cause);
    if (!isAboutContent(cause)) await checkBlocks(node, path);
    // A node that lacks a CID searches the network without end, which looks just like a node that hangs.
    await probe(node);
    const detail = signal.aborted ? "it was not found in time" : messageOf(cause);
    throw new EvidenceError("missing", `${node.name} cannot give ${cid}: ${detail}.`, { cause });
  } finally {
    signal.removeEventListener("abort", abort);
    abort();
  }
}

async function readWhole({ api }: IpfsNode, cid: string, maxBytes: number, signal: AbortSignal): Promise<Uint8Array> {
  const { type, size } = await api.files.stat(`/ipfs/${cid}`, { signal });
  if (type !== "file") throw new EvidenceError("malformed", `${cid} is not a file.`);
  if (size > maxBytes) throw tooLarge(cid, maxBytes);
  // The size is only what the file's root block claims, so the cap holds for the body as well.
  const bytes = await collect(cid, api.cat(cid, { length: maxBytes + 1, signal }), maxBytes);
  if (bytes.length < size) throw new CutShort(`it sent ${bytes.length} of ${size} bytes`);
  return bytes;
}

/** Only what the node holds already is pinned, so a stranger's links cannot make it fetch more than was read. */
async function pin(node: IpfsNode, cid: string, signal?: AbortSignal): Promise<void> {
  const options = { offline: true, signal: signal ?? AbortSignal.timeout(FETCH_DEADLINE_MS) };
  try {
    await node.api.pin.add(parseCid(cid), options);
  } catch (cause) {
    if (!isAboutContent(cause)) throw nodeDown(node, cause);
  }
}

/**
 * Finds out why a body stalled or was cut short. Kubo reads a file's blocks in batches, where one that its disk will
 * not give counts as one that it lacks. Asked for a single block, it says which.
 */
async function checkBlocks(node: IpfsNode, cid: string): Promise<void> {
  const options = { offline: true, signal: AbortSignal.timeout(PROBE_DEADLINE_MS) };
  const blocks = new Set([cid]);
  try {
    for (const block of blocks) {
      const { value } = await node.api.dag.get(parseCid(block), options);
      for (const { Hash } of branchSchema.safeParse(value).data?.Links ?? []) blocks.add(String(Hash));
    }
  } catch (cause) {
    if (statusOf(cause) === COMMAND_FAILED && !isAboutContent(cause)) throw nodeFaulty(node, cause);
  }
}

function isAboutContent(error: unknown): boolean {
  const message = messageOf(error);
  return statusOf(error) === COMMAND_FAILED && ABOUT_CONTENT.test(message) && !ABOUT_NODE.test(message);
}

async function probe(node: IpfsNode): Promise<void> {
  try {
    await node.api.version({ signal: AbortSignal.timeout(PROBE_DEADLINE_MS) });
  } catch (cause) {
    throw nodeDown(node, cause);
  }
}

function statusOf(error: unknown): unknown {
  const response = error instanceof Error && "response" in error ? error.response : undefined;
  return typeof response === "object" && response !== null && "status" in response ? response.status : undefined;
}

function nodeDown(node: IpfsNode, cause: unknown): TransientError {
  if (statusOf(cause) === COMMAND_FAILED) return nodeFaulty(node, cause);
  return failure(
    node,
    cause,
    "Check that it runs, and that the URL is its RPC API (usually port 5001), not its gateway.",
  );
}

function nodeFaulty(node: IpfsNode, cause: unknown): TransientError {
  return failure(node, cause, "Look at its log and its disk.");
}

function failure(node: IpfsNode, cause: unknown, mend: string): TransientError {
  return new TransientError(`${node.name} failed (${messageOf(cause).trim().slice(0, 200)}). ${mend}`, { cause });
}
