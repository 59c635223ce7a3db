import { createServer } from "node:http";
import type { ReadClient } from "../chain/client.js";
import { closeServer, listen } from "../local/listen.js";
import { apiRoutes } from "./api.js";
import { Auditor } from "./auditor.js";
import { DESK_LIMITS, type DeskLimits } from "./desk/limits.js";
import { deskRoutes } from "./desk/routes.js";
import { Tasks } from "./desk/tasks.js";
import { htmlDocument, readAsset } from "./document.js";
import { Drawer } from "./drawer.js";
import { json, listenerOf, type Route } from "./http.js";

interface ExplorerOptions {
  /** Without one, only the desk's check of two files is served. */
  readonly client?: ReadClient;
  /** By default, any free port. */
  readonly port?: number;
  /** The flag to name when the port cannot be had. */
  readonly portFlag?: string;
  /** Serves the desk too, which takes uploads. */
  readonly desk?: boolean;
  readonly limits?: Partial<DeskLimits>;
}

interface Explorer {
  readonly url: string;
  stop(): Promise<void>;
}

/** Serves a deployment's page on loopback. It reads nothing from the chain until a browser asks. */
export async function startExplorer(options: ExplorerOptions): Promise<Explorer> {
  const { client, port = 0, portFlag = "--port", desk = false } = options;
  const threads = client && { drawer: new Drawer(client), auditor: new Auditor(client) };
  const tasks = desk ? new Tasks(client, { ...DESK_LIMITS, ...options.limits }) : undefined;
  const routes = [
    ...pageRoutes([client && "chain", desk && "desk"].filter(Boolean).join(" ")),
    ...(client && threads
      ? apiRoutes(client, threads)
      : [{ path: /^\/api\/head$/, answer: () => json({ block: "" }) }]),
    ...(tasks ? deskRoutes(client, tasks) : []),
  ];
  const server = createServer(listenerOf(routes));
  return {
    url: await listen(server, { port, flag: portFlag }),
    async stop() {
      await closeServer(server);
      await Promise.all([threads?.drawer.close(), threads?.auditor.close(), tasks?.close()]);
    },
  };
}

function pageRoutes(serves: string): Route[] {
  const head = `<meta name="serves" content="${serves}">\n<link rel="stylesheet" href="page.css">`;
  const page = htmlDocument(head, '<script src="page.js"></script>');
  return [
    { path: /^\/$/, answer: () => ({ type: "text/html", body: page }) },
    { path: /^\/page\.js$/, answer: async () => ({ type: "text/javascript", body: await readAsset("page.js") }) },
    { path: /^\/page\.css$/, answer: async () => ({ type: "text/css", body: await readAsset("page.css") }) },
  ];
}
