import { createServer } from "node:http";
import type { ReadClient } from "../chain/client.js";
import { closeServer, listen } from "../local/listen.js";
import { apiRoutes } from "./api.js";
import { htmlDocument, readAsset } from "./document.js";
import { Drawer } from "./drawer.js";
import { type Route, readOnlyListener } from "./http.js";

interface ExplorerOptions {
  readonly client: ReadClient;
  /** By default, any free port. */
  readonly port?: number;
  /** The flag to name when the port cannot be had. */
  readonly portFlag?: string;
}

interface Explorer {
  readonly url: string;
  stop(): Promise<void>;
}

const PAGE = htmlDocument('<link rel="stylesheet" href="page.css">', '<script src="page.js"></script>');

const PAGE_ROUTES: readonly Route[] = [
  { path: /^\/$/, answer: () => ({ type: "text/html", body: PAGE }) },
  { path: /^\/page\.js$/, answer: async () => ({ type: "text/javascript", body: await readAsset("page.js") }) },
  { path: /^\/page\.css$/, answer: async () => ({ type: "text/css", body: await readAsset("page.css") }) },
];

/** Serves a deployment's read-only page on loopback. It reads nothing from the chain until a browser asks. */
export async function startExplorer({ client, port = 0, portFlag = "--port" }: ExplorerOptions): Promise<Explorer> {
  const drawer = new Drawer(client);
  const server = createServer(readOnlyListener([...PAGE_ROUTES, ...apiRoutes(client, drawer)]));
  return {
    url: await listen(server, { port, flag: portFlag }),
    async stop() {
      await closeServer(server);
      await drawer.close();
    },
  };
}
