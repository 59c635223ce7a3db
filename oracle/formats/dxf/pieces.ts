import { type Entity, faultIn, pointAt, valueAt } from "./entities.js";

/** Some of a drawing's surface, with vertices of its own. */
export interface Piece {
  readonly vertices: readonly number[][];
  readonly faces: readonly number[][];
}

const FLAGS = 70;
const CLOSED_IN_M = 1;
const GRID = 16;
const CLOSED_IN_N = 32;
const POLYFACE = 64;
const VERTEX_HAS_POSITION = 64;

/** A triangle repeats its third corner, or has no fourth. */
export function pieceOfFace(face: Entity): Piece {
  const vertices = [10, 11, 12].map((code) => pointAt(face, code));
  const fourth = face.codes.includes(13) ? pointAt(face, 13) : vertices[2];
  if (fourth.some((value, axis) => value !== vertices[2][axis])) vertices.push(fourth);
  return { vertices, faces: [[...vertices.keys()]] };
}

/** A polyface or polygon mesh. Any other polyline is a curve, and no part of a surface. */
export function pieceOfPolyline(polyline: Entity, members: readonly Entity[]): Piece | undefined {
  const flags = valueAt(polyline, FLAGS);
  if (flags & POLYFACE) return polyface(members);
  return flags & GRID ? grid(polyline, members) : undefined;
}

function polyface(members: readonly Entity[]): Piece {
  const hasPosition = (member: Entity) => valueAt(member, FLAGS) & VERTEX_HAS_POSITION || !member.codes.includes(71);
  const vertices = members.filter(hasPosition).map((member) => pointAt(member, 10));
  const faces = members
    .filter((member) => !hasPosition(member))
    .map((record) => {
      // Corners count from 1, a negative one hides its edge, and 0 ends the face.
      const corners = [71, 72, 73, 74].map((code) => Math.abs(valueAt(record, code))).filter((corner) => corner !== 0);
      return [...new Set(corners)].map((corner) => checkedCorner(record, corner - 1, vertices.length));
    });
  return { vertices, faces };
}

function grid(polyline: Entity, members: readonly Entity[]): Piece {
  const [flags, rows, columns] = [FLAGS, 71, 72].map((code) => valueAt(polyline, code));
  if (!Number.isInteger(rows) || !Number.isInteger(columns) || rows < 1 || rows * columns !== members.length) {
    throw faultIn(polyline, `announces ${rows} by ${columns} vertices, but has ${members.length}`);
  }
  const at = (row: number, column: number) => (row % rows) * columns + (column % columns);
  const faces: number[][] = [];
  for (let row = 0; row < rows - (flags & CLOSED_IN_M ? 0 : 1); row++) {
    for (let column = 0; column < columns - (flags & CLOSED_IN_N ? 0 : 1); column++) {
      faces.push([at(row, column), at(row + 1, column), at(row + 1, column + 1), at(row, column + 1)]);
    }
  }
  return { vertices: members.map((member) => pointAt(member, 10)), faces };
}

/** Group 92 counts the vertices that follow. Group 93 counts the numbers that list each face's size and corners. */
export function pieceOfMesh(mesh: Entity): Piece {
  const listAfter = (code: number, width: number): number[] => {
    const start = mesh.codes.indexOf(code) + 1;
    const length = width * valueAt(mesh, code);
    if (start === 0 || !(start + length <= mesh.values.length))
      throw faultIn(mesh, `is shorter than group ${code} says`);
    return mesh.values.slice(start, start + length);
  };
  const coordinates = listAfter(92, 3);
  const vertices = Array.from({ length: coordinates.length / 3 }, (_, at) => coordinates.slice(3 * at, 3 * at + 3));
  const list = listAfter(93, 1);
  const faces: number[][] = [];
  for (let at = 0; at < list.length; at += list[at] + 1) {
    const size = list[at];
    if (!Number.isInteger(size) || size < 0 || at + size >= list.length)
      throw faultIn(mesh, `has a face of ${size} corners`);
    faces.push(list.slice(at + 1, at + 1 + size).map((corner) => checkedCorner(mesh, corner, vertices.length)));
  }
  return { vertices, faces };
}

function checkedCorner(entity: Entity, corner: number, vertexCount: number): number {
  if (Number.isInteger(corner) && corner >= 0 && corner < vertexCount) return corner;
  throw faultIn(entity, `names a vertex that is not among the ${vertexCount} of its mesh`);
}
