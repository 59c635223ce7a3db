import type { Command } from "commander";
import type { Log } from "../service/log.js";
import { type Monitor, type Service, startMonitor } from "../service/monitor.js";
import type { Config } from "../settings/config.js";
import { EXIT_STATUS, printResult } from "./output.js";

/** A call to a node that has gone silent can hold its socket open long after everything else has stopped. */
const LINGER_MS = 500;

/** The flags of every command that runs until it is stopped. */
export function addServiceOptions(command: Command): Command {
  return command
    .optionsGroup("Running:")
    .option("--threads <count>", "worker threads (default: one for each core)")
    .option("--metrics-port <port>", "serve /healthz and /metrics on this port")
    .option("--metrics-host <address>", "the address to serve them on (default: 127.0.0.1)")
    .option("--log-level <level>", "debug, info, warn, error or silent (default: info)")
    .optionsGroup("Options:");
}

interface Running {
  /** Each gets a metrics port, counting up from the one given. */
  readonly services: readonly Service[];
  readonly result: object;
  readonly text: string;
  stop(): Promise<void>;
}

/** Starts something, prints its result once it is ready, and stops it on SIGTERM or SIGINT. */
export async function runService(
  command: Command,
  config: Config,
  log: Log,
  start: () => Promise<Running>,
): Promise<void> {
  const signalled = nextSignal();
  const running = await start();
  const monitors: Monitor[] = [];
  try {
    const { metricsPort, metricsHost: host } = config;
    for (const [place, service] of running.services.entries()) {
      if (metricsPort !== undefined)
        monitors.push(await startMonitor(service, { host, port: metricsPort && metricsPort + place }));
    }
    const urls = monitors.map(({ url }) => url);
    const lines = [
      running.text,
      ...urls.map((url) => `Health and metrics: ${url}/healthz ${url}/metrics`),
      "Stop with Ctrl-C.",
    ];
    printResult(command, { ...running.result, monitors: urls }, lines.join("\n"));
    log.info({ signal: await signalled }, "stopping");
  } finally {
    await Promise.all([running.stop(), ...monitors.map((monitor) => monitor.stop())]);
  }
  log.info("stopped");
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

/** Ctrl-C under `npx` or `npm run` arrives twice, so the handlers stay, and only a later one ends the process. */
function nextSignal(): Promise<NodeJS.Signals> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    const handle = (signal: NodeJS.Signals) => {
      firstAt ??= performance.now();
      if (performance.now() - firstAt > LINGER_MS) process.exit(EXIT_STATUS.failure);
      resolve(signal);
    };
    process.on("SIGTERM", handle).on("SIGINT", handle);
  });
}
