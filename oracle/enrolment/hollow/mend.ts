/** Makes a closed mesh, wound outward, of one with a few flipped triangles, cracks or small holes. */
import { InputError } from "../../errors.js";
import { meshVolume, nextCorner, orderedMesh, unpairedEdges } from "../../geometry/closed-mesh.js";
import { meshArea } from "../../geometry/mesh.js";
import type { Mesh } from "../../geometry/types.js";
import { mean, norm, rowAt, subtract } from "../../geometry/vector.js";
import { counted } from "../../text.js";
import { Neighbours } from "../../verdict/measure/neighbours.js";

/** Shares of the surface. A patch is a guess, and a larger one could be far enough out to fail the stone's next scan. */
const LARGEST_HOLE = 0.001;
const MOST_PATCHED = 0.03;
/** A hole of this many edges is one lost face, whose patch is no guess. */
const EDGES_OF_A_FACE = 4;
const LONGEST_RIM = 2000;
/** As a share of the square root of the area: vertices this near were one before a file rounded them. */
const CRACK = 1e-5;
/** Times the area to the power 3/2. A sphere has 0.094, and a sheet listed from both sides 0. */
const LEAST_VOLUME = 1e-4;

export interface Mends {
  readonly flipped: number;
  readonly holes: number;
}

export function mendMesh(given: Mesh): { readonly mesh: Mesh; readonly mends: Mends } {
  const ordered = orderedMesh(given);
  const areaMm2 = meshArea(ordered);
  const isSolid = (mesh: Mesh) =>
    unpairedEdges(mesh) === 0 && Math.abs(meshVolume(mesh)) > LEAST_VOLUME * areaMm2 * Math.sqrt(areaMm2);
  if (isSolid(ordered)) return { mesh: woundOutward(ordered), mends: { flipped: 0, holes: 0 } };
  const { mesh, flipped } = woundAlike(oneSided(withoutCracks(ordered, CRACK * Math.sqrt(areaMm2))));
  const rims = rimsOf(mesh);
  const patches = patchesOver(mesh, rims);
  const closed = orderedMesh({ ...mesh, triangles: Uint32Array.from([...mesh.triangles, ...patches]) });
  if (!isSolid(closed)) {
    throw new InputError(
      "the mesh does not enclose a solid: its faces cross or branch, and cannot be wound one way. " +
        "Repair it in a mesh tool, or give the scanner's point cloud.",
    );
  }
  return { mesh: woundOutward(closed), mends: { flipped, holes: rims.length } };
}

function woundOutward(mesh: Mesh): Mesh {
  return meshVolume(mesh) > 0 ? mesh : orderedMesh({ ...mesh, triangles: mesh.triangles.toReversed() });
}

function withoutCracks({ vertices, triangles }: Mesh, gapMm: number): Mesh {
  const neighbours = new Neighbours(vertices, gapMm, () => true);
  const firsts = new Uint32Array(vertices.length / 3);
  for (let vertex = 0; vertex < firsts.length; vertex++) {
    const first = Math.min(vertex, ...neighbours.around(rowAt(vertices, vertex, 3), 64));
    firsts[vertex] = first < vertex ? firsts[first] : vertex;
  }
  return orderedMesh({ vertices, triangles: triangles.map((vertex) => firsts[vertex]) });
}

/** Of a triangle that is listed with both windings, keeps one. */
function oneSided({ vertices, triangles }: Mesh): Mesh {
  const seen = new Set<string>();
  const kept: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.subarray(at, at + 3);
    if (b < c) seen.add(`${a} ${b} ${c}`);
    if (b < c || !seen.has(`${a} ${c} ${b}`)) kept.push(a, b, c);
  }
  return { vertices, triangles: Uint32Array.from(kept) };
}

/** The edges that join each pair of vertices, either way. */
function edgesByEnds({ vertices, triangles }: Mesh): number[][] {
  const edges = new Map<number, number[]>();
  for (let edge = 0; edge < triangles.length; edge++) {
    const [from, to] = [triangles[edge], triangles[nextCorner(edge)]];
    const key = Math.min(from, to) * vertices.length + Math.max(from, to);
    if (!edges.get(key)?.push(edge)) edges.set(key, [edge]);
  }
  return [...edges.values()];
}

/** Spreads one winding over each sheet of triangles: the winding that most of the sheet has. */
function woundAlike(mesh: Mesh): { mesh: Mesh; flipped: number } {
  const across = new Int32Array(mesh.triangles.length).fill(-1);
  for (const [one, other] of edgesByEnds(mesh).filter((edges) => edges.length === 2)) {
    across[one] = other;
    across[other] = one;
  }
  const triangles = mesh.triangles.slice();
  const sides = new Int8Array(triangles.length / 3);
  let flipped = 0;
  for (let seed = 0; seed < sides.length; seed++) {
    if (sides[seed] !== 0) continue;
    sides[seed] = 1;
    const sheet = [seed];
    for (const triangle of sheet) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const next = Math.floor(across[edge] / 3);
        if (next < 0 || sides[next] !== 0) continue;
        sides[next] = mesh.triangles[edge] === mesh.triangles[across[edge]] ? -sides[triangle] : sides[triangle];
        sheet.push(next);
      }
    }
    const fewer = sheet.reduce((balance, triangle) => balance + sides[triangle], 0) < 0 ? 1 : -1;
    for (const triangle of sheet.filter((member) => sides[member] === fewer)) {
      triangles.subarray(3 * triangle, 3 * triangle + 3).reverse();
      flipped++;
    }
  }
  return { mesh: { ...mesh, triangles }, flipped };
}

/** The loops of edges that the mesh lacks. As many of them leave a vertex as reach it, so every walk closes. */
function rimsOf(mesh: Mesh): number[][] {
  const { triangles } = mesh;
  const onward = new Map<number, number[]>();
  for (const edges of edgesByEnds(mesh)) {
    const ends = [triangles[edges[0]], triangles[nextCorner(edges[0])]];
    const surplus = edges.reduce((total, edge) => total + (triangles[edge] === ends[0] ? 1 : -1), 0);
    const [from, to] = surplus > 0 ? ends.reverse() : ends;
    for (let left = Math.abs(surplus); left > 0; left--) if (!onward.get(from)?.push(to)) onward.set(from, [to]);
  }
  const rims: number[][] = [];
  for (const start of onward.keys()) {
    const path = [start];
    const places = new Map([[start, 0]]);
    for (let to = onward.get(start)?.pop(); to !== undefined; to = onward.get(to)?.pop()) {
      const place = places.get(to);
      if (place !== undefined) {
        rims.push(path.splice(place));
        for (const vertex of rims[rims.length - 1]) places.delete(vertex);
      }
      places.set(to, path.push(to) - 1);
    }
  }
  return rims;
}

function patchesOver(mesh: Mesh, rims: readonly number[][]): number[] {
  const { vertices } = mesh;
  const areaMm2 = meshArea(mesh);
  const refusal = (fault: string) =>
    new InputError(
      `the mesh is open: ${fault}. A hollow stone's reference needs its whole surface, and only small holes are ` +
        "mended. Check that the file is whole, or scan the stone again in a second position and join the two.",
    );
  let patched = 0;
  const patches = rims.flatMap((rim) => {
    const hole = () => {
      const middle = mean(rim.map((vertex) => rowAt(vertices, vertex, 3))).map((mm) => Number(mm.toFixed(2)) + 0);
      return `it has a hole of ${counted(rim.length, "edge")} about (${middle.join(", ")}) mm`;
    };
    if (rim.length > LONGEST_RIM) throw refusal(hole());
    const patch = zipped(vertices, rim);
    const share = meshArea({ vertices, triangles: Uint32Array.from(patch) }) / areaMm2;
    if (share > (rim.length > EDGES_OF_A_FACE ? LARGEST_HOLE : MOST_PATCHED)) {
      throw refusal(`${hole()}, which is ${percent(share)} of its surface`);
    }
    patched += share;
    return patch;
  });
  if (patched > MOST_PATCHED)
    throw refusal(`its ${counted(rims.length, "hole")} are ${percent(patched)} of its surface`);
  return patches;
}

/** Cuts off the corner with the shortest chord until none is left, which closes a crack along its length. */
function zipped(vertices: Float64Array, rim: readonly number[]): number[] {
  const left = [...rim];
  const beside = (at: number, step: number) => left[(at + step + left.length) % left.length];
  const chordAt = (at: number) => norm(subtract(rowAt(vertices, beside(at, -1), 3), rowAt(vertices, beside(at, 1), 3)));
  const chords = left.map((_, at) => chordAt(at));
  const triangles: number[] = [];
  while (left.length >= 3) {
    const at = chords.indexOf(Math.min(...chords));
    triangles.push(beside(at, -1), left[at], beside(at, 1));
    left.splice(at, 1);
    chords.splice(at, 1);
    for (const next of [at + left.length - 1, at]) chords[next % left.length] = chordAt(next % left.length);
  }
  return triangles;
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}
