import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { builtFile } from "../../oracle/service/built-file.js";

type Fields = Record<string, unknown>;

export interface RunningCommand {
  readonly pid: number | undefined;
  /** What it prints on standard output, which a service does when it is ready. Rejects if it ends without that. */
  readonly result: Promise<Fields>;
  /** Standard error so far. A line that is not JSON appears as `{ text }`. */
  readonly logs: readonly Fields[];
  readonly status: Promise<number | null>;
  /** Resolves with the exit status. */
  kill(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Runs the built command line with `--json`, as a process of its own. */
export function startCommand(...words: (string | number)[]): RunningCommand {
  const child = spawn(process.execPath, [builtFile("oracle/cli/main.cjs"), ...words.map(String), "--json"], {
    stdio: ["ignore", "pipe", "pipe"],
  });
  const logs: Fields[] = [];
  createInterface({ input: child.stderr }).on("line", (text) =>
    logs.push(text.startsWith("{") ? JSON.parse(text) : { text }),
  );
  const status = once(child, "close").then(() => child.exitCode);
  const result = new Promise<Fields>((resolve, reject) => {
    createInterface({ input: child.stdout }).once("line", (line) => resolve(JSON.parse(line)));
    status.then(() => reject(new Error(`facetproof ${words[0]} ended early: ${JSON.stringify(logs)}`)));
  });
  // A process that is killed on purpose may never have been waited for.
  result.catch(() => undefined);
  const kill = (signal: NodeJS.Signals = "SIGKILL") => {
    child.kill(signal);
    return status;
  };
  return { pid: child.pid, result, logs, status, kill };
}

/** A service's first result, or its error thrown. */
export async function ready(command: RunningCommand): Promise<Fields> {
  const result = await command.result;
  if ("error" in result) throw new Error(String(result.error));
  return result;
}

/** The samples of a /metrics page, by name and labels as they are written there. */
export async function readMetrics(monitorUrl: string): Promise<Record<string, number>> {
  const lines = (await (await fetch(`${monitorUrl}/metrics`)).text()).split("\n");
  const samples = lines.flatMap((line) => (line.startsWith("#") ? [] : [...line.matchAll(/^(.+) (\S+)$/g)]));
  return Object.fromEntries(samples.map(([, name, value]) => [name, Number(value)]));
}
