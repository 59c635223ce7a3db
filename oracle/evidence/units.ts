export const UM_PER_MM = 1000;
export const NM_PER_UM = 1000;
export const NM_PER_MM = 1_000_000;
/** A pose is finer than a scan's nanometres, so that rounding it costs no certificate even on a perfect scan. */
export const PM_PER_MM = 1e9;
export const PPM = 1_000_000;
