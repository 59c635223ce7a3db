import type { Bounds } from "../geometry/points.js";
import { BATCH, Kernel } from "./kernel.js";

/** What `boundsOf` gives for points in space, without the wait for a long loop to be compiled. */
export function boundsInSpace(coordinates: Float64Array): Bounds {
  return Kernel.bare((kernel) => {
    const bounds = kernel.copyOf([Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity]);
    const batch = kernel.room(3 * BATCH);
    for (let start = 0; start < coordinates.length; start += batch.length) {
      const part = coordinates.subarray(start, start + batch.length);
      batch.set(part);
      kernel.run.widenBounds(batch.byteOffset, part.length / 3, bounds.byteOffset);
    }
    return { min: Array.from(bounds.subarray(0, 3)), max: Array.from(bounds.subarray(3)) };
  });
}
