import { createServer, request as httpRequest, type IncomingMessage, type ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import * as z from "zod";
import { closeServer, listen } from "../../oracle/local/listen.js";

const callSchema = z.looseObject({ id: z.unknown(), method: z.string(), params: z.array(z.unknown()).default([]) });
export type RpcCall = z.infer<typeof callSchema>;

/** A JSON-RPC result or error, or a connection that is cut with no answer. */
type Reply = { result: unknown } | { error: { code: number; message: string } } | "hang up";

/** Stands between a caller and the chain. `forward` passes the call on, and gives the chain's own reply. */
export type Fault = (call: RpcCall, forward: () => Promise<Reply>) => Reply | Promise<Reply>;

export const NO_FAULT: Fault = (_call, forward) => forward();

export interface FaultyProxy {
  readonly url: string;
  fault: Fault;
  stop(): Promise<void>;
}

/** A JSON-RPC proxy on loopback that misbehaves as its `fault` says. */
export async function startFaultyProxy(rpc: string, fault = NO_FAULT): Promise<FaultyProxy> {
  const server = createServer((request, response) => relay(request, response).catch(() => response.destroy()));
  const proxy = { url: await listen(server, { port: 0, flag: "none" }), fault, stop: () => closeServer(server) };

  async function relay(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const call = callSchema.parse(await json(request));
    const reply = await proxy.fault(call, () => post(rpc, call));
    if (reply === "hang up") response.destroy();
    else response.end(JSON.stringify({ jsonrpc: "2.0", id: call.id, ...reply }));
  }
  return proxy;
}

/** `fetch` takes several times the CPU, which a benchmark would feel. */
function post(rpc: string, call: RpcCall): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const options = { method: "POST", headers: { "content-type": "application/json" } };
    httpRequest(rpc, options, (answer) => resolve(json(answer) as Promise<Reply>))
      .on("error", reject)
      .end(JSON.stringify(call));
  });
}

/** A fault for one method only. */
export function onMethod(method: string, fault: Fault): Fault {
  return (call, forward) => (call.method === method ? fault(call, forward) : forward());
}
