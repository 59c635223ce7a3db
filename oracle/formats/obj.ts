import { InputError } from "../errors.js";
import { grouped } from "../text.js";
import { damaged } from "./faults.js";
import { checkLimit } from "./limits.js";
import { Lines } from "./lines.js";
import { FaceList, listingOf, VertexList } from "./listing.js";
import type { Listing } from "./shape.js";

const BACKSLASH = 0x5c;
const SPACE = 0x20;
const HASH = 0x23;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const V = 0x76;
const F = 0x66;
const LOWER_CASE = 0x20;
/** Each triangle past a face's first takes a blank and a digit. */
const FEWEST_BYTES_PAST_LIMITS = 40_000_000;

export function parse(bytes: Buffer): Listing {
  if (bytes.length > FEWEST_BYTES_PAST_LIMITS) checkCounts(bytes);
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

/** OBJ announces no counts. This pass makes no numbers, and counts no more than there are. */
function checkCounts(bytes: Buffer): void {
  let points = 0;
  let triangles = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] <= SPACE) continue;
    const keyword = bytes[at + 1] <= SPACE ? bytes[at] | LOWER_CASE : 0;
    let fields = 0;
    let isOver = false;
    for (; at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN; at++) {
      if (bytes[at] > SPACE || !(bytes[at + 1] > SPACE)) continue;
      isOver ||= bytes[at + 1] === HASH || bytes[at + 1] === BACKSLASH;
      if (!isOver) fields++;
    }
    if (keyword === V) points++;
    else if (keyword === F && fields > 2) triangles += fields - 2;
  }
  checkLimit("points", points);
  checkLimit("triangles", triangles);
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
