import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import type { Bulk } from "../measure/bulk.js";
import { measureRoundingMm } from "../measure/edges.js";
import { bandsMm, type ErrorModel, isNoisierThan, pointsNeeded } from "../measure/error-model.js";
import { type Placed, type Placement, place } from "../measure/placement.js";
import { sampleOf } from "../measure/sample.js";
import { square } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import { poorestOf, type Rule } from "../rule.js";
import { type Fit, fitScan, shiftErrorsOf } from "./fit.js";
import { measureNoise } from "./noise.js";
import { type Band, companyRadiusMm, Kind, OutlierSorter } from "./outliers.js";
import type { Start } from "./start.js";
import { type Tally, tallyScan } from "./tally.js";

/** Past this many points, a facet's error is all systematic and more of them tell nothing new. */
const SAMPLE_POINTS = 100_000;
const MOST_SAMPLE_POINTS = 1_000_000;
const GLANCE_POINTS = 10_000;
/** In stated errors. A scan whose facets start further off is seldom accepted, so a glance would be wasted. */
const GLANCE_ERRORS = 2;
/** This many points show plainly enough how a scan differs that lies mostly off its reference. */
const MISFIT_SAMPLE_POINTS = 4000;
/** Passes that scatter by some amount where they overlap move a facet that one of them saw alone by about as much. */
export const SHIFT_PER_NOISE = 0.8;
/** In stated errors. Facets that are further off even away from their edges are another stone's, and not rounded. */
const ROUNDED_FIT = 4;
/** In standard deviations of a point. An edge that is cut less deep passes for sharp. */
const ROUNDED_ERRORS = 3.5;

/** A scan laid on its reference, before anything is judged. */
export interface Survey {
  readonly surface: Surface;
  readonly rule: Rule;
  readonly bulk: Bulk;
  readonly placement: Placement;
  readonly measuredNoiseMm: number;
  readonly isNoisy: boolean;
  /** Whether it shows rounded edges, or more noise in places than is stated. */
  readonly isProcessed: boolean;
  /** How far overlapping passes may have moved a facet that one of them saw alone, as a standard deviation. */
  readonly processedMm: number;
  /** The stated errors, with the measured noise where that is larger, so that noise never passes for a difference. */
  readonly model: ErrorModel;
  /** The errors of the poorest instrument that could have made this scan. The model itself where the band is closed. */
  readonly poorest: ErrorModel;
  readonly band: Band;
  /** An even sample of the scan, or all of it, as given and as placed, and the `Kind` of each of its points. */
  readonly sampled: PointSet;
  readonly sample: Placed;
  readonly kinds: Uint8Array;
  readonly sorter: OutlierSorter;
  /** Only after a glance. */
  readonly tally?: Tally;
}

export function surveyScan(surface: Surface, points: PointSet, rule: Rule, start: Start): Survey {
  const size = sampleSize(surface, rule, start.isFarOff ? MISFIT_SAMPLE_POINTS : SAMPLE_POINTS);
  return surveySample(surface, sampleOf(points, size), pointCount(points), rule, start);
}

/**
 * A quicker survey of a large scan that has sharp edges and no chip or speck, or none for any other. A small sample
 * gives the pose, the instrument and the noise. Every point is then held to the band, and counts in its facet's fit.
 */
export function glanceAt(surface: Surface, points: PointSet, rule: Rule, start: Start): Survey | undefined {
  const count = pointCount(points);
  const size = sampleSize(surface, rule, GLANCE_POINTS);
  if (!(start.errors < GLANCE_ERRORS) || count < 1.5 * size) return undefined;
  const survey = surveySample(surface, sampleOf(points, size), count, rule, start);
  if (survey.isProcessed || survey.kinds.includes(Kind.sunken) || survey.kinds.includes(Kind.raised)) return undefined;
  const companyMm = companyRadiusMm(surface, Math.min(count, SAMPLE_POINTS));
  const tally = tallyScan(surface, points, survey.placement, survey.band, companyMm);
  return tally && { ...survey, tally };
}

function sampleSize({ planes }: Surface, { stated }: Rule, usual: number): number {
  return Math.min(Math.max(usual, pointsNeeded(stated, planes.length)), MOST_SAMPLE_POINTS);
}

function surveySample(surface: Surface, sampled: PointSet, count: number, rule: Rule, start: Start): Survey {
  const { stated } = rule;
  const statedBandsMm = bandsMm(surface.planes, stated, count);
  const fitFrom = (from: Placement) => fitScan(surface, sampled, from, stated, statedBandsMm, rule.bounds);
  const sharp = fitFrom(start.placement);
  const noise = measureNoise(surface, sharp);
  const model = { ...stated, noiseMm: Math.max(stated.noiseMm, noise.usualMm) };
  let fit = sharp;
  // A fit to rounded edges lies too far in, and hides some of the rounding. So it is measured twice.
  for (let pass = 0; pass < 2 && fit.distortion; pass++) {
    const roundingMm = roundingOf(surface, sampled, fit, model);
    if (roundingMm <= (fit.roundingMm ?? 0)) break;
    fit = fitFrom({ ...placementOf(fit), roundingMm });
  }
  if (fit !== sharp && shiftErrorsOf(surface, fit, rule) > ROUNDED_FIT) fit = sharp;
  const isNoisy = (noiseMm: number) => isNoisierThan(stated, noiseMm);
  const processedMm = isNoisy(noise.roughestMm) ? SHIFT_PER_NOISE * noise.roughestMm : 0;
  // A scan that was processed, or is noisier than stated, was not made by the scanner that the policy describes.
  const isProcessed = rule.bounds !== undefined && (processedMm > 0 || fit !== sharp);
  const isClosed = rule.isStated && !isProcessed;
  const poorest = isClosed ? model : poorestOf(model, processedMm);
  const outsideMm = bandsMm(surface.planes, bandModelOf(model, poorest, start), count);
  const band = { outsideMm, insideMm: outsideMm.map((mm) => mm + model.dentMm) };
  const sorter = new OutlierSorter(surface, fit.placed, band);
  return {
    surface,
    rule,
    bulk: start.bulk,
    placement: placementOf(fit),
    measuredNoiseMm: noise.usualMm,
    isNoisy: isNoisy(noise.usualMm),
    isProcessed,
    processedMm,
    model,
    poorest,
    band,
    sampled,
    sample: fit.placed,
    kinds: sorter.kinds,
    sorter,
  };
}

function placementOf({ placed, isNear, fits, ...placement }: Fit): Placement {
  return placement;
}

function roundingOf(surface: Surface, points: PointSet, fit: Fit, model: ErrorModel): number {
  const placed = fit.roundingMm ? place(surface, points, { ...placementOf(fit), roundingMm: 0 }) : fit.placed;
  const shiftsMm = fit.fits.map(({ shiftMm }) => shiftMm);
  const leastMm = ROUNDED_ERRORS * Math.sqrt(square(model.noiseMm) + square(model.shiftMm));
  return measureRoundingMm(surface, placed, shiftsMm, leastMm + model.dentMm);
}

/** The band is that of the instrument that the facets show, between the stated one and the poorest. */
function bandModelOf(model: ErrorModel, poorest: ErrorModel, { errors }: Start): ErrorModel {
  if (poorest === model) return model;
  const within = (error: "shiftMm" | "tilt") => Math.min(poorest[error], model[error] * Math.max(1, 1.5 * errors));
  return { ...model, shiftMm: within("shiftMm"), tilt: within("tilt") };
}
