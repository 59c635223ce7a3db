import { endianness } from "node:os";

const [LOW, HIGH] = endianness() === "LE" ? [0, 1] : [1, 0];
/** Added to a signed integer, this gives an unsigned one in the same order. */
const BIAS = 0x8000_0000;

/**
 * Sorts points by x, then y, then z, in place, and returns the part of the array that holds each once.
 * Two coordinates at a time go into a 64-bit key, so that the engine's own sort runs without a comparator.
 */
export function sortDistinct(points: Int32Array): Int32Array {
  const count = points.length / 3;
  const keys = new BigUint64Array(count);
  const halves = new Uint32Array(keys.buffer);
  const xs = sortByX(points, keys, halves);
  let length = 0;
  for (let start = 0, end = 1; start < count; start = end++) {
    while (end < count && xs[end] === xs[start]) end++;
    if (end - start > 1) keys.subarray(start, end).sort();
    for (let i = start; i < end; i++) {
      if (i > start && halves[2 * i] === halves[2 * i - 2] && halves[2 * i + 1] === halves[2 * i - 1]) continue;
      points[length++] = xs[i];
      points[length++] = halves[2 * i + HIGH] - BIAS;
      points[length++] = halves[2 * i + LOW] - BIAS;
    }
  }
  return points.subarray(0, length);
}

/** Returns the x coordinates in order, and leaves each one's y and z in the key at the same place. */
function sortByX(points: Int32Array, keys: BigUint64Array, halves: Uint32Array): Int32Array {
  const xs = new Int32Array(keys.length);
  for (let i = 0; i < xs.length; i++) {
    halves[2 * i + HIGH] = points[3 * i] + BIAS;
    halves[2 * i + LOW] = i;
  }
  keys.sort();
  for (let i = 0; i < xs.length; i++) {
    const at = 3 * halves[2 * i + LOW];
    xs[i] = points[at];
    halves[2 * i + HIGH] = points[at + 1] + BIAS;
    halves[2 * i + LOW] = points[at + 2] + BIAS;
  }
  return xs;
}
