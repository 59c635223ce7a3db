/** The paper's Lemma 6: parallel lines through the centres of a planar grid, put in order in linear time. */
import type { Grid } from "./grid.js";

export interface GridLines {
  /** The grid's flat indices, in rising order of `across·centre`. */
  readonly order: Uint32Array;
  /** `across·centre`, in that order. */
  readonly keys: Float64Array;
}

/**
 * Along the axis on which the key changes faster, the centres of a row are one stride apart. So every band one stride
 * wide holds at most one centre of each row, and the rows come in the same order in all bands: only they need sorting.
 */
export function gridLines({ origin, step, counts }: Grid, across: readonly number[]): GridLines {
  const fast = Math.abs(across[0]) >= Math.abs(across[1]) ? 0 : 1;
  const slow = 1 - fast;
  const rising = (axis: number, index: number) => (across[axis] < 0 ? counts[axis] - 1 - index : index);
  const rows = Array.from({ length: counts[slow] }, (_, row) => {
    const strides = row * Math.abs(across[slow] / across[fast]);
    return { index: rising(slow, row), firstBand: Math.floor(strides), phase: strides % 1 };
  });
  const bands = counts[fast] + rows[rows.length - 1].firstBand;
  rows.sort((a, b) => a.phase - b.phase);
  const order = new Uint32Array(counts[0] * counts[1]);
  const keys = new Float64Array(order.length);
  let rank = 0;
  for (let band = 0; band < bands; band++) {
    for (const { index, firstBand } of rows) {
      if (band < firstBand || band - firstBand >= counts[fast]) continue;
      const along = rising(fast, band - firstBand);
      const i = fast === 0 ? along : index;
      const j = fast === 0 ? index : along;
      order[rank] = i + j * counts[0];
      keys[rank++] = across[0] * (origin[0] + step * i) + across[1] * (origin[1] + step * j);
    }
  }
  return { order, keys };
}

/** The slab that a key lies in, as the number of lines at or below it. */
export function slabOf({ keys }: GridLines, key: number): number {
  if (key < keys[0]) return 0;
  if (key >= keys[keys.length - 1]) return keys.length;
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}
