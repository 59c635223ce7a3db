import { closeSync, fstatSync, openSync, readFileSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, messageOf } from "../errors.js";
import { quoted } from "../text.js";
import { checkLimit } from "./limits.js";

const CHUNK_BYTES = 65_536;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "part of the path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission was denied. Check who owns it.",
  ENOSPC: "the disk is full. Free some space.",
};

export function diskFault(error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error), { cause: error });
}

/** The bytes of a file or a pipe, refused as soon as they are known to pass the limit. */
export function loadBytes(path: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const status = fstatSync(descriptor);
    checkLimit("bytes", status.size);
    return status.isFile() ? readFileSync(descriptor) : drain(descriptor);
  } catch (error) {
    throw diskFault(error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A file that another names. It must be a plain file in the same folder, wherever a link may point. */
export function loadBeside(path: string, name: string): Buffer {
  try {
    const sibling = realpathSync(join(dirname(path), name));
    const folders = [realpathSync(dirname(path)), dirname(realpathSync(path))];
    if (folders.includes(dirname(sibling)) && statSync(sibling).isFile()) return loadBytes(sibling);
    throw new InputError("it is no plain file of that folder. Copy it there.");
  } catch (cause) {
    throw new InputError(`it needs ${quoted(name.slice(0, 200))} beside it, but ${diskFault(cause).message}`, {
      cause,
    });
  }
}

function drain(descriptor: number): Buffer {
  const scratch = Buffer.alloc(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  let total = 0;
  for (let size = readSync(descriptor, scratch); size > 0; size = readSync(descriptor, scratch)) {
    total += size;
    checkLimit("bytes", total);
    chunks.push(Buffer.from(scratch.subarray(0, size)));
  }
  return Buffer.concat(chunks, total);
}
