import { InputError } from "../errors.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { type CanonicalScan, canonicalScan } from "../evidence/scan.js";
import { meshOf, sampleSurface } from "../geometry/mesh.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { dot } from "../geometry/vector.js";
import { counted } from "../text.js";
import { bulkOf } from "../verdict/measure/bulk.js";
import { FEWEST_POINTS } from "../verdict/measure/error-model.js";
import { sampleOf, withoutFarPoints } from "../verdict/measure/sample.js";
import { type Girths, girthsOfCorners, girthsOfScan } from "./sieve/girths.js";
import { type Face, facesOf } from "./specimen/faces.js";
import { type FittedSolid, fitSolid } from "./specimen/solid.js";

/** A reference that is looked up is judged as a scan of this many points of its surface. */
const POINTS_OF_A_REFERENCE = 20_000;
/** Covers the bend of a face that is made of two planes. */
const REFERENCE_NOISE_MM = 0.001;
const FEWEST_TO_SEARCH = 100;
/** A stone that stood on its table is open in up to this share of the directions from its middle. */
const MOST_OPENNESS = 0.25;

export interface Form {
  readonly solid: Polytope;
  readonly faces: readonly Face[];
  /** The RMS distance of the surface from the centroid. */
  readonly radiusMm: number;
  readonly areaMm2: number;
}

/** The stone in hand. Each measure is taken when it is first needed, since most searches need only some. */
export interface Specimen {
  /** Why the verdict could accept this scan as no stone at all, if that is plain without a reference. */
  readonly shortfall?: "sparse" | "partial";
  /** Where it is a reference, and not a scan. */
  readonly reference?: CanonicalReference;
  readonly points: () => PointSet;
  readonly scan: () => CanonicalScan;
  readonly girths: () => { readonly least: Girths; readonly most: Girths; readonly mayHaveGaps: boolean };
  readonly form: () => Form;
}

export function specimenOfScan(points: PointSet): Specimen {
  if (points.dimension !== 3) {
    throw new InputError(`A stone's scan has 3 dimensions, and this one has ${points.dimension}.`);
  }
  if (!points.coordinates.every(Number.isFinite)) throw new InputError("The scan holds a number that is not finite.");
  const body = withoutFarPoints(sampleOf(points, 100_000));
  if (pointCount(body) < FEWEST_TO_SEARCH) {
    throw new InputError(`The scan has only ${counted(pointCount(body), "point")}. Scan at least ${FEWEST_POINTS}.`);
  }
  const { isFlat, openness } = bulkOf(sampleOf(body, 4000));
  if (isFlat || openness === 1) throw new InputError("The scan is flat: it encloses no volume. Scan the whole stone.");
  return {
    shortfall: pointCount(points) < FEWEST_POINTS ? "sparse" : openness > MOST_OPENNESS ? "partial" : undefined,
    points: () => body,
    scan: once(() => canonicalScan(points)),
    girths: once(() => ({ ...girthsOfScan(body), mayHaveGaps: true })),
    form: once(() => formOf(fitSolid(body), body)),
  };
}

export function specimenOfReference(reference: CanonicalReference): Specimen {
  const { polytope, surface } = reference;
  const points = once(() => sampleSurface(surface ?? meshOf(polytope), POINTS_OF_A_REFERENCE));
  return {
    reference,
    points,
    scan: once(() => canonicalScan(points())),
    girths: once(() => {
      const girths = girthsOfCorners(polytope.vertices);
      return { least: girths, most: girths, mayHaveGaps: false };
    }),
    form: once(() => formOf({ solid: polytope, noiseMm: REFERENCE_NOISE_MM }, points())),
  };
}

function formOf(fitted: FittedSolid, points: PointSet): Form {
  const { solid } = fitted;
  const areaMm2 = solid.facets.reduce((total, { area }) => total + area, 0);
  const squares = solid.facets.reduce((total, { area, middle }) => total + area * dot(middle, middle), 0);
  return { solid, faces: facesOf(fitted, points), radiusMm: Math.sqrt(squares / areaMm2), areaMm2 };
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
