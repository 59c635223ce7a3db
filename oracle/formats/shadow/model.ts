/** A shadow scanner's model of a stone: two counts, the corners, then each face's plane and corners. */
import { grouped } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import { Lines } from "../lines.js";
import { FaceList, listingOf, VertexList } from "../listing.js";
import type { Listing } from "../shape.js";

/** A face's count of corners, and the four numbers of its plane. */
const FACE_HEAD = 5;

export function parse(bytes: Buffer): Listing {
  const lines = new Lines(bytes, { comments: true });
  if (!lines.next()) throw cutShort("before the counts of its corners and faces");
  const [cornerCount, faceCount] = [lines.whole(0), lines.whole(1)];
  checkLimit("points", cornerCount);
  checkLimit("triangles", faceCount);
  const corners = readCorners(lines, cornerCount);
  const faces = readFaces(lines, faceCount);
  while (lines.next()) {
    // The edges may follow, four numbers each. They repeat what the faces say.
    if (lines.count >= FACE_HEAD) throw lines.fault(`there are more faces than the ${grouped(faceCount)} announced`);
  }
  return { ...listingOf(corners, numberedFromZero(faces, cornerCount)), units: "mm" };
}

function readCorners(lines: Lines, count: number): Float64Array {
  const corners = new VertexList();
  let columns: number | undefined;
  while (corners.count < count) {
    if (!lines.next()) throw cutShort(`after ${grouped(corners.count)} of its ${grouped(count)} corners`);
    columns ??= lines.count > 3 ? 4 : 3;
    if (lines.count !== columns) {
      const place = `corner ${grouped(corners.count + 1)} of ${grouped(count)}`;
      throw lines.tooShort(`${place} has ${lines.count} values, and should have ${columns}`);
    }
    corners.add(lines.number(columns - 3), lines.number(columns - 2), lines.number(columns - 1));
  }
  return corners.finish();
}

/** The planes are passed over: the corners lie on them. */
function readFaces(lines: Lines, count: number): number[][] {
  const faces: number[][] = [];
  let sizeField: number | undefined;
  while (faces.length < count) {
    const place = `after ${grouped(faces.length)} of its ${grouped(count)} faces`;
    if (!lines.next()) throw cutShort(place);
    sizeField ??= isNumbered(lines) ? 1 : 0;
    const size = lines.whole(sizeField);
    checkLimit("corners in one face", size);
    for (let field = 1; field < FACE_HEAD; field++) lines.number(sizeField + field);
    const face: number[] = [];
    let field = sizeField + FACE_HEAD;
    for (; face.length < size; field++) {
      if (field === lines.count) {
        if (!lines.next()) throw cutShort(place);
        field = 0;
      }
      face.push(lines.whole(field));
    }
    if (field < lines.count && !lines.word(field).startsWith("(")) throw lines.expected("the end of the face", field);
    faces.push(face);
  }
  return faces;
}

/** Rows are numbered from 0 or 1, and no face has so few corners. */
function isNumbered(firstFace: Lines): boolean {
  return firstFace.count === FACE_HEAD + 1 || (firstFace.count > FACE_HEAD && firstFace.whole(0) <= 1);
}

function numberedFromZero(faces: readonly number[][], cornerCount: number): FaceList {
  const uses = (corner: number) => faces.some((face) => face.includes(corner));
  const first = uses(cornerCount) && !uses(0) ? 1 : 0;
  const list = new FaceList();
  faces.forEach((face, at) => {
    const absent = face.find((corner) => corner - first >= cornerCount);
    if (absent !== undefined) {
      throw damaged(`face ${grouped(at + 1)} names corner ${absent}, but there are ${grouped(cornerCount)}`);
    }
    list.add(face.map((corner) => corner - first));
  });
  return list;
}
