import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { pipeline, Readable } from "node:stream";
import * as z from "zod";
import { FacetproofError, InputError, messageOf, TransientError } from "../errors.js";
import { capitalised } from "../text.js";
import { BASE_POLICY } from "./document.js";

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** A download that has not moved for this long is ended, which frees its place for another. */
const STALLED_MS = 60_000;

const HEADERS = {
  "Content-Security-Policy": `${BASE_POLICY}; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'`,
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

export class RefusalError extends InputError {
  override name = "RefusalError";

  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export class NotFoundError extends RefusalError {
  override name = "NotFoundError";

  constructor(message: string) {
    super(404, message);
  }
}

export interface Reply {
  readonly type: string;
  /** A stream is text, and is read no faster than the browser takes it. */
  readonly body: string | Uint8Array | Readable;
  /** Makes it a download. It must be a plain name of our own. */
  readonly file?: string;
}

export interface Call {
  /** The path's groups, as they are and as numbers. */
  readonly parts: string[];
  readonly numbers: number[];
  readonly query: URLSearchParams;
  readonly request: IncomingMessage;
  /** Aborts when the browser stops waiting. */
  readonly signal: AbortSignal;
}

export interface Route {
  /** Without one, the route only reads. */
  readonly method?: "POST";
  readonly path: RegExp;
  answer(call: Call): Promise<Reply> | Reply;
}

export function json(value: unknown): Reply {
  return { type: "application/json", body: JSON.stringify(value) };
}

/** What a browser sent, or an error that names the field at fault. */
export function parsed<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = z.safeParse(schema, input instanceof URLSearchParams ? Object.fromEntries(input) : input);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const field = String(path[0] ?? "request").replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  throw new InputError(`${capitalised(field)}: ${message}.`);
}

export function listenerOf(routes: readonly Route[]): RequestListener {
  const allowed = ["GET", "HEAD", ...new Set(routes.flatMap(({ method }) => method ?? []))];
  return async (request, response) => {
    const gone = new AbortController();
    response.once("close", () => gone.abort()).setHeader("Allow", allowed.join(", "));
    try {
      guard(request, allowed);
      send(response, 200, await answer(routes, request, gone.signal));
    } catch (error) {
      send(response, statusOf(error), json({ error: messageOf(error) }));
    }
  };
}

function guard({ method = "", url = "", headers }: IncomingMessage, allowed: readonly string[]): void {
  // Another site can point its own name at 127.0.0.1 and read us as itself. It cannot change the Host that it sends.
  if (!LOOPBACK_HOST.test(headers.host ?? "")) {
    throw new RefusalError(403, "The explorer answers only to 127.0.0.1 and localhost.");
  }
  if (!allowed.includes(method)) {
    throw new RefusalError(
      405,
      allowed.includes("POST") ? "The desk has no such method." : "The explorer is read-only.",
    );
  }
  // Another site may link to the page. It may not set the server to work, and another port is another site.
  const isForeign = /^(cross|same)-site$/.test(String(headers["sec-fetch-site"])) && url.startsWith("/api/");
  if (isForeign || (method === "POST" && headers.origin !== `http://${headers.host}`)) {
    throw new RefusalError(403, "The explorer answers only to its own page.");
  }
}

function answer(routes: readonly Route[], request: IncomingMessage, signal: AbortSignal): Promise<Reply> | Reply {
  const [path, ...rest] = (request.url ?? "/").split("?");
  for (const route of routes) {
    if ((route.method === "POST") !== (request.method === "POST")) continue;
    const parts = route.path.exec(path)?.slice(1);
    if (parts) {
      return route.answer({
        parts,
        numbers: parts.map(Number),
        query: new URLSearchParams(rest.join("?")),
        request,
        signal,
      });
    }
  }
  throw new NotFoundError("There is no such page.");
}

function statusOf(error: unknown): number {
  if (error instanceof RefusalError) return error.status;
  if (error instanceof InputError) return 400;
  if (error instanceof TransientError) return 503;
  return error instanceof FacetproofError ? 502 : 500;
}

function send(response: ServerResponse, status: number, { type, body, file }: Reply): void {
  if (file) response.setHeader("Content-Disposition", `attachment; filename="${file}"`);
  const contentType = body instanceof Uint8Array ? type : `${type}; charset=utf-8`;
  response.writeHead(status, { ...HEADERS, "Content-Type": contentType });
  if (!(body instanceof Readable)) response.end(body);
  else if (response.destroyed || response.req.method === "HEAD") {
    body.destroy();
    response.end();
  }
  // A failure on either side destroys both, so a browser never takes half a file for the whole.
  else pipeline(body, response.setTimeout(STALLED_MS), () => undefined);
}
