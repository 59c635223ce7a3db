const LITERAL_RUNS = 32;
const LONG_MATCH = 7;

/** The longest match copies 264 bytes and takes three to state. */
export const LZF_MOST_EXPANSION = 88;

/** Unpacks LZF data that must give exactly `size` bytes. Returns undefined if it does not. */
export function unpackLzf(packed: Uint8Array, size: number): Uint8Array | undefined {
  const output = new Uint8Array(size);
  let read = 0;
  let written = 0;
  while (read < packed.length) {
    const control = packed[read++];
    if (control < LITERAL_RUNS) {
      const end = read + control + 1;
      if (end > packed.length || written + control >= size) return undefined;
      while (read < end) output[written++] = packed[read++];
      continue;
    }
    const isLong = control >> 5 === LONG_MATCH;
    if (read + (isLong ? 2 : 1) > packed.length) return undefined;
    const end = written + (control >> 5) + (isLong ? packed[read++] : 0) + 2;
    let from = written - ((control & 0x1f) << 8) - packed[read++] - 1;
    if (from < 0 || end > size) return undefined;
    // A match may overlap what it writes, so it goes byte by byte.
    while (written < end) output[written++] = output[from++];
  }
  return written === size ? output : undefined;
}
