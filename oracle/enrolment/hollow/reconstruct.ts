/** A closed surface through a cloud, of any shape, and how truly it follows the cloud. */
import { InputError } from "../../errors.js";
import { UM_PER_MM } from "../../evidence/units.js";
import { meshVolume } from "../../geometry/closed-mesh.js";
import { meshArea, sampleSurface } from "../../geometry/mesh.js";
import { MeshTree } from "../../geometry/mesh-tree.js";
import { pointAt, pointCount, pointsAt } from "../../geometry/points.js";
import type { Mesh, PointSet } from "../../geometry/types.js";
import { bulkOf } from "../../verdict/measure/bulk.js";
import { Neighbours } from "../../verdict/measure/neighbours.js";
import { pointsWithout, sampleOf, stratifiedIndices, withoutFarPoints } from "../../verdict/measure/sample.js";
import { quantile, robustSpread, square, sum } from "../../verdict/measure/statistics.js";
import { MOST_POINTS_TO_ENROL } from "../enrol.js";
import { drape } from "./drape.js";
import { latticeAround } from "./lattice.js";
import { netBetween } from "./net.js";
import { nodesInside } from "./watershed.js";

/** These points have no say in the surface, and so tell its error honestly. */
const HELD_OUT = { share: 0.1, most: 5000 };
/** A point is alone when a disc that should hold the first number of points holds fewer than the second. */
const POINTS_PER_DISC = 40;
const FEWEST_IN_DISC = 4;
const LARGEST_STRAY_SHARE = 0.05;
/** In parts of the stone's radius. */
const LARGEST_NOISE = 0.015;
/** A place was missed when a disc of this share of the surface, or one that should hold these points, is empty. */
const HOLE = { share: 0.001, points: 24 };
/** A bridge over a larger gap is a guess that could be far enough out to fail the stone's next scan. */
const LARGEST_GAP = 0.002;
const PROBES = 4000;
/** The furthest points may be dust, and count in the error for no more than this share of them reaches. */
const NEARLY_ALL = 0.99;

export interface Reconstruction {
  readonly surface: Mesh;
  /** The RMS of the surface's own error, which is far larger at creases than elsewhere. */
  readonly errorMm: number;
  readonly fit: { readonly noiseMm: number; readonly pointsUsed: number; readonly strays: number };
}

export function reconstruct(cloud: PointSet): Reconstruction {
  const sample = sampleOf(cloud, MOST_POINTS_TO_ENROL);
  const points = withoutLonePoints(withoutFarPoints(sample));
  const count = pointCount(points);
  const heldOut = stratifiedIndices(count, Math.min(Math.floor(HELD_OUT.share * count), HELD_OUT.most));
  const fitted = pointsWithout(points, [...heldOut]);
  const lattice = latticeAround(fitted);
  const inside = nodesInside(lattice);
  if (!inside) throw notWhole("it encloses no volume");
  const surface = drape(netBetween(lattice, inside), fitted, lattice.stepMm);
  const areaMm2 = meshArea(surface);
  const tree = new MeshTree(surface);
  const gapsMm = Array.from(heldOut, (index) => {
    const [x, y, z] = pointAt(points, index);
    return Math.abs(tree.nearest(x, y, z, lattice.stepMm).distance);
  }).filter(Number.isFinite);
  const noiseMm = robustSpread(gapsMm);
  const pointsUsed = pointCount(sample);
  const fit = { noiseMm, pointsUsed, strays: pointsUsed - Math.round((count * gapsMm.length) / heldOut.length) };
  checkWhole(surface, areaMm2, points);
  checkFits(fit, (3 * meshVolume(surface)) / areaMm2);
  const mostMm = quantile(gapsMm, NEARLY_ALL);
  const meanSquare = sum(gapsMm.map((gapMm) => square(Math.min(gapMm, mostMm)))) / gapsMm.length;
  const errorMm = Math.sqrt(Math.max(0, meanSquare - square(noiseMm)));
  return { surface, errorMm, fit };
}

/** Strays would widen the lattice for nothing. A sphere's area stands in for the stone's, which is not yet known. */
function withoutLonePoints(points: PointSet): PointSet {
  const count = pointCount(points);
  const radiusMm = 2 * bulkOf(sampleOf(points, PROBES)).radiusMm * Math.sqrt(POINTS_PER_DISC / count);
  const neighbours = new Neighbours(points.coordinates, radiusMm, () => true);
  const hasCompany = (index: number) =>
    neighbours.around(pointAt(points, index), FEWEST_IN_DISC).length === FEWEST_IN_DISC;
  return pointsAt(points, stratifiedIndices(count, count).filter(hasCompany));
}

function checkWhole(surface: Mesh, areaMm2: number, points: PointSet): void {
  const share = Math.max(HOLE.share, HOLE.points / pointCount(points));
  const neighbours = new Neighbours(points.coordinates, Math.sqrt((share * areaMm2) / Math.PI), () => true);
  const probes = sampleSurface(surface, PROBES);
  const missed = stratifiedIndices(PROBES, PROBES).filter(
    (at) => neighbours.around(pointAt(probes, at), 1).length === 0,
  );
  if (missed.length <= LARGEST_GAP * PROBES) return;
  const place = [...pointAt(probes, missed[missed.length >> 1])].map((mm) => Number(mm.toFixed(1)) + 0);
  throw notWhole(`it has no points about (${place.join(", ")}) mm`);
}

function notWhole(fault: string): InputError {
  return new InputError(
    `the cloud misses part of the stone's surface: ${fault}. A reference needs every side and every hollow: ` +
      "scan the stone again in a second position, and join the two clouds.",
  );
}

function checkFits({ noiseMm, strays, pointsUsed }: Reconstruction["fit"], radiusMm: number): void {
  const isScattered = noiseMm > LARGEST_NOISE * radiusMm;
  if (!isScattered && strays <= LARGEST_STRAY_SHARE * pointsUsed) return;
  const misfit = isScattered
    ? `the points scatter by ${Math.round(UM_PER_MM * noiseMm)} µm about`
    : `${Math.round((100 * strays) / pointsUsed)}% of the points lie off`;
  throw new InputError(
    `the cloud is too noisy to identify a stone: ${misfit} the best surface. ` +
      "Remove the holder and the background from the cloud, and check that it holds one stone.",
  );
}
