const DIAMOND_MG_PER_MM3 = 3.515;
const MG_PER_CARAT = 200;

export function caratsOf(volumeMm3: number): number {
  return (volumeMm3 * DIAMOND_MG_PER_MM3) / MG_PER_CARAT;
}
