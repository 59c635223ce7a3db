const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Unit vectors laid end to end, spread evenly over the sphere from its pole down to the height `lowest`. */
export function evenDirections(count: number, lowest = -1): Float64Array {
  const directions = new Float64Array(3 * count);
  for (let index = 0; index < count; index++) {
    const z = 1 - ((index + 0.5) / count) * (1 - lowest);
    const reach = Math.sqrt(1 - z * z);
    directions.set([reach * Math.cos(index * GOLDEN_ANGLE), reach * Math.sin(index * GOLDEN_ANGLE), z], 3 * index);
  }
  return directions;
}

export const DEGREE = Math.PI / 180;

export function angleBetween(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Math.acos(Math.max(-1, Math.min(1, a[0] * b[0] + a[1] * b[1] + a[2] * b[2])));
}

/** The rotation whose rows are `first`, the part of `second` across it, and their cross product. Both are unit vectors. */
export function frameOf(first: ArrayLike<number>, second: ArrayLike<number>): number[] {
  const [x, y, z] = [first[0], first[1], first[2]];
  const along = x * second[0] + y * second[1] + z * second[2];
  const inverse = 1 / Math.sqrt(1 - along * along);
  const u = (second[0] - along * x) * inverse;
  const v = (second[1] - along * y) * inverse;
  const w = (second[2] - along * z) * inverse;
  return [x, y, z, u, v, w, y * w - z * v, z * u - x * w, x * v - y * u];
}
