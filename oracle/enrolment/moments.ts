import { addScaled, cross, dot, norm, scale, tangentsOf, unit, type Vector } from "../geometry/vector.js";

/** The plane `x·px + y·py + z·pz = offset`. Its normal is a unit vector that points out of the stone. */
export interface Plane {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly offset: number;
}

export function planeThrough(point: Vector, normal: Vector): Plane {
  return { x: normal[0], y: normal[1], z: normal[2], offset: dot(normal, point) };
}

export function normalOf({ x, y, z }: Plane): number[] {
  return [x, y, z];
}

/** How far outside the plane lies the point that starts at `coordinates[at]`. */
export function heightOver(plane: Plane, coordinates: Vector, at = 0): number {
  return plane.x * coordinates[at] + plane.y * coordinates[at + 1] + plane.z * coordinates[at + 2] - plane.offset;
}

/** Sums over points, from which their least-squares plane follows without the points. */
export class Moments {
  count = 0;
  /** x, y, z, then xx, xy, xz, yy, yz, zz. */
  private readonly sums = [0, 0, 0, 0, 0, 0, 0, 0, 0];

  static of(coordinates: Float64Array, points: Iterable<number>): Moments {
    const moments = new Moments();
    for (const point of points) moments.add(coordinates, point);
    return moments;
  }

  static joining(parts: readonly Moments[]): Moments {
    const whole = new Moments();
    for (const { count, sums } of parts) {
      whole.count += count;
      for (let at = 0; at < sums.length; at++) whole.sums[at] += sums[at];
    }
    return whole;
  }

  add(coordinates: Vector, point: number): void {
    const { sums } = this;
    const x = coordinates[3 * point];
    const y = coordinates[3 * point + 1];
    const z = coordinates[3 * point + 2];
    this.count++;
    sums[0] += x;
    sums[1] += y;
    sums[2] += z;
    sums[3] += x * x;
    sums[4] += x * y;
    sums[5] += x * z;
    sums[6] += y * y;
    sums[7] += y * z;
    sums[8] += z * z;
  }

  mean(): number[] {
    return scale(this.sums.slice(0, 3), 1 / this.count);
  }

  /** The RMS distance of the points from their mean. */
  radius(): number {
    const [x, y, z] = this.matrix();
    return Math.sqrt(Math.max(0, x[0] + y[1] + z[2]));
  }

  /** The covariance of the points' positions along two directions. */
  covariance(first: Vector, second: Vector): number {
    const [x, y, z] = this.matrix();
    return first[0] * dot(x, second) + first[1] * dot(y, second) + first[2] * dot(z, second);
  }

  /** The sum of the points' squared distances from a plane. */
  squaresAbout(plane: Plane): number {
    const shift = heightOver(plane, this.mean());
    return this.count * (this.covariance(normalOf(plane), normalOf(plane)) + shift * shift);
  }

  /**
   * The least-squares plane, as a tilt of the plane whose normal is `guess`. Along a direction in which the points
   * spread no further than their noise, as they do across a sliver, they say nothing and the guess stands.
   */
  plane(guess: Vector, noiseMm: number): Plane {
    const [u, v] = tangentsOf(guess);
    const restraint = (4 * noiseMm * noiseMm) / this.count;
    const [uu, uv, vv] = [this.covariance(u, u) + restraint, this.covariance(u, v), this.covariance(v, v) + restraint];
    const [riseU, riseV] = [this.covariance(u, guess), this.covariance(v, guess)];
    const determinant = uu * vv - uv * uv;
    const [slopeU, slopeV] = [(vv * riseU - uv * riseV) / determinant, (uu * riseV - uv * riseU) / determinant];
    return planeThrough(this.mean(), unit(addScaled(addScaled(guess, -slopeU, u), -slopeV, v)));
  }

  /** Close to the direction in which flat points spread least: the longest row of their covariance's adjugate. */
  thinnestDirection(): number[] | undefined {
    const [x, y, z] = this.matrix();
    const longest = [cross(y, z), cross(z, x), cross(x, y)].reduce((a, b) => (norm(b) > norm(a) ? b : a));
    return norm(longest) > 0 ? unit(longest) : undefined;
  }

  private matrix(): number[][] {
    const { sums, count } = this;
    const entry = (at: number, row: number, column: number) => (sums[at] - (sums[row] * sums[column]) / count) / count;
    const [xy, xz, yz] = [entry(4, 0, 1), entry(5, 0, 2), entry(7, 1, 2)];
    return [
      [entry(3, 0, 0), xy, xz],
      [xy, entry(6, 1, 1), yz],
      [xz, yz, entry(8, 2, 2)],
    ];
  }
}
