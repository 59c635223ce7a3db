import { InputError } from "../errors.js";
import { grouped } from "../text.js";
import { damaged } from "./faults.js";
import { Lines } from "./lines.js";
import { FaceList, listingOf, VertexList } from "./listing.js";
import type { Listing } from "./shape.js";

const BACKSLASH = 0x5c;

export function parse(bytes: Buffer): Listing {
  const lines = new Lines(bytes, { comments: true, continuation: BACKSLASH });
  const vertices = new VertexList();
  const faces = new FaceList();
  // A face may name a vertex that comes later, so the furthest one is checked at the end.
  let furthest = { corner: -1, line: 0 };
  while (lines.next()) {
    const keyword = lines.word(0).toLowerCase();
    if (keyword === "v") vertices.add(lines.number(1), lines.number(2), lines.number(3));
    else if (keyword === "f" || keyword === "fo") {
      const face = faceOn(lines, vertices.count);
      faces.add(face);
      const corner = Math.max(...face);
      if (corner > furthest.corner) furthest = { corner, line: lines.line };
    } else if (keyword === "surf") {
      throw new InputError(`line ${grouped(lines.line)}: it holds free-form surfaces. Export it as a polygon mesh.`);
    } else if (!/^[a-z][a-z_\d]*$/.test(keyword) || /^[vf]\d/.test(keyword)) throw lines.expected("an OBJ keyword", 0);
  }
  if (furthest.corner >= vertices.count) {
    const { corner, line } = furthest;
    throw damaged(`line ${grouped(line)}: a face names vertex ${corner + 1}, but there are ${vertices.count}`);
  }
  return listingOf(vertices.finish(), faces);
}

/** A corner is `vertex/texture/normal`, counted from 1, or backwards from the latest vertex if negative. */
function faceOn(lines: Lines, verticesSoFar: number): number[] {
  if (lines.count < 4) throw lines.tooShort("a face has fewer than three corners");
  const face: number[] = [];
  for (let field = 1; field < lines.count; field++) {
    const index = Number(/^[-+]?\d+(?=\/|$)/.exec(lines.word(field))?.[0] ?? 0);
    const corner = index < 0 ? verticesSoFar + index : index - 1;
    if (corner < 0) throw lines.expected("the number of a vertex", field);
    face.push(corner);
  }
  return face;
}
