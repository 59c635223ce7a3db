import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { CID } from "multiformats/cid";
import { InputError, messageOf, TransientError } from "../errors.js";
import { isNotFound, writeDurably } from "./durable-file.js";
import type { Store } from "./store.js";
import { storeOver } from "./unixfs.js";

const FORMAT = "facetproof-store 1";

/**
 * A store in a folder, one file a block. Any number of processes may share it: a block is named by its hash and
 * appears whole or not at all. The folder is made by the first `put`, so reading needs no right to write.
 */
export async function openEmbeddedStore(folder: string): Promise<Store> {
  const marker = join(folder, "FORMAT");
  const format = (await readIfThere(marker))?.toString().trim();
  if (format !== undefined && format !== FORMAT) {
    throw new InputError(`${folder} is not in the format "${FORMAT}". If a newer Facetproof wrote it, upgrade.`);
  }
  let marked = format !== undefined;

  return storeOver({
    get: (cid) => readIfThere(blockPath(folder, cid)),
    async put(cid, bytes) {
      if (!marked) await write(marker, `${FORMAT}\n`);
      marked = true;
      // Comparing the bytes, and not just the name, lets a second put mend a damaged block.
      const present = await readIfThere(blockPath(folder, cid));
      if (!present?.equals(bytes)) await write(blockPath(folder, cid), bytes);
    },
  });
}

/** The last letter of a CID carries three bits only, so the two before it pick the subfolder. */
function blockPath(folder: string, cid: CID): string {
  const name = cid.toV1().toString();
  return join(folder, "blocks", name.slice(-3, -1), name);
}

async function readIfThere(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (cause) {
    if (isNotFound(cause)) return undefined;
    throw new TransientError(`The store cannot be read: ${messageOf(cause)}`, { cause });
  }
}

async function write(path: string, content: Uint8Array | string): Promise<void> {
  try {
    await writeDurably(path, content);
  } catch (cause) {
    throw new TransientError(`The store cannot be written: ${messageOf(cause)}`, { cause });
  }
}
