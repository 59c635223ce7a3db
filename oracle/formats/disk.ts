import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { InputError, messageOf } from "../errors.js";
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
