/** The search that one would write first: random poses, each climbed by random steps, against samples of the surface. */
import { type Body, furthestAlong, intoChild, intoParent } from "../../../oracle/containment/body.js";
import { fitOf } from "../../../oracle/containment/check/fit.js";
import { poseOfSeat, type Seat } from "../../../oracle/containment/search/inflate.js";
import { sampleSurface } from "../../../oracle/geometry/mesh.js";
import { type Random, seededRandom } from "../../../oracle/geometry/random.js";
import { unit } from "../../../oracle/geometry/vector.js";

const COARSE = { samples: 2000, steps: 300, stride: 0.2 };
const FINE = { samples: 20_000, steps: 300, stride: 0.02 };
const FINALISTS = 3;

/** The scale of its best layout, by the exact check. The starts get all of `seconds`, and the polish comes on top. */
export function multiStart(parent: Body, children: readonly Body[], seconds: number): number {
  const random = seededRandom(1);
  const [coarse, fine] = [COARSE, FINE].map((stage) => climber(parent, children, random, stage));
  const seat = (): Seat => {
    const centre = [0, 1, 2].map(() => random.uniform(-0.6, 0.6) * parent.radius);
    return parent.tree.encloses(centre) ? { centre, quaternion: unit([0, 1, 2, 3].map(random.normal)) } : seat();
  };
  const found = [];
  for (const before = process.cpuUsage(); process.cpuUsage(before).user < 1e6 * seconds; )
    found.push(coarse(children.map(seat)));
  const placed = (seats: readonly Seat[]) => children.map((body, child) => ({ body, pose: poseOfSeat(seats[child]) }));
  const finalists = found.sort((a, b) => b.scale - a.scale).slice(0, FINALISTS);
  return Math.max(...finalists.map(({ seats }) => fitOf(parent, placed(fine(seats).seats)).scale));
}

/** A step grows after a success and shrinks after a failure, so that about one in five succeeds. */
function climber(parent: Body, children: readonly Body[], random: Random, stage: typeof COARSE) {
  const walls = sampleSurface(parent.mesh, stage.samples).coordinates;
  const skins = children
    .map(({ mesh }) => [...mesh.vertices, ...sampleSurface(mesh, stage.samples / 20).coordinates])
    .map((skin) => Float64Array.from(skin));
  const scaleOf = (seats: readonly Seat[], about: number) => {
    const poses = seats.map(poseOfSeat);
    const rooms = children.map(({ hull }, child) => {
      const others = skins.flatMap((skin, other) => (other === child ? [] : [intoParent(poses[other], skin, about)]));
      const [room, ...gaps] = [walls, ...others].map((points) =>
        leastDistance(hull.rows, intoChild(poses[child], points)),
      );
      // The other child was taken at the scale reached so far, and both would grow.
      return Math.min(room, ...gaps.map((gap) => (gap + about) / 2));
    });
    return Math.min(...rooms);
  };
  return (start: readonly Seat[]) => {
    let best = { seats: start, scale: scaleOf(start, scaleOf(start, 0)) };
    for (let step = 0, stride = stage.stride; step < stage.steps * children.length; step++) {
      const seats = best.seats.map(({ centre, quaternion }) => ({
        centre: centre.map((mm) => mm + stride * parent.size * random.normal()),
        quaternion: unit(quaternion.map((part) => part + (stride * random.normal()) / 2)),
      }));
      const scale = scaleOf(seats, best.scale);
      const isBetter = scale > best.scale && seats.every(({ centre }) => parent.tree.encloses(centre));
      if (isBetter) best = { seats, scale };
      stride *= isBetter ? 1.2 : 0.96;
    }
    return best;
  };
}

function leastDistance(rows: Float64Array, points: Float64Array): number {
  let least = Infinity;
  for (let at = 0, row = 0; at < points.length; at += 3) {
    const [x, y, z] = [points[at], points[at + 1], points[at + 2]];
    if (rows[row] * x + rows[row + 1] * y + rows[row + 2] * z >= least) continue;
    row = furthestAlong(rows, x, y, z);
    least = Math.min(least, rows[row] * x + rows[row + 1] * y + rows[row + 2] * z);
  }
  return least;
}
