import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { FacetproofError, InputError, messageOf, TransientError } from "../errors.js";
import { BASE_POLICY } from "./document.js";

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  "Content-Security-Policy": `${BASE_POLICY}; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'`,
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

export class NotFoundError extends InputError {
  override name = "NotFoundError";
}

interface Reply {
  readonly type: string;
  readonly body: string;
}

export interface Route {
  /** Its groups are whole numbers. */
  readonly path: RegExp;
  /** `signal` aborts when the browser stops waiting. */
  answer(call: { numbers: number[]; query: URLSearchParams; signal: AbortSignal }): Promise<Reply> | Reply;
}

export function json(value: unknown): Reply {
  return { type: "application/json", body: JSON.stringify(value) };
}

export function readOnlyListener(routes: readonly Route[]): RequestListener {
  return async (request, response) => {
    const refusal = refusalOf(request);
    if (refusal) return send(response, refusal.status, json({ error: refusal.error }));
    const gone = new AbortController();
    response.once("close", () => gone.abort());
    try {
      send(response, 200, await answer(routes, request.url ?? "/", gone.signal));
    } catch (error) {
      send(response, statusOf(error), json({ error: messageOf(error) }));
    }
  };
}

function refusalOf({ method, headers }: IncomingMessage): { status: number; error: string } | undefined {
  // Another site can point its own name at 127.0.0.1 and read us as itself. It cannot change the Host that it sends.
  if (!LOOPBACK_HOST.test(headers.host ?? "")) {
    return { status: 403, error: "The explorer answers only to 127.0.0.1 and localhost." };
  }
  return method === "GET" || method === "HEAD" ? undefined : { status: 405, error: "The explorer is read-only." };
}

function answer(routes: readonly Route[], url: string, signal: AbortSignal): Promise<Reply> | Reply {
  const [path, ...rest] = url.split("?");
  for (const route of routes) {
    const numbers = route.path.exec(path)?.slice(1).map(Number);
    if (numbers) return route.answer({ numbers, query: new URLSearchParams(rest.join("?")), signal });
  }
  throw new NotFoundError("There is no such page.");
}

function statusOf(error: unknown): number {
  if (error instanceof NotFoundError) return 404;
  if (error instanceof InputError) return 400;
  if (error instanceof TransientError) return 503;
  return error instanceof FacetproofError ? 502 : 500;
}

function send(response: ServerResponse, status: number, { type, body }: Reply): void {
  response.writeHead(status, { ...HEADERS, Allow: "GET, HEAD", "Content-Type": `${type}; charset=utf-8` }).end(body);
}
