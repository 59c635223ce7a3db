import { InputError } from "../errors.js";
import { grouped } from "../text.js";

const MEBIBYTE = 1024 * 1024;

const LIMITS = {
  bytes: { most: 1024 * MEBIBYTE, mend: "Thin the scan, or save it as binary PLY" },
  "bytes of JSON": { most: 400 * MEBIBYTE, mend: "Save the scan as binary PLY" },
  points: { most: 10_000_000, mend: "Thin the scan" },
  triangles: { most: 20_000_000, mend: "Simplify the mesh" },
  "corners in one face": { most: 4096, mend: "Export the mesh as triangles" },
  "values in one line": { most: 1_000_000, mend: "Put each point on a line of its own" },
  facets: { most: 10_000, mend: "Simplify the shape, or fit a reference to its points with `facetproof enrol`" },
  "sides of outlines": { most: 100_000, mend: "Scan with fewer views" },
  parts: { most: 100_000, mend: "Export the stone alone, as one mesh" },
  dimensions: { most: 16, mend: "Give each point as a list of its own" },
} as const;

export const MAX_BYTES = LIMITS.bytes.most;

/** Volumes are products of up to six lengths, and must stay finite. */
export const MAX_COORDINATE = 1e30;

/** Call this before allocating for `count` of anything that a file announces. */
export function checkLimit(what: keyof typeof LIMITS, count: number): void {
  const { most, mend } = LIMITS[what];
  if (count > most) throw new InputError(`it has more than the limit of ${grouped(most)} ${what}. ${mend}.`);
}
