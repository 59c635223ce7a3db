import { annulusAt } from "../../../oracle/geometry/gauge.js";
import { identityPose } from "../../../oracle/geometry/pose.js";
import { largestMagnitude } from "../../../oracle/geometry/vector.js";
import { Kernel } from "../../../oracle/kernel/kernel.js";
import { freeParts } from "../../../oracle/matcher/search/cell.js";
import { Knowledge } from "../../../oracle/matcher/search/knowledge.js";
import { frameProblem, writeMap } from "../../../oracle/matcher/search/problem.js";

/** Runs `work` inside the search's frame, with a way to measure any pose there in plain JavaScript. */
export function inSearchFrame(polytope, points, turns, work) {
  const { dimension } = polytope;
  const rows = polytope.rows.map((value) => value * largestMagnitude(polytope.vertices));
  const { rotation, translation } = identityPose(dimension);
  return Kernel.with(dimension, rows, (kernel) => {
    const frame = { axes: rotation, rotation, origin: Array.from(translation) };
    const { problem } = frameProblem(kernel, rows, points, frame, turns);
    const measure = (pose) => annulusAt({ ...polytope, rows }, problem.scan, plainPose(pose));
    return work({ problem, knowledge: new Knowledge(problem), measure });
  });
}

export function plainPose(pose) {
  const dimension = pose.centre.length;
  const map = new Float64Array(dimension * dimension + dimension);
  writeMap(pose, map);
  return { rotation: map.subarray(0, dimension * dimension), translation: map.subarray(dimension * dimension) };
}

/** Unknowns inside a cell. Many lie on its faces and corners, where the bounds are tightest. */
export function drawInside(random, { low, high }) {
  const onCorner = random.uniform() < 0.3;
  return low.slice(0, 6).map((value, k) => {
    if (onCorner || random.uniform() < 0.2) return random.uniform() < 0.5 ? value : high[k];
    return random.uniform(value, high[k]);
  });
}

export function poseOfUnknowns({ turns, dimension }, chart, unknowns) {
  const quaternion = [0, 0, 0, 0].with(chart, 1);
  for (const [k, part] of freeParts(turns, chart).entries()) quaternion[part] = unknowns[k];
  return { quaternion, centre: unknowns.slice(turns, turns + dimension) };
}

export function holds({ low, high }, unknowns) {
  return unknowns.every((value, k) => value >= low[k] && value <= high[k]);
}
