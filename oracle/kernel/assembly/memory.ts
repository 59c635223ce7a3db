// The host owns the memory. Arrays arrive as addresses, and these helpers index them.

export function get(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

/** The address of element `index` of an array of doubles. */
export function at(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

export function splat(array: usize, index: i32): v128 {
  return v128.load64_splat(at(array, index));
}

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Two dot products at once: three pairs at `block` with the pairs x, y and z. */
export function dot3(block: usize, x: v128, y: v128, z: v128): v128 {
  const xy = f64x2.add(f64x2.mul(v128.load(block), x), f64x2.mul(v128.load(block, 16), y));
  return f64x2.add(xy, f64x2.mul(v128.load(block, 32), z));
}
