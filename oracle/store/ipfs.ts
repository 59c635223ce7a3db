// The only file that knows the IPFS client. The calls are those of https://docs.ipfs.tech/reference/kubo/rpc/
// Once Kubo has begun an answer it reports a failure in a trailer, which the client cannot see. So neither the end of
// an `add` nor the end of a `cat` is taken for success.
import { create, type IPFSHTTPClient } from "ipfs-http-client";
import { messageOf, TransientError } from "../errors.js";
import { basicAuthorisation, publicPart } from "./endpoint.js";
import {
  CHUNK_BYTES,
  collect,
  EvidenceError,
  FETCH_DEADLINE_MS,
  type FetchLimits,
  parseCid,
  type Store,
  tooLarge,
} from "./store.js";

const ADD_DEADLINE_MS = 300_000;
const PROBE_DEADLINE_MS = 5_000;
/** Kubo's status for a call that it understood and could not fulfil. */
const COMMAND_FAILED = 500;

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
  };
}

async function add(node: IpfsNode, bytes: Uint8Array): Promise<string> {
  const signal = AbortSignal.timeout(ADD_DEADLINE_MS);
  try {
    // Spelt out, because a node's own configuration can change each default.
    const { cid } = await node.api.add(bytes, {
      cidVersion: 1,
      rawLeaves: true,
      hashAlg: "sha2-256",
      chunker: `size-${CHUNK_BYTES}`,
      pin: true,
      signal,
    });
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
    const declined = statusOf(cause) === COMMAND_FAILED || cause instanceof CutShort;
    if (!signal.aborted && !declined) throw nodeDown(node, cause);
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
  const mend = "Check that it runs, and that the URL is its RPC API (usually port 5001), not its gateway.";
  return new TransientError(`${node.name} failed (${messageOf(cause).trim().slice(0, 200)}). ${mend}`, { cause });
}
