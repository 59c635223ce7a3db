// On a nearly round stone with many small faces, moments single out no axis, and least squares finds the true turn
// only from a few degrees off. So such a stone's terrain is compared with the scan's under some 50,000 turns.
import { applied } from "../../geometry/matrix.js";
import { rotationOfQuaternion } from "../../geometry/pose.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { addScaled, axisVector, dot, subtract, unit, type Vector } from "../../geometry/vector.js";
import { cover } from "../../matcher/align/starts.js";
import { spreadSample } from "../../matcher/spread.js";
import { directionCell, directionsOfCells } from "../measure/directions.js";
import { square } from "../measure/statistics.js";
import { smoothed, type Terrain, terrainOf } from "./terrain.js";

/** A body whose heights spread by more of its radius, such as a cube or any usual cut, is found from the usual starts. */
const ROUNDEST_SPREAD = 0.095;
const POINTS = { glance: 300, terrain: 8000 };
/** Cells along a cube's side: for the stone's map, and for the scan's landmarks. */
const SIDE = { map: 24, landmarks: 8 };
const COVER_STEPS = 24;
/** The highest and deepest landmarks sieve all the turns, and what they leave is held to every landmark. */
const SIEVE = { landmarks: 24, keep: 2000 };
/** Unit quaternions within about 13° have a dot product above this. */
const SAME_BASIN = 0.9935;
/** Moves of a quaternion, from half of the cover's step down. */
const STEPS = [1, 0.5, 0.25].map((share) => share / COVER_STEPS);

/** The scan's directions and its heights there, four numbers to a landmark. */
type Landmarks = Float64Array;

export function isBall(stone: PointSet): boolean {
  return terrainOf(spreadSample(stone, POINTS.glance)).spread < ROUNDEST_SPREAD;
}

/** The poses at which a scan is most like a ball, best first. The ball is given as points spread over it. */
export function ballPoses(stone: PointSet, scan: PointSet, most: number): Pose[] {
  const [own, scanned] = [stone, scan].map((points) => terrainOf(spreadSample(points, POINTS.terrain)));
  const heightAt = smoothed(own);
  const map = Float64Array.from(directionsOfCells(SIDE.map), (direction) => heightAt(direction) ?? 0);
  const landmarks = landmarksOf(scanned);
  const sieved = bestOf([...cover(COVER_STEPS)], landmarks.subarray(0, 4 * SIEVE.landmarks), map);
  const turns: Vector[] = [];
  for (const turn of bestOf(sieved, landmarks, map).map(unit)) {
    if (turns.length < most && turns.every((kept) => Math.abs(dot(kept, turn)) < SAME_BASIN)) turns.push(turn);
  }
  return turns.map((turn) => {
    const rotation = rotationOfQuaternion(improved(turn, landmarks, map));
    return { rotation, translation: Float64Array.from(subtract(own.centre, applied(rotation, scanned.centre, 3))) };
  });
}

function landmarksOf(terrain: Terrain): Landmarks {
  const heightAt = smoothed(terrain);
  const seen = directionsOfCells(SIDE.landmarks).flatMap((direction) => {
    const height = heightAt(direction);
    return height === undefined ? [] : [[...direction, height]];
  });
  return new Float64Array(seen.sort((a, b) => Math.abs(b[3]) - Math.abs(a[3])).flat());
}

function bestOf(turns: readonly Vector[], landmarks: Landmarks, map: Float64Array): Vector[] {
  const misfits = Float64Array.from(turns, (turn) => misfitOf(turn, landmarks, map));
  const limit = misfits.toSorted()[SIEVE.keep] ?? Infinity;
  return [...turns.keys()]
    .filter((at) => misfits[at] < limit)
    .sort((a, b) => misfits[a] - misfits[b])
    .map((at) => turns[at]);
}

/** The turn is a quaternion of any length, which scales a direction and leaves its cell alone. */
function misfitOf(turn: Vector, landmarks: Landmarks, map: Float64Array): number {
  const w = turn[0];
  const a = turn[1];
  const b = turn[2];
  const c = turn[3];
  const kept = w * w - a * a - b * b - c * c;
  let squares = 0;
  for (let at = 0; at < landmarks.length; at += 4) {
    const x = landmarks[at];
    const y = landmarks[at + 1];
    const z = landmarks[at + 2];
    const along = a * x + b * y + c * z;
    const cell = directionCell(
      kept * x + 2 * (along * a + w * (b * z - c * y)),
      kept * y + 2 * (along * b + w * (c * x - a * z)),
      kept * z + 2 * (along * c + w * (a * y - b * x)),
      SIDE.map,
    );
    squares += square(map[cell] - landmarks[at + 3]);
  }
  return squares;
}

function improved(start: Vector, landmarks: Landmarks, map: Float64Array): Vector {
  let best = { turn: start, misfit: misfitOf(start, landmarks, map) };
  for (const step of STEPS) {
    for (let move = 0; move < 8; move++) {
      const turn = addScaled(best.turn, move % 2 === 0 ? step : -step, axisVector(4, move >> 1));
      const misfit = misfitOf(turn, landmarks, map);
      if (misfit < best.misfit) best = { turn, misfit };
    }
  }
  return best.turn;
}
