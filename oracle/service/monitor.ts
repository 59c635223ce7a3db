import { createServer, type ServerResponse } from "node:http";
import { collectDefaultMetrics, type Registry } from "prom-client";
import { closeServer, listen } from "../local/listen.js";
import type { Health } from "./health.js";

/** A long-running part: an oracle node, a worker or a watcher. */
export interface Service {
  readonly health: Health;
  readonly metrics: Registry;
  /** Finishes or hands back what is under way, and leaves nothing open. */
  stop(): Promise<void>;
}

export interface Monitor {
  readonly url: string;
  stop(): Promise<void>;
}

/** What every metric of ours is made with. */
export function metricIn(registry: Registry, name: string, help: string) {
  return { name: `facetproof_${name}`, help, registers: [registry] };
}

/** Serves /healthz and /metrics, to which it adds the process's own. */
export async function startMonitor(
  { health, metrics }: Pick<Service, "health" | "metrics">,
  address: { port: number; host?: string },
): Promise<Monitor> {
  collectDefaultMetrics({ register: metrics });
  const server = createServer(async (request, response) => {
    const [path] = (request.url ?? "").split("?");
    if (path === "/metrics") return send(response, 200, metrics.contentType, await metrics.metrics());
    if (path !== "/healthz") return send(response, 404, "text/plain", "There are only /healthz and /metrics.\n");
    const problems = health.problems();
    const healthy = Object.keys(problems).length === 0;
    send(response, healthy ? 200 : 503, "application/json", `${JSON.stringify({ healthy, problems })}\n`);
  });
  const url = await listen(server, { ...address, flag: "--metrics-port" });
  return { url, stop: () => closeServer(server) };
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
}
