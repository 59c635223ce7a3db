/** From a promising layout to a largest one: descents on the true surface, each taught by what the last one missed. */
import { pointSetOf } from "../../geometry/points.js";
import type { Pose } from "../../geometry/types.js";
import { scale as times, type Vector } from "../../geometry/vector.js";
import { type Body, intoChild, intoParent, type Placed, pointsIn } from "../body.js";
import { type Fit, fitOf } from "../check/fit.js";
import { intrusionsOf } from "../check/intrusions.js";
import { type Feelers, inflate, type Layout, poseOfSeat } from "./inflate.js";
import type { Walls } from "./walls.js";

const PRESSURES = [0.01, 0.004, 0.002, 0.001];
const EVALUATIONS = 70;
/** Points that come this near to touching, as a share of the child's size, may touch after the next descent. */
const BAND = 0.004;
const NEARLY = 0.99;
const MOST_LESSONS = 24;
const MOST_HOLLOW_LESSONS = 60;

export interface Arrangement {
  readonly children: readonly Placed[];
  readonly fit: Fit;
}

export function polish(parent: Body, walls: Walls, start: readonly Feelers[], from: Layout): Arrangement {
  let [feelers, layout] = [start, from];
  const descend = (pressure: number) => {
    const { seats, scale } = layout;
    feelers = feelers.map((known, child) => taught(parent, walls, known, poseOfSeat(seats[child]), scale));
    layout = inflate(walls, feelers, layout, { pressure, evaluations: EVALUATIONS, isExact: true });
  };
  PRESSURES.forEach(descend);
  // A hollow child need not lie inside a larger copy of itself, so it settles once more at its own size.
  if (layout.scale > NEARLY && feelers.some(({ body }) => body.isHollow)) {
    layout = { ...layout, scale: 1 };
    descend(0);
  }
  const children = feelers.map(({ body }, child) => ({ body, pose: poseOfSeat(layout.seats[child]) }));
  return { children, fit: fitOf(parent, children) };
}

function taught(parent: Body, walls: Walls, known: Feelers, pose: Pose, scale: number): Feelers {
  const { body } = known;
  if (body.isHollow) {
    const placed = pointsIn(intoParent(pose, body.mesh.vertices, scale));
    const lessons = pointsIn(body.mesh.vertices)
      .map((corner, at) => ({ corner, height: walls.exactly(placed[at][0], placed[at][1], placed[at][2]) }))
      .filter(({ height }, at) => height > 0 && parent.heightOf(placed[at]) > 0)
      .sort((a, b) => b.height - a.height)
      .slice(0, MOST_HOLLOW_LESSONS);
    return {
      body,
      probes: joined(
        known.probes,
        lessons.map(({ corner }) => corner),
      ),
    };
  }
  if (!parent.isHollow) return known;
  const around = { ...parent.mesh, vertices: intoChild(pose, parent.mesh.vertices) };
  const found = intrusionsOf(body.hull, around, scale * (1 + BAND), 10 * BAND * scale).filter(
    ({ distance }) => distance > 0,
  );
  walls.work += 2 * parent.mesh.triangles.length;
  // Triangles that share a corner give the same point.
  const lessons = found
    .filter(({ distance }, at) => at === 0 || distance - found[at - 1].distance > 1e-5)
    .slice(0, MOST_LESSONS);
  // Where two edges cross, the point slides along both. So it is kept twice: on the child, and on the parent.
  const spikes = lessons.map(({ point }) => intoParent(pose, Float64Array.from(point)));
  const probes = lessons.map(({ point, distance }) => times(point, 1 / distance));
  return { body, probes: joined(known.probes, probes), spikes: joined(known.spikes ?? new Float64Array(), spikes) };
}

function joined(points: Float64Array, more: readonly Vector[]): Float64Array {
  return more.length === 0 ? points : pointSetOf([...pointsIn(points), ...more]).coordinates;
}
