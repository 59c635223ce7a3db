// A stone is often scanned in two passes, and turned over between them. Where they were joined badly, the points on
// each side of a seam agree with the reference under a pose of their own. No other stone's do.
import { norm, rowAt, subtract } from "../../geometry/vector.js";
import { type Placed, place } from "../measure/placement.js";
import { fitFacets } from "../measure/plane-fit.js";
import { sampleOf } from "../measure/sample.js";
import { median, square } from "../measure/statistics.js";
import { inBands } from "./outliers.js";
import { Join } from "./passes/join.js";
import { readingsOf } from "./readings.js";
import type { Survey } from "./survey.js";

const POINTS = 5000;
/** Rounds of the fit before and after the turn is chosen again. */
const [FIRST_ROUNDS, LAST_ROUNDS] = [2, 4];
/** Two poses fit a close twin somewhat better than one does. Two passes leave less than these shares of the misfit. */
const MISFIT_LEFT = { atFirst: 0.7, atLast: 0.35 };
/** With fewer, a second pose takes up much of any misfit, and must leave less in the end. */
const ENOUGH_FACETS = 45;
/** In stated errors, how closely the facets of both passes must agree. */
const AGREEING = { rms: 1.3, worst: 5 };
/**
 * A facet is a pass's own when its points lie within some errors at that pose, and beyond others at the other. Each pass
 * needs so many, and such a share of all, since a repolished facet or two are no pass.
 */
const OWN = { points: 8, within: 3, beyond: 4.5, fewest: 3, share: 0.08 };
/** More points off the band than this share are a chip's. */
const MOST_OFF_BAND = 0.01;

/** How far apart two passes lie, as the median over the surface, if two poses explain a scan that one does not. */
export function passesApartMm(survey: Survey): number | undefined {
  const { surface, rule, placement } = survey;
  const { pose, scale, distortion } = placement;
  if (!distortion || !rule.bounds) return undefined;
  const points = sampleOf(survey.sampled, POINTS);
  const asOne = place(surface, points, { pose, scale, distortion });
  if (
    !(
      misfitOf(
        survey,
        () => asOne,
        asOne.deviationsMm.map(() => 0),
      ) > square(survey.model.shiftMm)
    )
  )
    return undefined;
  const join = new Join(survey, points, distortion, rule.bounds);
  const leaves = (share: number) =>
    misfitOf(survey, (side) => join.placed[side], join.sides) < share * misfitOf(survey, () => asOne, join.sides);
  if (!join.improve(FIRST_ROUNDS) || !leaves(MISFIT_LEFT.atFirst)) return undefined;
  join.turnAfresh();
  const mostLeft = MISFIT_LEFT.atLast * square(Math.min(1, surface.planes.length / ENOUGH_FACETS));
  if (!join.improve(LAST_ROUNDS) || !leaves(mostLeft)) return undefined;
  const { rms, worst } = join.errors();
  const isExplained =
    rms < AGREEING.rms && worst < AGREEING.worst && areDistinct(survey, join) && isWithinBand(survey, join);
  return isExplained ? apartMm(join) : undefined;
}

/** The mean square deviation beyond the noise, in mm², of the points that belong to a pass. */
function misfitOf({ band, measuredNoiseMm }: Survey, placedOn: (side: number) => Placed, sides: Float64Array): number {
  let [squares, count] = [0, 0];
  for (let index = 0; index < sides.length; index++) {
    if (sides[index] < 0) continue;
    const { deviationsMm, facets } = placedOn(sides[index]);
    squares += square(Math.min(Math.abs(deviationsMm[index]), 2 * band.outsideMm[facets[index]]));
    count++;
  }
  return squares / count - square(measuredNoiseMm);
}

function areDistinct({ surface, model }: Survey, { placed, sides }: Join): boolean {
  const passes = [0, 1].map((side) => {
    const worstAt = ({ deviationsMm }: Placed) => {
      const fits = fitFacets(surface, { ...placed[side], deviationsMm }, (index) => sides[index] === side);
      const worst = new Map<number, number>();
      for (const { facet, valueMm, errorMm } of readingsOf(surface, fits, model)) {
        if (fits[facet].count >= OWN.points)
          worst.set(facet, Math.max(worst.get(facet) ?? 0, Math.abs(valueMm) / errorMm));
      }
      return [...worst.values()];
    };
    const [own, other] = [worstAt(placed[side]), worstAt(placed[1 - side])];
    return { read: own.length, own: own.filter((errors, at) => errors < OWN.within && other[at] > OWN.beyond).length };
  });
  return passes.every(({ own }) => own >= Math.max(OWN.fewest, OWN.share * (passes[0].read + passes[1].read)));
}

function isWithinBand({ band }: Survey, { placed, sides }: Join): boolean {
  const off = sides.filter((side, index) => side >= 0 && Math.abs(inBands(placed[side], index, band)) > 1);
  return off.length <= MOST_OFF_BAND * sides.length;
}

function apartMm({ placed: [first, second] }: Join): number {
  const apart = first.deviationsMm.map((_, index) =>
    norm(subtract(rowAt(first.positions, index, 3), rowAt(second.positions, index, 3))),
  );
  return median(apart);
}
