import { createHash } from "node:crypto";

/** Bytes that look random, so that no two blocks of them are equal, and are the same on every run. */
export function seededBytes(length: number, seed = "seed"): Uint8Array {
  return createHash("shake128", { outputLength: length }).update(seed).digest();
}
