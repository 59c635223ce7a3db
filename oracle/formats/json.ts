import * as z from "zod";
import { InputError } from "../errors.js";
import type { Mesh } from "../geometry/types.js";
import { excerpt } from "../text.js";
import { damaged } from "./faults.js";
import { checkRowCounts } from "./json-rows.js";
import { checked, jsonIn } from "./json-text.js";
import { checkLimit } from "./limits.js";
import { HOLLOW_PLANES_VERSION, type Listing, PLANES_FORMAT, type PlanesShape } from "./shape.js";
import { UNITS } from "./units.js";

/** Rows are checked as they are copied: a schema for each of a million rows would double the time and the memory. */
const rowsSchema = z.custom<unknown[]>(Array.isArray, "expected a list of lists of numbers");
const unitsSchema = z.string().trim().toLowerCase().pipe(z.enum(UNITS)).optional();
const pointsSchema = z.object({ points: rowsSchema, units: unitsSchema });
const surfaceSchema = z.object({ vertices: rowsSchema, triangles: rowsSchema });
const planesSchema = z.object({
  normals: rowsSchema,
  offsets: z.array(z.number()),
  units: unitsSchema,
  dentMm: z.number().nonnegative().default(0),
  dentRmsMm: z.number().nonnegative().default(0),
});

export function parse(bytes: Buffer): Listing | PlanesShape {
  checkLimit("bytes of JSON", bytes.length);
  checkRowCounts(bytes);
  const value = jsonIn(bytes);
  const file: Record<string, unknown> = Array.isArray(value) ? { points: value } : Object(value);
  if (file.format === PLANES_FORMAT.format && file.version === HOLLOW_PLANES_VERSION) {
    const { surface, ...planes } = checked(planesSchema.extend({ surface: surfaceSchema }), file);
    return { ...planesOf(planes), surface: surfaceOf(surface) };
  }
  if (file.format === PLANES_FORMAT.format && file.version !== PLANES_FORMAT.version) {
    const version = excerpt(String(JSON.stringify(file.version)));
    throw new InputError(`it is version ${version} of its format, and this release reads 1 and 2. Upgrade Facetproof.`);
  }
  if ("offsets" in file && "points" in file) throw damaged('it has both "points" and "offsets", and may have only one');
  if ("points" in file) return pointsOf(checked(pointsSchema, file));
  if ("normals" in file || "offsets" in file) return planesOf(checked(planesSchema, file));
  throw new InputError('it is JSON of another kind. Write {"points": [[..]]} or {"normals": [[..]], "offsets": [..]}.');
}

function pointsOf({ points, units }: z.output<typeof pointsSchema>): Listing {
  checkLimit("points", points.length);
  return { kind: "listing", points: flatten("points", points), units };
}

function planesOf({ normals, offsets, units, dentMm, dentRmsMm }: z.output<typeof planesSchema>): PlanesShape {
  checkLimit("facets", normals.length);
  if (normals.length === 0) throw damaged("it holds no planes");
  if (normals.length !== offsets.length)
    throw damaged(`it has ${normals.length} normals but ${offsets.length} offsets`);
  const { dimension, coordinates } = flatten("normals", normals);
  const bad = coordinates.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw damaged(`normals[${Math.floor(bad / dimension)}]: expected finite numbers`);
  const halfspaces = { dimension, normals: coordinates, offsets: Float64Array.from(offsets) };
  return { kind: "planes", halfspaces, units, dents: { dentMm, dentRmsMm } };
}

function surfaceOf(surface: z.output<typeof surfaceSchema>): Mesh {
  const [vertices, triangles] = (["vertices", "triangles"] as const).map((name) => {
    const { dimension, coordinates } = flatten(`surface.${name}`, surface[name]);
    if (dimension === 3 && coordinates.length > 0 && coordinates.every(Number.isFinite)) return coordinates;
    throw damaged(`surface.${name}: expected lists of 3 finite numbers`);
  });
  const bad = triangles.findIndex((index) => !Number.isInteger(index) || index < 0 || 3 * index >= vertices.length);
  if (bad >= 0) throw damaged(`surface.triangles[${Math.floor(bad / 3)}]: there is no vertex ${triangles[bad]}`);
  return { vertices, triangles: Uint32Array.from(triangles) };
}

/** `null`, which is how JSON writes NaN, becomes NaN again. */
function flatten(name: string, rows: readonly unknown[]): { dimension: number; coordinates: Float64Array } {
  const dimension = Array.isArray(rows[0]) ? Math.max(1, rows[0].length) : 3;
  checkLimit("dimensions", dimension);
  const coordinates = new Float64Array(rows.length * dimension);
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (!Array.isArray(row) || row.length !== dimension) {
      throw damaged(`${name}[${at}]: expected a list of ${dimension} numbers`);
    }
    for (let axis = 0; axis < dimension; axis++) {
      const value: unknown = row[axis] ?? Number.NaN;
      if (typeof value !== "number") throw damaged(`${name}[${at}][${axis}]: expected a number, not a ${typeof value}`);
      coordinates[at * dimension + axis] = value;
    }
  }
  return { dimension, coordinates };
}
