import { Piscina } from "piscina";
import { builtFile } from "./built-file.js";

interface PoolSize {
  readonly minThreads: number;
  readonly maxThreads: number;
  readonly idleMs: number;
}

/** Threads that run a file under dist/. They get none of the environment, which may hold a key or its password. */
export function threadPool<Input, Output>(file: string, { idleMs, ...threads }: PoolSize): Piscina<Input, Output> {
  const pool = new Piscina<Input, Output>({
    // Piscina would load the file by require, and ending a thread while Node 20 links a required ES module aborts
    // the whole process. With this, it falls back on import.
    execArgv: ["--no-experimental-require-module"],
    filename: builtFile(file),
    ...threads,
    idleTimeout: idleMs,
    recordTiming: false,
    env: {},
  });
  // A thread that dies fails its own task, if it has one, and the pool replaces it.
  pool.on("error", () => undefined);
  return pool;
}
