// A stone is often scanned in two passes, and turned over between them. Where they were joined badly, each half
// agrees with the reference under a pose of its own. No other stone does that.
import { dot, mean, norm, subtract, type Vector } from "../../geometry/vector.js";
import { GROWTH, residualMm, type Solution, solve } from "../instrument/solve.js";
import type { PlaneFit } from "../measure/plane-fit.js";
import { square, sum } from "../measure/statistics.js";
import { allowingForSteps, type Reading, readingsOf } from "./readings.js";
import type { Survey } from "./survey.js";

/** The first guesses at the seam are planes across these: a cube's axes and diagonals. */
const ACROSS = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => [x, y, z])))
  .filter((direction) => direction.find((part) => part !== 0) === 1);
const SORTINGS = 4;
/** A facet lies in a pass when none of its readings is further off than this many errors. */
const AGREEING_ERRORS = 3;
/** Points of a pass that is out of place fall on the wrong facets, which blurs its readings by this share of the way. */
const BLUR = 0.04;
const FURTHEST_MM = 0.15;
/** Facets at the seam may lie in neither pass, so only this share of them need agree. */
const AGREEING_SHARE = 0.75;
/** Each pass alone must account for this share of the facets, so that a few repolished ones are no second pass. */
const OWN_SHARE = 0.1;
const FEWEST_OWN = 3;
/** A facet belongs to one pass alone when it is this many times the limit out of the other. */
const CLEARLY_OUT = 1.5;
/** Two poses fit a twin a little better than one does. They fit two passes far better. */
const MISFIT_LEFT = 0.35;
/** With fewer, a second pose takes up much of any misfit, and must leave less. */
const ENOUGH_FACETS = 45;
const MOST_BLURS = 3;
const STRAYED_SHARE = 0.05;

/** How far apart two passes lie, if two poses explain the facets that one does not. */
export function passesApartMm(survey: Survey, fits: readonly PlaneFit[]): number | undefined {
  const { surface, model, placement, rule } = survey;
  if (!placement.distortion || !rule.bounds) return undefined;
  const prior = { terms: placement.distortion.terms, bounds: rule.bounds };
  const whole = readingsOf(surface, fits, model, placement.distortion).filter(({ share }) => share > 1 / 2);
  const readings = allowingForSteps(whole, fits, model.noiseMm);
  const facets = [...new Set(readings.map(({ facet }) => facet))];
  const passes = [false, true].map((isSecond) => readings.map((reading) => inPass(reading, isSecond)));
  const sortedBy = (isSecond: (facet: number) => boolean, reweightings: number) => {
    const sorted = readings.map(({ facet }, at) => passes[Number(isSecond(facet))][at]);
    const solution = solve(sorted, prior, reweightings);
    const [first, second] = passes.map((pass) => worstErrors(pass, solution, fits.length));
    const cost = sum(facets.map((facet) => Math.sqrt(Math.min(first[facet], second[facet]))));
    return { solution, first, second, cost };
  };
  const beyond = (direction: Vector) => (facet: number) => dot(direction, fits[facet].centre) > 0;
  let best = ACROSS.map((direction) => sortedBy(beyond(direction), 0)).reduce((a, b) => (b.cost < a.cost ? b : a));
  for (let sorting = 0; sorting < SORTINGS; sorting++) {
    const { first, second } = best;
    best = sortedBy((facet) => second[facet] < first[facet], 2);
  }
  const apart = best.solution.step.slice(-GROWTH);
  const turnMm = placement.distortion.radiusMm * norm(apart.slice(3));
  const apartMm = Math.sqrt(square(norm(apart.slice(0, 3))) + square(turnMm));
  const blurMm = BLUR * Math.min(apartMm, FURTHEST_MM);
  const limit = AGREEING_ERRORS * Math.max(1, blurMm / model.shiftMm);
  const { first, second } = best;
  const agreeing = facets.filter((facet) => Math.min(first[facet], second[facet]) < limit);
  const own = [second, first].map((other) =>
    agreeing.filter((facet) => other[facet] > CLEARLY_OUT * limit).map((facet) => fits[facet].centre),
  );
  const misfitOf = (errorsAt: (facet: number) => number) =>
    sum(facets.map((facet) => square(Math.min(errorsAt(facet), MOST_BLURS * limit))));
  const asOne = worstErrors(readings, solve(readings, prior), fits.length);
  const mostLeft = MISFIT_LEFT * square(Math.min(1, facets.length / ENOUGH_FACETS));
  const isExplained =
    misfitOf((facet) => Math.min(first[facet], second[facet])) < mostLeft * misfitOf((facet) => asOne[facet]) &&
    agreeing.length >= AGREEING_SHARE * facets.length &&
    own.every(({ length }) => length >= Math.max(FEWEST_OWN, OWN_SHARE * facets.length)) &&
    lieApart(own[0], own[1]);
  return isExplained ? apartMm : undefined;
}

/** Whether a plane parts the two passes' facets. A twin's facets, sorted by chance, lie among one another. */
function lieApart(first: readonly Vector[], second: readonly Vector[]): boolean {
  const across = subtract(mean(second), mean(first));
  const [low, high] = [first, second].map((centres) => centres.map((centre) => dot(centre, across)));
  const strayedAt = (seam: number) => low.filter((at) => at > seam).length + high.filter((at) => at <= seam).length;
  return Math.min(...low.map(strayedAt)) <= STRAYED_SHARE * (first.length + second.length);
}

/** The second pass has six unknowns more: its own move and turn. */
function inPass(reading: Reading, isSecond: boolean): Reading {
  const own = reading.response.slice(0, GROWTH).map((response) => (isSecond ? response : 0));
  return { ...reading, response: reading.response.concat(own) };
}

function worstErrors(readings: readonly Reading[], solution: Solution, facetCount: number): Float64Array {
  const worst = new Float64Array(facetCount);
  for (const reading of readings) {
    worst[reading.facet] = Math.max(worst[reading.facet], Math.abs(residualMm(reading, solution)) / reading.errorMm);
  }
  return worst;
}
