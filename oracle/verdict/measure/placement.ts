import { pointCount } from "../../geometry/points.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { BATCH, Kernel } from "../../kernel/kernel.js";
import { type Distortion, offsetMm, recordOf } from "../instrument/distortion.js";
import { excuseEdges } from "./edges.js";
import { loadSurface, type Surface } from "./surface.js";

/** Where a scan lies on its reference, and how many times the reference's size it is. */
export interface Placement {
  readonly pose: Pose;
  readonly scale: number;
  /** What was taken out as the instrument's doing, and how far from the edges processing has rounded the scan. */
  readonly distortion?: Distortion;
  readonly roundingMm?: number;
}

/** Each point's facet, and how far outside that facet's plane it lies once the scan is at the reference's size. */
export interface Deviations {
  readonly facets: Uint32Array;
  readonly deviationsMm: Float64Array;
}

/** Points in the reference's frame, at the reference's size, each on its nearest facet. */
export interface Placed extends Deviations {
  readonly positions: Float64Array;
  /** Each point's convex distance. */
  readonly distances: Float64Array;
  /** 1 for a point that rounding may have moved, and that so says nothing of its facet. */
  readonly onEdge?: Uint8Array;
}

/** Gives each point to the facet that sets its convex distance. The instrument is not taken out. */
export function deviationsOf(surface: Surface, points: PointSet, placement: Placement): Deviations {
  const count = pointCount(points);
  const all = { facets: new Uint32Array(count), deviationsMm: new Float64Array(count) };
  Kernel.with(3, surface.polytope.rows, (kernel) => {
    for (const [start, { facets, deviationsMm }] of batchesOf(kernel, surface, points, placement, false)) {
      all.facets.set(facets, start);
      all.deviationsMm.set(deviationsMm, start);
    }
  });
  return all;
}

/**
 * Near an edge, the convex distance gives outward noise to the facet nearer the centroid and inward noise to the
 * other, which would sink a thin girdle. So each point moves on to the plane that it lies furthest out of in
 * millimetres, which treats the two facets alike.
 */
export function place(surface: Surface, points: PointSet, placement: Placement): Placed {
  const count = pointCount(points);
  const placed = {
    facets: new Uint32Array(count),
    deviationsMm: new Float64Array(count),
    positions: new Float64Array(3 * count),
    distances: new Float64Array(count),
  };
  Kernel.with(3, surface.polytope.rows, (kernel) => {
    for (const [start, batch] of batchesOf(kernel, surface, points, placement)) {
      placed.facets.set(batch.facets, start);
      placed.deviationsMm.set(batch.deviationsMm, start);
      placed.positions.set(batch.positions, 3 * start);
      placed.distances.set(batch.distances, start);
    }
  });
  const { roundingMm = 0 } = placement;
  return roundingMm > 0 ? { ...placed, onEdge: excuseEdges(surface, placed, roundingMm) } : placed;
}

/**
 * The work of `place` but for rounding, or if not `isWhole` of `deviationsOf`. Each batch comes with the index of its
 * first point, in arrays of a kernel that has the surface's rows, and the next one overwrites it.
 */
export function* batchesOf(
  kernel: Kernel,
  surface: Surface,
  { coordinates }: PointSet,
  { pose, scale, distortion }: Placement,
  isWhole = true,
): Generator<[start: number, batch: Placed]> {
  const { run } = kernel;
  loadSurface(kernel, surface);
  const fit = kernel.copyOf([...pose.rotation, ...pose.translation, scale]).byteOffset;
  const terms = distortion && kernel.copyOf(recordOf(distortion)).byteOffset;
  const [points, positions] = [kernel.room(3 * BATCH), kernel.room(3 * BATCH)];
  const [distances, deviations] = [kernel.room(BATCH), kernel.room(BATCH)];
  const { buffer, byteOffset: facets } = kernel.ints(BATCH);
  for (let start = 0; 3 * start < coordinates.length; start += BATCH) {
    const count = Math.min(BATCH, coordinates.length / 3 - start);
    points.set(coordinates.subarray(3 * start, 3 * (start + count)));
    run.locate(points.byteOffset, count, fit, distances.byteOffset, facets);
    run.deviate(distances.byteOffset, facets, count, scale, deviations.byteOffset);
    if (isWhole) {
      run.position(points.byteOffset, count, fit, positions.byteOffset);
      if (terms) run.undistort(positions.byteOffset, count, terms);
      const liftMm = distortion ? offsetMm(distortion) : 0;
      run.settle(positions.byteOffset, facets, deviations.byteOffset, count, distortion !== undefined, liftMm);
    }
    const batch = {
      facets: new Uint32Array(buffer, facets, count),
      deviationsMm: deviations.subarray(0, count),
      positions: positions.subarray(0, 3 * count),
      distances: distances.subarray(0, count),
    };
    yield [start, batch];
  }
}

/** Where points lie in the reference's frame and at its size. The offset needs a normal, and is left to the caller. */
export function positionsOf({ coordinates }: PointSet, { pose, scale, distortion }: Placement): Float64Array {
  return Kernel.bare((kernel) => {
    const positions = kernel.copyOf(coordinates);
    const [address, count] = [positions.byteOffset, positions.length / 3];
    kernel.run.position(
      address,
      count,
      kernel.copyOf([...pose.rotation, ...pose.translation, scale]).byteOffset,
      address,
    );
    if (distortion) kernel.run.undistort(address, count, kernel.copyOf(recordOf(distortion)).byteOffset);
    return positions.slice();
  });
}

export function countByFacet(
  surface: Surface,
  { facets }: Deviations,
  include: (index: number) => boolean,
): Uint32Array {
  const counts = new Uint32Array(surface.planes.length);
  for (let index = 0; index < facets.length; index++) if (include(index)) counts[facets[index]]++;
  return counts;
}
