import { seededRandom } from "../../geometry/random.js";

const TRIPLES = 400;
const RANDOM = seededRandom(1);
const DRAWS = Float64Array.from({ length: 3 * TRIPLES }, () => RANDOM.uniform());
/** Three normals that span less volume than this fix no point. */
const LEAST_VOLUME = 0.03;
const FLUSH_MM = 0.003;
/** Three flush facets, a fourth that shows it, and some that only may be. */
const LEAST_SCORE = 4;

/**
 * Given four numbers for each face, an old facet's normal and how far the face stands out of that facet's plane, the
 * shift of the old stone that leaves the most faces flush with it and none more than `proudMm` outside it.
 */
export function seatOf(planes: Float64Array, proudMm: number): number[] | undefined {
  const count = planes.length / 4;
  let best: number[] | undefined;
  let bestScore = LEAST_SCORE;
  for (let draw = 0; draw < DRAWS.length; draw += 3) {
    const a = 4 * Math.floor(DRAWS[draw] * count);
    const b = 4 * Math.floor(DRAWS[draw + 1] * count);
    const c = 4 * Math.floor(DRAWS[draw + 2] * count);
    const volume = determinant(planes, a, b, c, 0, 1, 2);
    if (Math.abs(volume) < LEAST_VOLUME) continue;
    const x = determinant(planes, a, b, c, 3, 1, 2) / volume;
    const y = determinant(planes, a, b, c, 0, 3, 2) / volume;
    const z = determinant(planes, a, b, c, 0, 1, 3) / volume;
    let score = 0;
    for (let at = 0; at < planes.length && score >= 0; at += 4) {
      const outMm = planes[at + 3] - planes[at] * x - planes[at + 1] * y - planes[at + 2] * z;
      score = outMm > proudMm ? -1 : score + 1 / (1 + (outMm * outMm) / (FLUSH_MM * FLUSH_MM * 0.25));
    }
    if (score <= bestScore) continue;
    bestScore = score;
    best = [x, y, z];
  }
  return best;
}

function determinant(p: Float64Array, a: number, b: number, c: number, i: number, j: number, k: number): number {
  return (
    p[a + i] * (p[b + j] * p[c + k] - p[b + k] * p[c + j]) -
    p[a + j] * (p[b + i] * p[c + k] - p[b + k] * p[c + i]) +
    p[a + k] * (p[b + i] * p[c + j] - p[b + j] * p[c + i])
  );
}
