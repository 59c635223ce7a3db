import { existsSync } from "node:fs";
import { mkdir, open, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../errors.js";
import { deploymentPath } from "../settings/deployment.js";
import { lockPath, tryLock } from "../settings/folder-lock.js";
import { isNotFound, writeDurably } from "../store/durable-file.js";

const FORMAT = "facetproof-dev 1";
/** A process that has just been killed takes a moment to let go of its files. */
const LOCK_TRIES = 15;
const LOCK_PAUSE_MS = 100;

interface DevFolder {
  /** Withdraws deployment.json, and lets another `dev` have the folder. */
  release(): Promise<void>;
}

/** Takes a data folder for one `dev`, and removes any deployment.json, because that file means that all is ready. */
export async function claimDevFolder(path: string): Promise<DevFolder> {
  await checkFormat(path);
  const lock = await mkdir(path, { recursive: true })
    .then(() => open(lockPath(path), "a"))
    .catch((cause) => {
      throw unusable(path, cause);
    });
  try {
    await takeLock(lock.fd, path);
    await rm(deploymentPath(path), { force: true });
    await writeDurably(join(path, "FORMAT"), `${FORMAT}\n`);
  } catch (error) {
    await lock.close();
    throw error;
  }
  let released: Promise<void> | undefined;
  const release = () => rm(deploymentPath(path), { force: true }).finally(() => lock.close());
  return { release: () => (released ??= release()) };
}

async function checkFormat(path: string): Promise<void> {
  const format = await readFile(join(path, "FORMAT"), "utf8").catch((cause) => {
    if (!isNotFound(cause)) throw unusable(path, cause);
  });
  if (format === undefined && existsSync(deploymentPath(path))) {
    throw new InputError(`${path} holds a deployment that \`dev\` did not make. Give another --data folder.`);
  }
  if (format !== undefined && format.trim() !== FORMAT) {
    throw new InputError(`${path} is not in the format "${FORMAT}". If a newer Facetproof wrote it, upgrade.`);
  }
}

async function takeLock(descriptor: number, path: string): Promise<void> {
  for (let tries = 1; !tryLock(descriptor); tries++) {
    if (tries === LOCK_TRIES) {
      throw new InputError(`Another \`facetproof dev\` is running on ${path}. Stop it, or give another --data folder.`);
    }
    await sleep(LOCK_PAUSE_MS);
  }
}

function unusable(path: string, cause: unknown): InputError {
  return new InputError(`${path} cannot be used as a data folder: ${messageOf(cause)}`, { cause });
}
