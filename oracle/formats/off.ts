import { InputError } from "../errors.js";
import { grouped } from "../text.js";
import { cutShort } from "./faults.js";
import { checkLimit } from "./limits.js";
import { Lines } from "./lines.js";
import { FaceList, listingOf, VertexList } from "./listing.js";
import type { Listing } from "./shape.js";

/** The prefixes ST, C and N add columns after a vertex's coordinates. Some writers join the first count to the keyword. */
const KEYWORD = /^(?:ST)?[CN]{0,2}(4?)(n?)OFF(\d*)$/i;

interface Header {
  readonly vertexCount: number;
  readonly faceCount: number;
  /** Whether a fourth coordinate divides the other three. */
  readonly homogeneous: boolean;
}

export function parse(bytes: Buffer): Listing {
  const lines = new Lines(bytes, { comments: true });
  const header = readHeader(lines);
  checkLimit("points", header.vertexCount);
  checkLimit("triangles", header.faceCount);
  const coordinates = readVertices(lines, header);
  const faces = readFaces(lines, header);
  while (lines.next()) {
    // Some writers list the edges after the faces.
    if (lines.count > 2) throw lines.fault("there are more rows than the header announces");
  }
  return listingOf(coordinates, faces);
}

function readHeader(lines: Lines): Header {
  lines.next();
  const [keyword, four, anyDimension, joined] = KEYWORD.exec(lines.word(0)) ?? [];
  if (lines.word(1).toUpperCase() === "BINARY") throw new InputError("it is binary OFF. Export it as text OFF or PLY.");
  const numbers = joined ? [Number(joined)] : [];
  const takeLine = (from: number): void => {
    for (let field = from; field < lines.count; field++) numbers.push(lines.whole(field));
  };
  takeLine(keyword ? 1 : 0);
  // "nOFF" is followed by its dimension, while "NOFF" has normals.
  const statesDimension = anyDimension === "n" || /nOFF/.test(keyword ?? "");
  while (numbers.length < (statesDimension ? 3 : 2)) {
    if (!lines.next()) throw cutShort("before the counts of its vertices and faces");
    takeLine(0);
  }
  if (statesDimension && numbers.shift() !== 3) throw lines.fault("only three-dimensional OFF can be read");
  return { vertexCount: numbers[0], faceCount: numbers[1], homogeneous: Boolean(four) };
}

function readVertices(lines: Lines, { vertexCount, homogeneous }: Header): Float64Array {
  const vertices = new VertexList();
  let columns: number | undefined;
  while (vertices.count < vertexCount) {
    if (!lines.next()) throw cutShort(`after ${grouped(vertices.count)} of its ${grouped(vertexCount)} vertices`);
    const weight = homogeneous ? lines.number(3) : 1;
    vertices.add(lines.number(0) / weight, lines.number(1) / weight, lines.number(2) / weight);
    columns ??= lines.count;
    if (lines.count !== columns) {
      const place = `vertex ${grouped(vertices.count)} of ${grouped(vertexCount)}`;
      throw lines.tooShort(`${place} has ${lines.count} values, where the others have ${columns}`);
    }
  }
  return vertices.finish();
}

function readFaces(lines: Lines, { vertexCount, faceCount }: Header): FaceList {
  const faces = new FaceList();
  for (let read = 0; read < faceCount; read++) {
    if (!lines.next()) throw cutShort(`after ${grouped(read)} of its ${grouped(faceCount)} faces`);
    const size = lines.whole(0);
    const face: number[] = [];
    for (let field = 1; field <= size; field++) {
      const corner = lines.whole(field);
      if (corner >= vertexCount) {
        throw lines.fault(`a face names vertex ${corner}, but they run from 0 to ${vertexCount - 1}`);
      }
      face.push(corner);
    }
    faces.add(face);
  }
  return faces;
}
