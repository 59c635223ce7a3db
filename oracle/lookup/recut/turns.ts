// Polishing a facet down keeps its normal, and an untouched facet keeps it exactly. So the turn that lays a recut stone
// in the stone that it came from is found from the normals alone.
import { addScaled, dot, norm, subtract, tangentsOf, type Vector } from "../../geometry/vector.js";
import { directionCell, directionCount } from "../../verdict/measure/directions.js";
import { angleBetween, DEGREE, frameOf } from "../directions.js";
import type { Face } from "../specimen/faces.js";

/** Normals this close, under a turn taken from two of them, are one facet's. */
const PAIRED = Math.cos(0.7 * DEGREE);
const ANGLE_STEP = 0.25 * DEGREE;
const SEED_FACES = 48;
const PARTNERS = 2;
const LEAST_SEED_SINE = 0.35;
/** An untouched facet can only shrink. This allows for how roughly its area is measured. */
const MOST_GROWTH = 1.4;
export const FEWEST_PAIRS = 6;
const MOST_TURNS = 32;
const GRID_SIDE = 96;

/** A facet of the registered stone. */
export interface OldFacet {
  readonly index: number;
  readonly normal: Vector;
  readonly heightMm: number;
  readonly areaMm2: number;
}

export interface Turn {
  /** From the registered stone's frame to the specimen's, row by row. */
  readonly rotation: readonly number[];
  /** For each old facet, the face with its normal, or -1. */
  readonly faces: Int16Array;
  readonly count: number;
}

interface Seed {
  readonly first: number;
  readonly second: number;
  readonly frame: readonly number[];
}

/** Holds what depends on the specimen alone, so that one serves a whole search. */
export class TurnFinder {
  /** Pairs of neighbouring faces, which are likely to be untouched together, by the angle between them. */
  private readonly seeds: Seed[][] = Array.from({ length: Math.ceil(Math.PI / ANGLE_STEP) + 2 }, () => []);
  private readonly grid = new Int16Array(directionCount(GRID_SIDE)).fill(-1);
  private readonly normals: Float64Array;

  constructor(private readonly faces: readonly Face[]) {
    this.normals = Float64Array.from(faces.flatMap(({ normal }) => Array.from(normal)));
    this.fillGrid();
    const taken = new Set<number>();
    for (const [first, face] of faces.slice(0, SEED_FACES).entries()) {
      const partners = [...faces.keys()]
        .filter((other) => Math.sin(angleBetween(face.normal, faces[other].normal)) > LEAST_SEED_SINE)
        .filter((other) => !taken.has(other * faces.length + first))
        .sort((a, b) => norm(subtract(faces[a].middle, face.middle)) - norm(subtract(faces[b].middle, face.middle)));
      for (const second of partners.slice(0, PARTNERS)) {
        taken.add(first * faces.length + second);
        const seed = { first, second, frame: frameOf(face.normal, faces[second].normal) };
        const step = Math.floor(angleBetween(face.normal, faces[second].normal) / ANGLE_STEP - 0.5);
        for (const near of [step, step + 1]) this.seeds[near].push(seed);
      }
    }
  }

  /** The turns that pair the most normals. A symmetric cut has one for each of its symmetries. */
  turnsFrom(old: readonly OldFacet[]): Turn[] {
    const normals = Float64Array.from(old.flatMap(({ normal }) => Array.from(normal)));
    const turns: Turn[] = [];
    // Nearly every try fails, so all of them share one list.
    const tried = new Int16Array(old.length);
    for (let first = 0; first < old.length; first++) {
      for (let second = 0; second < old.length; second++) {
        for (const seed of this.seeds[Math.floor(angleBetween(old[first].normal, old[second].normal) / ANGLE_STEP)]) {
          if (this.faces[seed.first].areaMm2 > MOST_GROWTH * old[first].areaMm2) continue;
          if (this.faces[seed.second].areaMm2 > MOST_GROWTH * old[second].areaMm2) continue;
          if (turns.some(({ faces }) => faces[first] === seed.first && faces[second] === seed.second)) continue;
          const rotation = turnBetween(frameOf(old[first].normal, old[second].normal), seed.frame);
          const turn = this.paired(rotation, normals, tried);
          if (turn.count >= FEWEST_PAIRS) turns.push(this.paired(this.polished(turn, old), normals, tried.slice()));
        }
      }
    }
    return turns.sort((a, b) => b.count - a.count).slice(0, MOST_TURNS);
  }

  private paired(rotation: readonly number[], old: Float64Array, faces: Int16Array): Turn {
    const { grid, normals } = this;
    faces.fill(-1);
    let count = 0;
    for (let at = 0; at < old.length; at += 3) {
      const x = rotation[0] * old[at] + rotation[1] * old[at + 1] + rotation[2] * old[at + 2];
      const y = rotation[3] * old[at] + rotation[4] * old[at + 1] + rotation[5] * old[at + 2];
      const z = rotation[6] * old[at] + rotation[7] * old[at + 1] + rotation[8] * old[at + 2];
      const face = grid[directionCell(x, y, z, GRID_SIDE)];
      if (face < 0 || x * normals[3 * face] + y * normals[3 * face + 1] + z * normals[3 * face + 2] < PAIRED) continue;
      faces[at / 3] = face;
      count++;
    }
    return { rotation, faces, count };
  }

  /** The turn that takes one weighted sum of the paired normals, and another across it, to their images. */
  private polished({ faces }: Turn, old: readonly OldFacet[]): number[] {
    const pairs = old.flatMap((facet, at) => (faces[at] < 0 ? [] : [{ facet, face: this.faces[faces[at]] }]));
    const [first] = pairs;
    const across = pairs.reduce((best, pair) =>
      Math.abs(dot(pair.facet.normal, first.facet.normal)) < Math.abs(dot(best.facet.normal, first.facet.normal))
        ? pair
        : best,
    );
    const frameFrom = (side: "facet" | "face") => {
      const [along, beside] = [first, across].map((lead) => {
        const total = pairs.reduce(
          (sum, pair) => addScaled(sum, dot(pair.facet.normal, lead.facet.normal), pair[side].normal),
          [0, 0, 0],
        );
        return total.map((part) => part / norm(total));
      });
      return frameOf(along, beside);
    };
    return turnBetween(frameFrom("facet"), frameFrom("face"));
  }

  /** Each cell near a normal names its face. The nearest are written last. */
  private fillGrid(): void {
    const tangents = this.faces.map(({ normal }) => tangentsOf(normal));
    for (const degrees of [0.9, 0.6, 0.3, 0]) {
      for (const [face, [u, v]] of tangents.entries()) {
        for (let step = 0; step < 12; step++) {
          const [along, across] = [Math.cos, Math.sin].map((part) => degrees * DEGREE * part((step * Math.PI) / 6));
          const [x, y, z] = addScaled(addScaled(this.faces[face].normal, along, u), across, v);
          this.grid[directionCell(x, y, z, GRID_SIDE)] = face;
        }
      }
    }
  }
}

/** The rotation that takes each row of one frame to that of another. */
function turnBetween(from: readonly number[], to: readonly number[]): number[] {
  const rotation: number[] = [];
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) {
      rotation.push(to[row] * from[column] + to[3 + row] * from[3 + column] + to[6 + row] * from[6 + column]);
    }
  }
  return rotation;
}
