import { closeSync, existsSync, openSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Deployment } from "../chain/client.js";
import { readDeployment } from "./deployment.js";

const PAUSE_MS = 100;
/** How long the next `dev` may take to load, when a script has killed one and started another. */
const RESTART_GRACE_MS = 3000;
const REPLAY_DEADLINE_MS = 600_000;

interface FileLocks {
  tryLock(descriptor: number, options: { shared: boolean }): boolean;
}

/** The file that a running `dev` holds a lock on. */
export function lockPath(dataDir: string): string {
  return join(dataDir, "dev.lock");
}

export function isDevFolder(dataDir: string): boolean {
  return existsSync(lockPath(dataDir));
}

/** The lock is the operating system's, so it ends with the descriptor, however the process ends. */
export function tryLock(descriptor: number, { shared = false } = {}): boolean {
  // Held at 1.5, which ships no types: 1.6.0 crashes Node 20 as it loads.
  const locks: FileLocks = createRequire(import.meta.url)("fs-native-extensions");
  return locks.tryLock(descriptor, { shared });
}

/**
 * A folder's deployment, once a `dev` that is starting on it is ready. A file that no running `dev` stands behind is
 * given only after a grace: it is what a killed one left, or the folder is a copy from another machine.
 */
export async function readLiveDeployment(dataDir: string): Promise<Deployment | undefined> {
  if (!isDevFolder(dataDir)) return readDeployment(dataDir);
  const start = performance.now();
  for (;;) {
    const deployment = await readDeployment(dataDir);
    const running = isLocked(dataDir);
    if (running && deployment) return deployment;
    const patienceMs = running ? REPLAY_DEADLINE_MS : deployment ? RESTART_GRACE_MS : 0;
    if (performance.now() - start >= patienceMs) return deployment;
    await sleep(PAUSE_MS);
  }
}

function isLocked(dataDir: string): boolean {
  const descriptor = openSync(lockPath(dataDir), "r");
  try {
    return !tryLock(descriptor, { shared: true });
  } finally {
    closeSync(descriptor);
  }
}
