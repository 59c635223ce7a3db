// The only file that knows the IPFS client. It uses three calls of Kubo's RPC API: add, cat and version.
// See https://docs.ipfs.tech/reference/kubo/rpc/
import { type ClientRequest, Agent as HttpAgent, type IncomingMessage } from "node:http";
import { Agent as HttpsAgent } from "node:https";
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
} from "./store.js";

const ADD_DEADLINE_MS = 300_000;
const PROBE_DEADLINE_MS = 5_000;
/** Kubo's status for a call that it understood and could not fulfil. */
const COMMAND_FAILED = 500;

interface IpfsNode {
  readonly api: IPFSHTTPClient;
  readonly name: string;
  /** What the node reported after it had begun to answer, if anything. */
  lateError(): string | undefined;
}

export function openIpfsStore(address: string): Store {
  return {
    put: (bytes) => add(dial(address), bytes),
    get: (cid, limits) => cat(dial(address), cid, limits),
  };
}

/** A client for one operation. The client's shared agent has six sockets, which six stalled fetches would fill. */
function dial(address: string): IpfsNode {
  const url = new URL(address);
  const agent = url.protocol === "https:" ? new HttpsAgent() : new HttpAgent();
  // Once Kubo has sent status 200 it reports a failure in a trailer. The client hides those, but its agent sees them.
  let response: IncomingMessage | undefined;
  const hooked = agent as HttpAgent & { addRequest(request: ClientRequest, options: object): void };
  const addRequest = hooked.addRequest.bind(agent);
  hooked.addRequest = (request, options) => {
    request.once("response", (incoming) => {
      response = incoming;
    });
    addRequest(request, options);
  };
  return {
    api: create({ url: `${url.origin}${url.pathname}`, headers: basicAuthorisation(url), agent }),
    name: `The IPFS node at ${publicPart(address)}`,
    lateError: () => response?.trailers["x-stream-error"] || undefined,
  };
}

async function add(node: IpfsNode, bytes: Uint8Array): Promise<string> {
  try {
    // Spelt out, because a node's own configuration can change each default.
    const { cid } = await node.api.add(bytes, {
      cidVersion: 1,
      rawLeaves: true,
      hashAlg: "sha2-256",
      chunker: `size-${CHUNK_BYTES}`,
      pin: true,
      signal: AbortSignal.timeout(ADD_DEADLINE_MS),
    });
    throwLateError(node);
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
    const bytes = await collect(cid, node.api.cat(path, { length: maxBytes + 1, signal: transfer.signal }), maxBytes);
    throwLateError(node);
    return bytes;
  } catch (cause) {
    if (cause instanceof EvidenceError) throw cause;
    const declined = statusOf(cause) === COMMAND_FAILED || node.lateError() !== undefined;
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

function throwLateError(node: IpfsNode): void {
  const message = node.lateError();
  if (message !== undefined) throw new Error(message);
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
