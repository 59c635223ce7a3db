import { createServer, type RequestListener } from "node:http";
import { onTestFinished } from "vitest";
import { closeServer, listen } from "../../oracle/local/listen.js";

/** Serves a handler on loopback until `stop` is called or the test ends. */
export async function serveForTest(handler: RequestListener): Promise<{ url: string; stop(): Promise<void> }> {
  const server = createServer(handler);
  const url = await listen(server, { port: 0, flag: "none" });
  const stop = () => closeServer(server);
  onTestFinished(stop);
  return { url, stop };
}
