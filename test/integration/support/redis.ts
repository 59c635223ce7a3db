import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { freePort } from "../../../scripts/harness/free-port.js";
import { temporaryFolder } from "../../support/folder.js";

interface Redis {
  readonly url: string;
  kill(): Promise<void>;
  /** On the same port, with nothing of what it held. */
  start(): Promise<void>;
}

/** A real redis-server on loopback, until the test ends. */
export async function startRedis(...more: string[]): Promise<Redis> {
  const port = await freePort();
  const settings = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--dir", temporaryFolder(), ...more];
  let server: ChildProcess | undefined;

  async function start(): Promise<void> {
    const child = spawn("redis-server", settings, { stdio: ["ignore", "pipe", "inherit"] });
    await once(child, "spawn");
    server = child;
    for await (const line of createInterface({ input: child.stdout })) {
      if (line.includes("Ready to accept connections")) return;
    }
    throw new Error("redis-server ended before it was ready.");
  }

  async function kill(): Promise<void> {
    if (server?.kill("SIGKILL")) await once(server, "exit");
  }

  onTestFinished(kill);
  await start();
  return { url: `redis://127.0.0.1:${port}`, kill, start };
}
