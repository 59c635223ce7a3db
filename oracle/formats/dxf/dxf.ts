import { InputError } from "../../errors.js";
import { addScaled, cross, scale, subtract, unit } from "../../geometry/vector.js";
import { excerpt } from "../../text.js";
import { checkLimit } from "../limits.js";
import { FaceList, listingOf, VertexList } from "../listing.js";
import type { Listing } from "../shape.js";
import { type Entity, entitiesIn, faultIn, pointAt, valueAt } from "./entities.js";
import { type Piece, pieceOfFace, pieceOfMesh, pieceOfPolyline } from "./pieces.js";

/** The drawing itself, or a named part of it that INSERT places. */
interface Block {
  readonly base: number[];
  readonly pieces: Piece[];
  readonly inserts: Entity[];
}

type Blocks = ReadonlyMap<string, Block>;
type Transform = (point: number[]) => number[];

const DEEPEST_NESTING = 32;
const IN_PAPER_SPACE = 67;

export function parse(bytes: Buffer): Listing {
  const { drawing, blocks } = readBlocks(bytes);
  checkLimit("points", workIn(drawing, blocks, new Map(), 0));
  const pieces = () => piecesIn(drawing, blocks, (point) => point);
  // Points beside a mesh are marks on the drawing, and not corners of the stone.
  const hasSurface = someHaveFaces(pieces());
  const vertices = new VertexList();
  const faces = new FaceList();
  for (const piece of pieces()) {
    if (hasSurface && piece.faces.length === 0) continue;
    const first = vertices.count;
    for (const [x, y, z] of piece.vertices) vertices.add(x, y, z);
    for (const face of piece.faces) faces.add(face.map((corner) => first + corner));
  }
  if (vertices.count === 0) {
    throw new InputError(
      "it has no 3DFACE, mesh or POINT entities. Export the stone as a mesh, not as solids or lines.",
    );
  }
  return listingOf(vertices.finish(), faces);
}

function someHaveFaces(pieces: Iterable<Piece>): boolean {
  for (const { faces } of pieces) if (faces.length > 0) return true;
  return false;
}

function readBlocks(bytes: Buffer): { drawing: Block; blocks: Blocks } {
  const drawing: Block = { base: [0, 0, 0], pieces: [], inserts: [] };
  const blocks = new Map<string, Block>();
  let block = drawing;
  let polyline: { head: Entity; members: Entity[] } | undefined;
  for (const entity of entitiesIn(bytes)) {
    if (entity.type === "VERTEX" && polyline) {
      polyline.members.push(entity);
      continue;
    }
    const mesh = polyline && pieceOfPolyline(polyline.head, polyline.members);
    if (mesh) block.pieces.push(mesh);
    polyline = undefined;
    if (entity.type === "BLOCK") {
      block = { base: [10, 20, 30].map((code) => valueAt(entity, code)), pieces: [], inserts: [] };
      blocks.set(entity.name, block);
    } else if (entity.type === "ENDBLK") block = drawing;
    else if (valueAt(entity, IN_PAPER_SPACE) === 1) continue;
    else if (entity.type === "POLYLINE") polyline = { head: entity, members: [] };
    else addEntity(block, entity);
  }
  return { drawing, blocks };
}

function addEntity({ pieces, inserts }: Block, entity: Entity): void {
  if (entity.type === "3DFACE") pieces.push(pieceOfFace(entity));
  else if (entity.type === "MESH") pieces.push(pieceOfMesh(entity));
  else if (entity.type === "POINT") pieces.push({ vertices: [pointAt(entity, 10)], faces: [] });
  else if (entity.type === "INSERT") inserts.push(entity);
}

function blockOf(insert: Entity, blocks: Blocks): Block {
  const block = blocks.get(insert.name);
  if (!block) throw faultIn(insert, `places the block ${excerpt(insert.name)}, which the file does not define`);
  return block;
}

/** Vertices and insertions, counted beforehand because a few nested blocks can stand for billions. */
function workIn(block: Block, blocks: Blocks, known: Map<Block, number>, depth: number): number {
  let work = known.get(block);
  if (work !== undefined) return work;
  work = block.pieces.reduce((sum, { vertices }) => sum + Math.max(1, vertices.length), 0);
  for (const insert of block.inserts) {
    if (depth === DEEPEST_NESTING) throw faultIn(insert, "places a block inside itself");
    work += 1 + workIn(blockOf(insert, blocks), blocks, known, depth + 1);
  }
  known.set(block, work);
  return work;
}

function* piecesIn(block: Block, blocks: Blocks, place: Transform): Generator<Piece> {
  for (const { vertices, faces } of block.pieces) yield { vertices: vertices.map(place), faces };
  for (const insert of block.inserts) {
    const inner = blockOf(insert, blocks);
    const placeInner = transformOf(insert, inner.base);
    yield* piecesIn(inner, blocks, (point) => place(placeInner(point)));
  }
}

/** Scales about the block's base, turns, moves, and leaves the frame that DXF's "arbitrary axis" rule gives. */
function transformOf(insert: Entity, base: number[]): Transform {
  const stretch = [41, 42, 43].map((code) => valueAt(insert, code, 1));
  const origin = [10, 20, 30].map((code) => valueAt(insert, code));
  const angle = (valueAt(insert, 50) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const zAxis = unit([valueAt(insert, 210), valueAt(insert, 220), valueAt(insert, 230, 1)]);
  const isUpright = Math.abs(zAxis[0]) < 1 / 64 && Math.abs(zAxis[1]) < 1 / 64;
  const xAxis = unit(cross(isUpright ? [0, 1, 0] : [0, 0, 1], zAxis));
  const yAxis = cross(zAxis, xAxis);
  return (point) => {
    const [x, y, z] = subtract(point, base).map((value, axis) => value * stretch[axis]);
    const local = addScaled(origin, 1, [cos * x - sin * y, sin * x + cos * y, z]);
    return addScaled(addScaled(scale(xAxis, local[0]), local[1], yAxis), local[2], zAxis);
  };
}
