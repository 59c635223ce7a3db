import { createServer } from "node:http";
import { closeServer, listen } from "../../oracle/local/listen.js";

/** For a server that cannot be given port 0, or must come back on the same one. */
export async function freePort(): Promise<string> {
  const server = createServer();
  const url = await listen(server, { port: 0, flag: "none" });
  await closeServer(server);
  return new URL(url).port;
}
