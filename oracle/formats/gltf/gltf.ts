import { InputError } from "../../errors.js";
import { norm, scale } from "../../geometry/vector.js";
import { damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import { listingOfScene, type Part, type Piece, type Placement, partsBy, UNMOVED } from "../scene.js";
import type { Listing, ParseOptions } from "../shape.js";
import { Accessors } from "./accessors.js";
import { type Document, documentIn, entryAt, type Primitive, type SceneNode, unreadExtension } from "./document.js";

/** The modes between the first two are lines. */
const MODE = { points: 0, triangles: 4, strip: 5, fan: 6 };
const INSTANCING = "EXT_mesh_gpu_instancing";

export function parse(bytes: Buffer, { loadSibling }: ParseOptions): Listing {
  const document = documentIn(bytes);
  const piecesOf = pieceReader(document, new Accessors(document, loadSibling));
  const placed = (index: number, partAt: (index: number) => Part) => ({
    part: partAt(index),
    placement: placementOf(document.nodes[index]),
  });
  const nodeAt = partsBy((index: number, partAt) => {
    const node = entryAt(document.nodes, index, "node");
    checkRigid(node, document);
    const pieces = node.mesh === undefined ? [] : piecesOf(node.mesh);
    return { pieces, children: node.children.map((child) => placed(child, partAt)) };
  });
  const pieces = document.nodes.length === 0 ? document.meshes.flatMap((_, mesh) => piecesOf(mesh)) : [];
  const children = rootsOf(document).map((root) => placed(root, nodeAt));
  return { ...listingOfScene({ pieces, children }), units: "m" };
}

function rootsOf({ scene, scenes, nodes }: Document): number[] {
  if (scenes.length > 0) return entryAt(scenes, scene, "scene").nodes;
  const children = new Set(nodes.flatMap((node) => node.children));
  return [...nodes.keys()].filter((node) => !children.has(node));
}

/** What these do to a mesh is not worked out, so its stored shape would pass for the one that a viewer shows. */
function checkRigid({ mesh, skin, weights, extensions }: SceneNode, { meshes }: Document): void {
  if (mesh === undefined) return;
  if (INSTANCING in extensions) throw unreadExtension(INSTANCING);
  if (skin !== undefined || (weights ?? entryAt(meshes, mesh, "mesh").weights).some((weight) => weight !== 0)) {
    throw new InputError(
      "it is glTF whose mesh is bent by a skin or by morph targets. Apply them, and export it again.",
    );
  }
}

function placementOf({ matrix, translation, rotation, scale: stretch }: SceneNode): Placement {
  if (matrix) return matrix.filter((_, at) => at % 4 < 3);
  if (norm(rotation) === 0) throw damaged("a node's rotation is all zeros");
  // A quaternion written to a few digits would otherwise scale the stone.
  const [x, y, z, w] = scale(rotation, 1 / norm(rotation));
  const twice = [
    [-y * y - z * z, x * y + z * w, x * z - y * w],
    [x * y - z * w, -x * x - z * z, y * z + x * w],
    [x * z + y * w, y * z - x * w, -x * x - y * y],
  ].flat();
  return [...twice.map((half, at) => (UNMOVED[at] + 2 * half) * stretch[Math.floor(at / 3)]), ...translation];
}

/** Reads each mesh once, and keeps the sum of all within the limits. */
function pieceReader({ meshes }: Document, accessors: Accessors): (mesh: number) => Piece[] {
  const known = new Map<number, Piece[]>();
  const total = { points: 0, triangles: 0 };
  const read = ({ attributes: { POSITION: position }, indices, mode }: Primitive): Piece[] => {
    if (position === undefined || (mode > MODE.points && mode < MODE.triangles)) return [];
    const vertexCount = accessors.countOf(position, "VEC3");
    const cornerCount = indices === undefined ? vertexCount : accessors.countOf(indices, "SCALAR");
    total.points += mode === MODE.points ? Math.max(vertexCount, cornerCount) : vertexCount;
    total.triangles += triangleCount(mode, cornerCount);
    checkLimit("points", total.points);
    checkLimit("triangles", total.triangles);
    const corners = indices === undefined ? undefined : accessors.valuesOf(indices);
    const absent = corners?.find((corner) => !(Number.isInteger(corner) && corner >= 0 && corner < vertexCount));
    if (absent !== undefined) throw damaged(`a face names vertex ${absent}, but they run from 0 to ${vertexCount - 1}`);
    return [pieceOf(mode, accessors.valuesOf(position), corners)];
  };
  return (mesh) => {
    const pieces = known.get(mesh) ?? entryAt(meshes, mesh, "mesh").primitives.flatMap(read);
    known.set(mesh, pieces);
    return pieces;
  };
}

function triangleCount(mode: number, cornerCount: number): number {
  if (mode === MODE.points) return 0;
  if (mode !== MODE.triangles) return Math.max(0, cornerCount - 2);
  if (cornerCount % 3 !== 0) throw damaged(`${cornerCount} corners do not make whole triangles`);
  return cornerCount / 3;
}

function pieceOf(mode: number, coordinates: Float64Array, corners: Float64Array | undefined): Piece {
  if (mode === MODE.points && corners) {
    const chosen = new Float64Array(3 * corners.length).map(
      (_, at) => coordinates[3 * corners[Math.floor(at / 3)] + (at % 3)],
    );
    return { coordinates: chosen, triangles: new Uint32Array() };
  }
  const triangles = new Uint32Array(3 * triangleCount(mode, corners?.length ?? coordinates.length / 3));
  for (let at = 0; at < triangles.length; at++) {
    const place = mode === MODE.triangles ? at : placeInRun(mode, Math.floor(at / 3), at % 3);
    triangles[at] = corners ? corners[place] : place;
  }
  return { coordinates, triangles };
}

/** Every second triangle of a strip is turned, so that all wind one way. */
function placeInRun(mode: number, triangle: number, corner: number): number {
  if (corner === 0) return mode === MODE.fan ? 0 : triangle;
  return triangle + (mode === MODE.strip && triangle % 2 === 1 ? 3 - corner : corner);
}
