// The polytope that every pass measures against. Its rows are padded to six coordinates and interleaved
// two by two, so that one SIMD lane holds one facet. An odd last row is repeated.

export const PAIR_BYTES: usize = 96;

export let dimension: i32 = 0;
export let facetCount: i32 = 0;
export let rowPairs: usize = 0;

export function setBody(bodyDimension: i32, bodyFacetCount: i32, bodyRowPairs: usize): void {
  dimension = bodyDimension;
  facetCount = bodyFacetCount;
  rowPairs = bodyRowPairs;
}

/** Coordinate `axis` of the row of `facet`. */
export function row(facet: i32, axis: i32): f64 {
  return load<f64>(rowPairs + usize(facet >> 1) * PAIR_BYTES + usize((axis << 4) + ((facet & 1) << 3)));
}
