/** Tells what each point that lies off a hollow stone's surface shows: dust, dirt, or another surface. */
import { rowAt } from "../../geometry/vector.js";
import { Kind } from "../examine/outliers.js";
import { Neighbours } from "../measure/neighbours.js";
import { discRadiusMm } from "../measure/surface.js";
import { type Laid, NO_SITE } from "./lay.js";
import type { Skin } from "./skin.js";

/** The disc in which neighbours are counted holds this many points of an even scan. */
const POINTS_PER_DISC = 8;
const FEWEST_AGREEING = 4;
const MOST_ON_SURFACE = 2;

/** The `Kind` of each point. `offsets` are the deviations in multiples of the band that a genuine scan stays within. */
export function kindsOf(skin: Skin, { positions, feet, sites }: Laid, offsets: Float64Array): Uint8Array {
  const kinds = new Uint8Array(offsets.length);
  const outliers: number[] = [];
  for (let index = 0; index < offsets.length; index++) {
    if (Math.abs(offsets[index]) <= 1) continue;
    kinds[index] = Kind.stray;
    if (sites[index] !== NO_SITE) outliers.push(index);
  }
  if (outliers.length === 0) return kinds;
  const radiusMm = discRadiusMm(skin, POINTS_PER_DISC / offsets.length);
  const onSurface = new Neighbours(positions, radiusMm, (index) => Math.abs(offsets[index]) <= 0.5);
  for (const sign of [-1, 1]) {
    const agreeing = new Neighbours(positions, radiusMm, (index) => sign * offsets[index] > 0.5);
    const own = outliers.filter((index) => sign * offsets[index] > 0);
    // A point is sure to be surface when others agree with it, and the reference's own surface was not seen there.
    const cores = new Set(
      own.filter(
        (index) =>
          agreeing.around(rowAt(positions, index, 3), FEWEST_AGREEING).length === FEWEST_AGREEING &&
          onSurface.around(rowAt(feet, index, 3), MOST_ON_SURFACE + 1).length <= MOST_ON_SURFACE,
      ),
    );
    // The flanks of a chip or a speck reach further than its core.
    const nearCore = new Neighbours(positions, 2 * radiusMm, (index) => cores.has(index));
    for (const index of own) {
      if (nearCore.around(rowAt(positions, index, 3), 1).length > 0)
        kinds[index] = sign < 0 ? Kind.sunken : Kind.raised;
    }
  }
  return kinds;
}
