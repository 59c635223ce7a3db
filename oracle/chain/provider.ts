import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { buffer } from "node:stream/consumers";
import {
  FetchRequest,
  type GetUrlResponse,
  type JsonRpcPayload,
  JsonRpcProvider,
  type JsonRpcResult,
  Network,
} from "ethers";
import * as z from "zod";
import { InputError, messageOf, TransientError } from "../errors.js";
import { basicAuthorisation, publicPart } from "../store/endpoint.js";
import { isLocalChain } from "./networks.js";
import { OwnWrites, type Reply } from "./own-writes.js";

const DEFAULT_DEADLINE_MS = 30_000;
const POLL_MS = 250;
const PAYMENT_REQUIRED = 402;
/** Only a local chain gets shorter and stays so, when a snapshot is restored. */
const MISSING_BLOCK_MS = { local: 100, remote: 5000 };

export interface Chain {
  readonly rpc: string;
  readonly chainId: number;
  readonly provider: JsonRpcProvider;
}

/** Asks the node for its chain at once, so that a wrong URL fails here and not at some later call. */
export async function openChain(rpc: string, deadlineMs = DEFAULT_DEADLINE_MS): Promise<Chain> {
  const probe = new BoundedProvider(rpc, 0, deadlineMs);
  const [answer] = await probe._send({ id: 1, jsonrpc: "2.0", method: "eth_chainId", params: [] });
  const parsed = z.object({ result: z.string().regex(/^0x[0-9a-f]+$/i) }).safeParse(answer);
  if (!parsed.success) throw new InputError(`${publicPart(rpc)} does not answer as an Ethereum JSON-RPC node.`);
  const chainId = Number(parsed.data.result);
  return { rpc, chainId, provider: new BoundedProvider(rpc, chainId, deadlineMs) };
}

/** Every call has a deadline, and every failure of the transport is a `TransientError` that shows no access key. */
class BoundedProvider extends JsonRpcProvider {
  readonly #name: string;
  readonly #ownWrites: OwnWrites;

  constructor(rpc: string, chainId: number, deadlineMs: number) {
    // A cached nonce or block number is stale at once on a fast chain, and many nodes refuse batches.
    const options = { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1, pollingInterval: POLL_MS };
    super(connectionTo(rpc, deadlineMs), new Network("unknown", chainId), options);
    // A contract must not be able to send us to a URL of its choosing.
    this.disableCcipRead = true;
    this.#name = publicPart(rpc);
    const patienceMs = MISSING_BLOCK_MS[isLocalChain({ rpc, chainId }) ? "local" : "remote"];
    this.#ownWrites = new OwnWrites((call) => this.#post(call), patienceMs);
  }

  override async _send(payload: JsonRpcPayload | JsonRpcPayload[]): Promise<JsonRpcResult[]> {
    return (await Promise.all([payload].flat().map((call) => this.#ownWrites.send(call)))) as JsonRpcResult[];
  }

  async #post(payload: JsonRpcPayload): Promise<Reply> {
    try {
      const call = this._getConnection();
      call.body = JSON.stringify(payload);
      call.setHeader("content-type", "application/json");
      const response = await call.send();
      if (response.statusCode === PAYMENT_REQUIRED) throw spentQuota(this.#name);
      response.assertOk();
      // Node decodes a long page faster than ethers' `bodyJson` does.
      return parseReply(Buffer.from(response.body ?? []).toString());
    } catch (cause) {
      if (cause instanceof TransientError) throw cause;
      throw new TransientError(`The chain at ${this.#name} does not answer (${causeOf(cause)}).`, { cause });
    }
  }
}

function spentQuota(name: string): TransientError {
  return new TransientError(
    `The quota at ${name} is spent (HTTP 402). Wait until it is renewed, raise the plan, or give another --rpc. ` +
      "A longer --poll makes an oracle or a watcher spend less.",
  );
}

function parseReply(text: string): Reply {
  try {
    return { ...[JSON.parse(text)].flat()[0] };
  } catch {
    throw new Error("its reply is not JSON");
  }
}

function connectionTo(rpc: string, deadlineMs: number): FetchRequest {
  const url = new URL(rpc);
  const connection = new FetchRequest(`${url.origin}${url.pathname}${url.search}`);
  for (const [name, value] of Object.entries(basicAuthorisation(url))) connection.setHeader(name, value);
  connection.allowGzip = false;
  connection.timeout = deadlineMs;
  connection.getUrlFunc = (call) => post(call, AbortSignal.timeout(deadlineMs));
  return connection;
}

/** Ethers' own transport times silence only, and leaves the socket open after it, which keeps a command alive. */
async function post(call: FetchRequest, signal: AbortSignal): Promise<GetUrlResponse> {
  try {
    const response = await responseTo(call, signal);
    const headers = Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, String(value)]));
    const body = await buffer(response);
    return { statusCode: response.statusCode ?? 0, statusMessage: response.statusMessage ?? "", headers, body };
  } catch (error) {
    throw signal.aborted ? new Error(`no reply in ${call.timeout / 1000} s`) : error;
  }
}

function responseTo(call: FetchRequest, signal: AbortSignal): Promise<IncomingMessage> {
  const send = call.url.startsWith("https:") ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    let answered = false;
    const outgoing = send(call.url, { method: call.method, headers: call.headers, signal }, (response) => {
      answered = true;
      resolve(response);
    });
    outgoing.on("error", (error: NodeJS.ErrnoException) => {
      // The node closed an idle socket while we were busy. That says nothing about the node, so take a new one.
      const stale = outgoing.reusedSocket && !answered && (error.code === "ECONNRESET" || error.code === "EPIPE");
      if (stale) resolve(responseTo(call, signal));
      else reject(error);
    });
    outgoing.end(call.body);
  });
}

function causeOf(error: unknown): string {
  const known = z.object({ code: z.string().optional(), shortMessage: z.string().optional() }).safeParse(error).data;
  if (known?.code === "ECONNREFUSED") return "nothing listens there";
  return known?.shortMessage ?? (messageOf(error) || known?.code || "no cause given");
}
