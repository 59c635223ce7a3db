import { FEWEST_POINTS_TO_ENROL } from "../enrolment/enrol.js";
import { InputError } from "../errors.js";
import { caratsOf } from "../evidence/weight.js";
import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readShape } from "../formats/read.js";
import { inMillimetres, statedUnits } from "../formats/rescale.js";
import type { Dents, FormatName, Shape } from "../formats/shape.js";
import { boundsOfShape, polytopeOfShape, verticesOf } from "../formats/solid.js";
import type { Units } from "../formats/units.js";
import { meshVolume } from "../geometry/closed-mesh.js";
import { type Bounds, boundsOf, pointCount } from "../geometry/points.js";
import type { Polytope } from "../geometry/types.js";
import { addScaled } from "../geometry/vector.js";
import { findStone } from "../loading/find-stone.js";
import { tellRemoved } from "../loading/load-scan.js";
import { type Reference, referenceOf } from "../loading/reference-of.js";
import { visible } from "../text.js";

/** What a file holds, in its own coordinates. */
export interface FileFacts {
  readonly format: FormatName;
  readonly kind: Shape["kind"];
  readonly dimension: number;
  /** As in the file, less the skipped rows. For planes, the corners of their solid. */
  readonly vertices: number;
  readonly faces?: number;
  readonly planes?: number;
  readonly skipped: number;
  /** Only if the file states them. */
  readonly units?: Units;
  /** Null for planes that enclose no solid. */
  readonly bounds: Bounds | null;
}

/** The solid that a file gives, in millimetres. Of a hollow stone, the facets and corners are those of its hull. */
export interface ReferenceFacts extends Partial<Dents>, Pick<Reference, "fit" | "mends"> {
  readonly dimension: number;
  readonly facets: number;
  readonly vertices: number;
  readonly volume: number;
  readonly carats?: number;
  readonly bounds: Bounds;
  readonly hollow?: { readonly triangles: number; readonly hullVolume: number };
  /** Why the file cannot be registered, though it has a hull. */
  readonly refusal?: string;
}

export async function inspectFile(path: string, options: ReadOptions): Promise<FileFacts> {
  const shape = await readShape(path, options);
  const { format, kind } = shape;
  const units = statedUnits(shape);
  if (shape.kind === "planes") {
    const { dimension, offsets } = shape.halfspaces;
    return { format, kind, dimension, planes: offsets.length, skipped: 0, units, ...cornerFacts(shape, path, options) };
  }
  const points = verticesOf(shape);
  const counts = { vertices: pointCount(points), faces: shape.kind === "mesh" ? shape.faces : undefined };
  return {
    format,
    kind,
    dimension: points.dimension,
    ...counts,
    skipped: shape.skipped,
    units,
    bounds: boundsOfShape(shape),
  };
}

function cornerFacts(planes: Shape, path: string, { onNotice }: ReadOptions): Pick<FileFacts, "vertices" | "bounds"> {
  try {
    const { vertices, bounds } = referenceFacts({ polytope: polytopeOfShape(planes) });
    return { vertices, bounds };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onNotice?.(`${visible(path)}: ${error.message}`);
    return { vertices: 0, bounds: null };
  }
}

export async function inspectReference(path: string, options: ReadOptions): Promise<ReferenceFacts> {
  const read = await readShape(path, options);
  return aboutFile(path, () => {
    const shape = inMillimetres(read, options);
    try {
      const { shape: stone, removed } = findStone(shape);
      tellRemoved(path, removed, options);
      return referenceFacts(referenceOf(stone));
    } catch (error) {
      if (
        !(error instanceof InputError) ||
        (shape.kind === "points" && pointCount(shape.points) >= FEWEST_POINTS_TO_ENROL)
      )
        throw error;
      return { ...referenceFacts({ polytope: polytopeOfShape(shape) }), refusal: error.message };
    }
  });
}

export function referenceFacts(reference: Partial<Reference> & { polytope: Polytope }): ReferenceFacts {
  const { polytope, surface, ...rest } = reference;
  const { dimension, facets, vertices, centroid } = polytope;
  const volume = surface ? meshVolume(surface) : polytope.volume;
  const { min, max } = boundsOf({ dimension, coordinates: vertices });
  return {
    dimension,
    facets: facets.length,
    vertices: vertices.length / dimension,
    volume,
    carats: dimension === 3 ? caratsOf(volume) : undefined,
    bounds: surface
      ? boundsOf({ dimension, coordinates: surface.vertices })
      : { min: addScaled(min, 1, centroid), max: addScaled(max, 1, centroid) },
    ...(surface && { hollow: { triangles: surface.triangles.length / 3, hullVolume: polytope.volume } }),
    ...rest,
  };
}
