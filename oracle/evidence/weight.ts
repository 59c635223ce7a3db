/** 3.515 g/cm³. */
export const DIAMOND_UG_PER_MM3 = 3515;
export const UG_PER_CARAT = 200_000;

export function caratsOf(volumeMm3: number): number {
  return (volumeMm3 * DIAMOND_UG_PER_MM3) / UG_PER_CARAT;
}
