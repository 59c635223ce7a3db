import { unit } from "../../geometry/vector.js";

export function directionCount(side: number): number {
  return 6 * side * side;
}

/** The cell that a direction falls in, of a grid of `side` by `side` on each face of a cube about the origin. */
export function directionCell(x: number, y: number, z: number, side: number): number {
  const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  if (largest === 0) return 0;
  if (Math.abs(x) === largest) return cellOnFace(x < 0 ? 1 : 0, y / largest, z / largest, side);
  if (Math.abs(y) === largest) return cellOnFace(y < 0 ? 3 : 2, x / largest, z / largest, side);
  return cellOnFace(z < 0 ? 5 : 4, x / largest, y / largest, side);
}

/** The unit vector through the middle of each cell, in the order of their numbers. */
export function directionsOfCells(side: number): number[][] {
  const tangents = Array.from({ length: side }, (_, strip) => {
    const angle = (2 * strip + 1) / side - 1;
    return (Math.sign(angle) * (1.35 - Math.sqrt(1.35 * 1.35 - 1.4 * Math.abs(angle)))) / 0.7;
  });
  return [0, 1, 2, 3, 4, 5].flatMap((face) =>
    tangents.flatMap((u) => tangents.map((v) => unit([u, v].toSpliced(face >> 1, 0, face % 2 === 0 ? 1 : -1)))),
  );
}

function cellOnFace(face: number, u: number, v: number, side: number): number {
  return (face * side + stripOf(u, side)) * side + stripOf(v, side);
}

/** Strips of nearly equal angle: the parabola is within 0.01 of `atan(tangent)/(π/4)` on [-1, 1]. */
function stripOf(tangent: number, side: number): number {
  const angle = tangent * (1.35 - 0.35 * Math.abs(tangent));
  return Math.max(0, Math.min(side - 1, Math.floor(((angle + 1) / 2) * side)));
}
