/** What a shadow scanner's views say of a stone: planes that touch it, and the level at which it stood. */
import { InputError } from "../../errors.js";
import { cross, dot, mean, norm, scale, subtract, unit } from "../../geometry/vector.js";

export interface Side {
  readonly start: number[];
  readonly end: number[];
  /** The others mark dust, caverns and cut-off tips, and may lie far inside the stone. */
  readonly isTrusted: boolean;
}

export interface View {
  readonly direction: number[];
  readonly sides: readonly Side[];
}

/** The stone lies in `normal·x <= offset`. */
export interface Plane {
  readonly normal: number[];
  readonly offset: number;
}

/** The plane of a side, which was seen only where `from <= along·x <= to`. */
export interface Tangent extends Plane {
  readonly along: number[];
  readonly from: number;
  readonly to: number;
}

/** A side that cuts more off its own outline is no tangent. Real ones cut 1 µm at most. */
const DEEPEST_CUT_MM = 0.005;
const WIDEST_GAP = { degrees: 5, cosine: 0.99619 };
/** The chains stop short of the stage, on which the table lies. docs/files.md has the measurements. */
const ENDS_ABOVE_TABLE_MM = 0.035;
/** Half of the chains' ends lie this near to one level, where they end at a stage. */
const LEVEL_MM = 0.015;

export function tangentsOf({ direction, sides }: View): Tangent[] {
  const trusted = sides.filter(
    ({ isTrusted, start, end }) => isTrusted && norm(cross(direction, subtract(end, start))),
  );
  if (trusted.length === 0) return [];
  const corners = trusted.flatMap(({ start, end }) => [start, end]);
  const middle = mean(sides.flatMap(({ start, end }) => [start, end]));
  return trusted
    .map(({ start, end }) => {
      const across = unit(cross(direction, subtract(end, start)));
      const normal = dot(across, subtract(start, middle)) < 0 ? scale(across, -1) : across;
      const along = cross(across, direction);
      return { normal, offset: dot(normal, start), along, from: dot(along, start), to: dot(along, end) };
    })
    .filter(({ normal, offset }) => corners.every((corner) => dot(normal, corner) <= offset + DEEPEST_CUT_MM));
}

/** The axis that the stone turned about. Refuses views with a gap, over which the solid would stand far off the stone. */
export function spindleOf(directions: readonly number[][]): number[] {
  if (directions.length === 0) {
    throw new InputError("the scanner trusted no side of its outlines. Clean the stone, and scan it again.");
  }
  const [first] = directions;
  const widest = directions.map((other) => cross(first, other)).reduce((a, b) => (norm(b) > norm(a) ? b : a));
  const across = cross(widest, first);
  // A view and its opposite cast one shadow.
  const halfTurn = directions.map((direction) => scale(direction, dot(direction, across) < 0 ? -1 : 1));
  const inTurn = [...halfTurn.sort((a, b) => dot(b, first) - dot(a, first)), scale(first, -1)];
  if (inTurn.some((direction, at) => at > 0 && dot(direction, inTurn[at - 1]) < WIDEST_GAP.cosine)) {
    throw new InputError(
      `its usable views leave a gap of more than ${WIDEST_GAP.degrees}°, where the shadows do not fix the stone's shape. ` +
        "Scan it again with 200 views or more over half a turn.",
    );
  }
  return unit(widest);
}

/** The table, which no outline shows, if the chains end at one level. */
export function tableOf(views: readonly View[], spindle: number[], middle: number[]): Plane | undefined {
  const ends = views
    .filter(({ sides }) => sides.length > 0)
    .map(({ sides }) => [sides[0].start, sides[sides.length - 1].end])
    .filter(([first, last]) => norm(subtract(first, last)) > LEVEL_MM)
    .flatMap((pair) => pair.map((end) => dot(spindle, end)));
  if (ends.length < views.length) return undefined;
  const level = median(ends);
  if (median(ends.map((end) => Math.abs(end - level))) > LEVEL_MM) return undefined;
  const down = level < dot(spindle, middle) ? -1 : 1;
  return { normal: scale(spindle, down), offset: down * level + ENDS_ABOVE_TABLE_MM };
}

function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
