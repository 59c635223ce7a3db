import { grouped } from "../text.js";
import { plainText } from "./encoding.js";
import { cutShort, damaged } from "./faults.js";
import { checkLimit } from "./limits.js";
import { Lines } from "./lines.js";
import { FaceList, listingOf, VertexList } from "./listing.js";
import { isBinaryStl, STL_HEADER_BYTES, STL_TRIANGLE_BYTES } from "./recognise.js";
import { isPadding, viewOf } from "./scalars.js";
import type { Listing } from "./shape.js";

const NORMAL_BYTES = 12;

/** Binary files too may start with "solid", so their length and their zero bytes decide. */
export function parse(bytes: Buffer): Listing {
  const isBinary = isBinaryStl(bytes) || bytes.subarray(0, STL_HEADER_BYTES).includes(0);
  return isBinary ? parseBinary(bytes) : parseText(new Lines(plainText(bytes)));
}

function parseBinary(bytes: Buffer): Listing {
  const count = triangleCount(bytes);
  checkLimit("points", 3 * count);
  const view = viewOf(bytes);
  const coordinates = new Float64Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const start = STL_HEADER_BYTES + triangle * STL_TRIANGLE_BYTES + NORMAL_BYTES;
    for (let k = 0; k < 9; k++) coordinates[9 * triangle + k] = view.getFloat32(start + 4 * k, true);
  }
  const polygons = { sizes: new Uint32Array(count).fill(3), corners: new Uint32Array(3 * count).map((_, at) => at) };
  return { ...listingOf(coordinates), polygons };
}

function triangleCount(bytes: Buffer): number {
  if (bytes.length < STL_HEADER_BYTES) throw cutShort("inside its 84-byte header");
  const announced = bytes.readUInt32LE(80);
  const held = Math.floor((bytes.length - STL_HEADER_BYTES) / STL_TRIANGLE_BYTES);
  if (held < announced) throw cutShort(`after ${grouped(held)} of the ${grouped(announced)} triangles it announces`);
  if (held > announced && !isPadding(bytes.subarray(STL_HEADER_BYTES + announced * STL_TRIANGLE_BYTES))) {
    throw damaged(`its header announces ${grouped(announced)} triangles, but it is long enough for ${grouped(held)}`);
  }
  return announced;
}

/** The keywords that may follow each keyword. */
const GRAMMAR: Readonly<Record<string, readonly string[]>> = {
  solid: ["facet", "endsolid"],
  facet: ["outer"],
  outer: ["vertex"],
  vertex: ["vertex", "endloop"],
  endloop: ["endfacet"],
  endfacet: ["facet", "endsolid"],
  endsolid: ["solid"],
};

function parseText(lines: Lines): Listing {
  const vertices = new VertexList();
  const faces = new FaceList();
  let face: number[] = [];
  let last = "endsolid";
  while (lines.next()) {
    const keyword = keywordOn(lines);
    if (keyword === "color" || keyword.startsWith("#") || keyword.startsWith("\0")) continue;
    if (!GRAMMAR[last].includes(keyword)) throw lines.expected(GRAMMAR[last].join(" or "), 0);
    if (keyword === "vertex") {
      if (lines.count > 4) throw lines.fault("a vertex has more than three coordinates");
      face.push(vertices.add(lines.number(1), lines.number(2), lines.number(3)));
    } else if (keyword === "endloop") {
      if (face.length < 3) throw lines.fault("a facet has fewer than three vertices");
      faces.add(face);
      face = [];
    }
    last = keyword;
  }
  if (last !== "endsolid") throw cutShort(`at line ${grouped(lines.line)}, before endsolid`);
  return listingOf(vertices.finish(), faces);
}

/** Some writers spell "end solid" in two words, or "outerloop" in one. */
function keywordOn(lines: Lines): string {
  const word = lines.word(0).toLowerCase();
  if (word === "end") return `end${lines.word(1).toLowerCase()}`;
  return word === "outerloop" ? "outer" : word;
}
