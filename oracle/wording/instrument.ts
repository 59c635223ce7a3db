// What the verdict put down to the instrument, as figures and in the trade's words.
import { UM_PER_MM } from "../evidence/units.js";
import { dot, rowAt } from "../geometry/vector.js";
import { type Distortion, offsetMm, responseAt, sizeOf, TERMS } from "../verdict/instrument/distortion.js";
import { square } from "../verdict/measure/statistics.js";
import { micrometres, percent } from "./figures.js";

/** Less than these is not worth a word. */
const LEAST_SHARE = 0.0003;
const LEAST_UM = 1;

export interface InstrumentDetails {
  /** 0.0015 is a scanner that reads 0.15% large. */
  readonly scale: number;
  /** The most by which its scale along one axis differs from that along another. */
  readonly stretch: number;
  /** How far outside the stone it finds the surface, and the RMS by which it bends it. */
  readonly offsetUm: number;
  readonly warpUm: number;
  /** How far from the edges the scan is rounded off, or 0. */
  readonly roundingUm: number;
  /** How far apart two passes lie, where that explains the scan, or 0. */
  readonly passesUm: number;
}

interface Fitted {
  readonly scale: number;
  readonly distortion: Distortion;
  readonly roundingMm?: number;
  readonly passesMm?: number;
}

/** `places` are spread evenly over the surface, and `normalAt` gives the normal at each. */
export function instrumentOf(
  { scale, distortion, roundingMm = 0, passesMm = 0 }: Fitted,
  places: Float64Array,
  normalAt: (place: number) => ArrayLike<number>,
): InstrumentDetails {
  const warp = distortion.terms.map((term, at) => (at >= TERMS.warp.from ? term : 0));
  let [total, count] = [0, 0];
  for (let place = 0; 3 * place < places.length; place += 8, count++) {
    total += square(dot(warp, responseAt(rowAt(places, place, 3), normalAt(place), distortion.radiusMm)));
  }
  return {
    scale: scale - 1,
    stretch: Math.SQRT2 * sizeOf(distortion.terms, "stretch"),
    offsetUm: -offsetMm(distortion) * UM_PER_MM,
    warpUm: Math.sqrt(total / count) * UM_PER_MM,
    roundingUm: roundingMm * UM_PER_MM,
    passesUm: passesMm * UM_PER_MM,
  };
}

export function instrumentSentences({ scale, stretch, offsetUm, warpUm, roundingUm }: InstrumentDetails): string[] {
  const habits = [
    Math.abs(scale) >= LEAST_SHARE && `reads ${percent(Math.abs(scale))} ${scale < 0 ? "small" : "large"}`,
    stretch >= 2 * LEAST_SHARE && `reads up to ${percent(stretch)} longer one way than another`,
    Math.abs(offsetUm) >= LEAST_UM &&
      `finds the surface ${micrometres(Math.abs(offsetUm))} too far ${offsetUm < 0 ? "in" : "out (as under a coating)"}`,
    warpUm >= LEAST_UM && `bends it by ${micrometres(warpUm)} RMS`,
  ].filter((habit) => habit !== false);
  const list = habits.length > 1 ? `${habits.slice(0, -1).join(", ")} and ${habits.at(-1)}` : habits[0];
  return [
    habits.length > 0 && `Beside the reference, this scanner ${list}. That was taken out before judging.`,
    roundingUm > 0 &&
      `The scan's edges are rounded off for about ${micrometres(roundingUm)}, as by a mesh or a wide spot of light. ` +
        "They were left out, so a chip of that size would not show.",
  ].filter((sentence) => sentence !== false);
}
