import { heightOver, Moments, type Plane } from "./moments.js";
import type { Patch, Patchwork } from "./patches.js";

/** A point further than this many noises from the surface has no say in where a facet lies. */
export const BAND = 4;
/** A point that is cut off costs more than one not yet reached, or a plane across an edge would pay. */
const CUT_OFF_WEIGHT = 3;
/** What a facet must save, in squared noises. Splitting a flat facet at its best place saves about 12 by chance. */
const FACET_PRICE = 30;
/** Past this many points the price grows with them, so that a scanner's slight waviness is not cut into facets. */
const POINTS_AT_BASE_PRICE = 100_000;
/** A change that saves less than this many squared noises is not worth another round. */
const LEAST_SAVING = 0.05;

/** The planes that matter to one patch. */
interface Holding {
  readonly patch: Patch;
  /** The outermost plane at the patch's centre. */
  leader: Plane;
  /** Each is the outermost at some point of the patch, or is the leader. */
  owners: Plane[];
}

/**
 * A convex solid that is being fitted to a cloud. A point's distance is its height over the outermost plane, which owns
 * it. The cost is the sum of the squared distances, each capped, plus a price for every plane. `attempt` is the only
 * way to change the planes and always lowers the cost, so no fit to a few points can slice through the stone.
 */
export class Model {
  readonly coordinates: Float64Array;
  /** Negative inside the solid. */
  readonly distances: Float64Array;
  private readonly owners: Plane[];
  private readonly holdings: Holding[];

  constructor(
    { coordinates, patches }: Patchwork,
    public planes: readonly Plane[],
    public noiseMm: number,
  ) {
    this.coordinates = coordinates;
    this.distances = new Float64Array(coordinates.length / 3);
    this.owners = new Array<Plane>(this.distances.length).fill(planes[0]);
    this.holdings = patches.map((patch) => ({ patch, leader: planes[0], owners: [] }));
    for (const holding of this.holdings) this.settle(holding, contendersAmong(planes, holding.patch));
  }

  /** What one more plane must save, in mm². */
  get price(): number {
    return FACET_PRICE * Math.max(1, this.distances.length / POINTS_AT_BASE_PRICE) * this.noiseMm * this.noiseMm;
  }

  /** Swaps some planes for others if that lowers the cost, and tells whether it did. */
  attempt(removed: readonly Plane[], added: readonly Plane[], price = this.price): boolean {
    const planes = [...this.planes.filter((plane) => !removed.includes(plane)), ...added];
    const changes: { holding: Holding; contenders: Plane[] }[] = [];
    let saving = price * (removed.length - added.length);
    for (const holding of this.holdings) {
      const loses = holdsAny(holding, removed);
      if (!loses && !mayGainAny(holding, added)) continue;
      const contenders = contendersAmong(loses ? planes : holding.owners.concat(added), holding.patch);
      saving += this.savingIn(holding.patch, contenders);
      changes.push({ holding, contenders });
    }
    if (!(saving > LEAST_SAVING * this.noiseMm * this.noiseMm)) return false;
    for (const { holding, contenders } of changes) this.settle(holding, contenders);
    this.planes = planes;
    return true;
  }

  /** The points that a plane owns, and that lie within the band. */
  pointsOf(plane: Plane): number[] {
    const bandMm = BAND * this.noiseMm;
    const points: number[] = [];
    for (const { patch, owners } of this.holdings) {
      if (!owners.includes(plane)) continue;
      for (let point = patch.start; point < patch.end; point++) {
        if (this.owners[point] === plane && Math.abs(this.distances[point]) <= bandMm) points.push(point);
      }
    }
    return points;
  }

  /** The points that a new plane would own, and that would lie within the band. */
  claimOf(plane: Plane): Moments {
    const bandMm = BAND * this.noiseMm;
    const claim = new Moments();
    for (const { patch, leader } of this.holdings) {
      if (!mayOutreach(plane, leader, patch)) continue;
      for (let point = patch.start; point < patch.end; point++) {
        const height = heightOver(plane, this.coordinates, 3 * point);
        if (height > this.distances[point] && Math.abs(height) <= bandMm) claim.add(this.coordinates, point);
      }
    }
    return claim;
  }

  /** The planes that share a patch with this one. */
  neighboursOf(plane: Plane): Plane[] {
    const near = new Set<Plane>();
    for (const { owners } of this.holdings) if (owners.includes(plane)) for (const owner of owners) near.add(owner);
    near.delete(plane);
    return [...near];
  }

  ownerOf(point: number): Plane {
    return this.owners[point];
  }

  private savingIn({ start, end }: Patch, contenders: readonly Plane[]): number {
    const cap = BAND * BAND * this.noiseMm * this.noiseMm;
    let saving = 0;
    for (let point = start; point < end; point++) {
      let distance = Number.NEGATIVE_INFINITY;
      for (let k = 0; k < contenders.length; k++) {
        distance = Math.max(distance, heightOver(contenders[k], this.coordinates, 3 * point));
      }
      saving += costOf(this.distances[point], cap) - costOf(distance, cap);
    }
    return saving;
  }

  private settle(holding: Holding, contenders: readonly Plane[]): void {
    const owners = [contenders[0]];
    for (let point = holding.patch.start; point < holding.patch.end; point++) {
      const owner = outermostAt(contenders, this.coordinates, 3 * point);
      this.owners[point] = owner;
      this.distances[point] = heightOver(owner, this.coordinates, 3 * point);
      if (!owners.includes(owner)) owners.push(owner);
    }
    holding.leader = contenders[0];
    holding.owners = owners;
  }
}

function costOf(distance: number, cap: number): number {
  return Math.min(distance * distance, distance > 0 ? CUT_OFF_WEIGHT * cap : cap);
}

function holdsAny({ owners }: Holding, planes: readonly Plane[]): boolean {
  for (let k = 0; k < planes.length; k++) if (owners.includes(planes[k])) return true;
  return false;
}

function mayGainAny({ leader, patch }: Holding, planes: readonly Plane[]): boolean {
  for (let k = 0; k < planes.length; k++) if (mayOutreach(planes[k], leader, patch)) return true;
  return false;
}

function outermostAt(planes: readonly Plane[], coordinates: ArrayLike<number>, at: number): Plane {
  let outermost = 0;
  let greatest = Number.NEGATIVE_INFINITY;
  for (let k = 0; k < planes.length; k++) {
    const height = heightOver(planes[k], coordinates, at);
    if (height > greatest) {
      greatest = height;
      outermost = k;
    }
  }
  return planes[outermost];
}

/** The planes that may own a point of the patch, the leader first. */
function contendersAmong(planes: readonly Plane[], patch: Patch): Plane[] {
  const leader = outermostAt(planes, patch.centre, 0);
  const contenders = [leader];
  for (const plane of planes) if (plane !== leader && mayOutreach(plane, leader, patch)) contenders.push(plane);
  return contenders;
}

/** Over a ball, the difference between two heights grows by at most the radius times that between the two normals. */
function mayOutreach(plane: Plane, leader: Plane, { centre, radiusMm }: Patch): boolean {
  const x = plane.x - leader.x;
  const y = plane.y - leader.y;
  const z = plane.z - leader.z;
  const deficit = plane.offset - leader.offset - x * centre[0] - y * centre[1] - z * centre[2];
  return deficit <= 0 || deficit * deficit <= (x * x + y * y + z * z) * radiusMm * radiusMm;
}
