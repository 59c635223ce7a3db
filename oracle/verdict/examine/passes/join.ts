// The fit of two poses to one scan, on either side of a seam, with one size and one instrument.
import { pointSetOf } from "../../../geometry/points.js";
import { composePoses } from "../../../geometry/pose.js";
import type { PointSet } from "../../../geometry/types.js";
import { largestMagnitude, rowAt } from "../../../geometry/vector.js";
import type { Distortion } from "../../instrument/distortion.js";
import { type Bounds, GROWTH, solve } from "../../instrument/solve.js";
import { type Placed, type Placement, place } from "../../measure/placement.js";
import { fitFacets } from "../../measure/plane-fit.js";
import { cube, square, sum } from "../../measure/statistics.js";
import { meanHeightMm } from "../../measure/surface.js";
import { LARGEST_STEP, stepped } from "../fit.js";
import { inBands } from "../outliers.js";
import { type Reading, readingsOf } from "../readings.js";
import { startOf } from "../start.js";
import type { Survey } from "../survey.js";
import { betterSeam, firstSeam, heightsOf, type Seam } from "./seam.js";

/** No two passes are taken to lie further apart. */
const FURTHEST_MM = 0.3;
/** In the stone's radii from the seam. No point within the first is judged, nor one within the second that fits the other pass. */
const [STRIP, OVERLAP] = [0.1, 0.5];

export class Join {
  /** Every point at the pose of each pass. */
  placed: Placed[] = [];
  /** Each point's pass, 0 or 1, or -1 where the two may overlap. */
  sides: Float64Array;
  private placements: Placement[] = [];
  private seam: Seam;
  /** The seam lies among these, however the poses move. */
  private readonly positions: Float64Array;
  private round = 0;

  /** `fitted` has taken up part of any step, so the instrument's fit starts again. */
  constructor(
    private readonly survey: Survey,
    private readonly points: PointSet,
    private readonly fitted: Distortion,
    private readonly bounds: Bounds,
  ) {
    const { pose, scale } = survey.placement;
    const start = { pose, scale, distortion: { ...fitted, terms: fitted.terms.map(() => 0) } };
    this.moveTo([start, start]);
    this.positions = this.placed[0].positions;
    this.seam = firstSeam(survey.surface, this.placed[0], FURTHEST_MM);
    this.sides = this.sorted();
  }

  /** Moves the poses and then the seam, some times over. False if a step was too large to be a fit's. */
  improve(rounds: number): boolean {
    for (const last = this.round + rounds; this.round < last; this.round++) {
      const { step } = this.solved(0).solution;
      const steps = [step, step.map((part, at) => (at < GROWTH ? part + step[step.length - GROWTH + at] : part))];
      if (!steps.every((own) => largestMagnitude(own.slice(3, GROWTH + 1)) < 3 * LARGEST_STEP)) return false;
      this.moveTo(this.placements.map((placement, side) => stepped(placement, steps[side])));
      const [first, second] = this.placed.map(({ deviationsMm }) =>
        deviationsMm.map((mm) => Math.min(Math.abs(mm), FURTHEST_MM)),
      );
      const leanings = first.map((mm, index) => mm - second[index]);
      this.seam = betterSeam(this.seam, this.positions, leanings, 2 * this.fitted.radiusMm);
      this.sides = this.sorted();
    }
    return true;
  }

  /** A step is larger than what tells one turn of a cut from the next, so the turn is chosen again with it taken out. */
  turnAfresh(): void {
    const { sides, placed } = this;
    const kept = [...sides.keys()].filter((index) => sides[index] >= 0);
    const mended = pointSetOf(kept.map((index) => rowAt(placed[sides[index]].positions, index, 3)));
    const { pose, scale, distortion } = startOf(this.survey.surface, mended, this.survey.rule).placement;
    this.moveTo(
      this.placements.map((own) => ({
        pose: composePoses({ ...pose, translation: pose.translation.map((mm) => mm * own.scale) }, own.pose),
        scale: own.scale * scale,
        distortion: distortion ?? own.distortion,
      })),
    );
  }

  /** The RMS of both passes' readings in stated errors, and the worst on a true facet, after one more step. */
  errors(): { rms: number; worst: number } {
    const { readings, solution } = this.solved(2);
    const errors = readings.map(({ valueMm, errorMm }, at) => Math.abs(valueMm + solution.movesMm[at]) / errorMm);
    const squares = readings.map(({ share }, at) => share * square(errors[at]));
    const worst = Math.max(...errors.filter((_, at) => readings[at].share === 1));
    return { rms: Math.sqrt(sum(squares) / sum(readings.map(({ share }) => share))), worst };
  }

  private moveTo(placements: Placement[]): void {
    this.placements = placements;
    this.placed = placements.map((placement) => place(this.survey.surface, this.points, placement));
  }

  /** Round by round, a point must lie nearer to have a say, until only those within the band have. */
  private solved(reweightings: number) {
    const { surface, model, band } = this.survey;
    const { distortion = this.fitted } = this.placements[0];
    const nearMm = FURTHEST_MM / (1 + cube(this.round));
    const readings = this.placed.flatMap((placed, side) => {
      const hasSay = (index: number) =>
        this.sides[index] === side &&
        (Math.abs(placed.deviationsMm[index]) < nearMm || Math.abs(inBands(placed, index, band)) <= 1);
      return readingsOf(surface, fitFacets(surface, placed, hasSay), model, distortion).map((reading) =>
        inPass(reading, side),
      );
    });
    return { readings, solution: solve(readings, { terms: distortion.terms, bounds: this.bounds }, reweightings) };
  }

  private sorted(): Float64Array {
    const { placed, seam, survey } = this;
    const radiusMm = meanHeightMm(survey.surface.polytope);
    return heightsOf(this.positions, seam.normal).map((mm, index) => {
      const side = Number(mm > seam.heightMm);
      const ownMm = Math.abs(placed[side].deviationsMm[index]);
      const fitsOther = ownMm > 3 * survey.model.noiseMm && ownMm > 2 * Math.abs(placed[1 - side].deviationsMm[index]);
      return Math.abs(mm - seam.heightMm) < (fitsOther ? OVERLAP : STRIP) * radiusMm ? -1 : side;
    });
  }
}

/** The second pass has six unknowns more: its own move and turn. */
function inPass(reading: Reading, side: number): Reading {
  const own = reading.response.slice(0, GROWTH).map((response) => side * response);
  return { ...reading, response: reading.response.concat(own) };
}
