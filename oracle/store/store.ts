import { CID } from "multiformats/cid";
import { FacetproofError } from "../errors.js";
import { quoted } from "../text.js";

export interface FetchLimits {
  readonly maxBytes: number;
  /** Ends the wait. Without one, a store waits for {@link FETCH_DEADLINE_MS}. */
  readonly signal?: AbortSignal;
}

/**
 * Content by CID. `get` throws an {@link EvidenceError} when the store works but the content is at fault,
 * and a `TransientError` when the store itself is down.
 */
export interface Store {
  /** Resolves with the CID once the bytes would survive a crash. */
  put(bytes: Uint8Array): Promise<string>;
  get(cid: string, limits: FetchLimits): Promise<Uint8Array>;
  /**
   * Makes content that was just read stay for good, unless it links to blocks that the store lacks.
   * A store that never drops anything need not have this.
   */
  keep?(cid: string, signal?: AbortSignal): Promise<void>;
}

/**
 * - `missing`: the store does not have the content, or could not find it in time.
 * - `altered`: the bytes are not the ones that were committed to.
 * - `too-large`: the content is past the size cap.
 * - `malformed`: the CID or the bytes are not in our format.
 */
type EvidenceFault = "missing" | "altered" | "too-large" | "malformed";

export class EvidenceError extends FacetproofError {
  override name = "EvidenceError";

  constructor(
    readonly fault: EvidenceFault,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export const FETCH_DEADLINE_MS = 60_000;

/** Both stores split a file in this way, so that equal bytes get equal CIDs. */
export const CHUNK_BYTES = 262_144;
export const LINKS_PER_NODE = 174;

/** A CID is a stranger's text. Parsing it first keeps paths and IPNS names away from the store. */
export function parseCid(text: string): CID {
  try {
    return CID.parse(text);
  } catch (cause) {
    throw new EvidenceError("malformed", `${quoted(text.slice(0, 100))} is not a CID.`, { cause });
  }
}

export async function collect(cid: string, chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > maxBytes) throw tooLarge(cid, maxBytes);
    parts.push(chunk);
  }
  // Its own buffer at offset zero, so that it can be viewed as integers or handed to a thread.
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

export function tooLarge(cid: string, maxBytes: number): EvidenceError {
  return new EvidenceError("too-large", `${cid} holds more than the ${maxBytes} bytes allowed.`);
}
