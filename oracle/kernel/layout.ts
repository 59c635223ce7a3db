// Where things stand in the records that the host and the kernel share, counted in doubles.
// Both compilers read this file, so it holds whole numbers and nothing else.

// A linear program. Its first rows are the box: z_k <= high, and then −z_k <= −low.
export const UNKNOWNS = 8;
export const OBJECTIVE = 0;
export const SOLUTION = 8;
export const MULTIPLIERS = 16;
/** Nine 32-bit row numbers. */
export const BASIS = 26;
/** Edge k is the move of z that loosens basis row k by one and keeps the others tight. */
export const EDGES = 32;
export const ROWS = 96;
/** Eight coefficients, the limit, and one spare place that keeps rows aligned. */
export const ROW_LENGTH = 10;
export const BOX_ROWS = 16;

// In a cell's program the turns come first, then the centre's shift, and these two last.
export const INNER = 6;
export const WIDTH = 7;

// A sweep: a cell of poses, and how its poses move a point.
/** Every vector of a sweep takes this many places, and so does each row of its matrices. */
export const STRIDE = 6;
/** The cell, which the host writes: how many turns it has, and its sides. */
export const TURNS = 0;
export const LOW = 1;
export const HIGH = 7;
/** Half of the cell's side along each unknown. */
export const HALVES = 13;
/** How far each unknown of the linear program can be from zero. */
export const RANGES = 19;
/** The pose at the middle of the cell. */
export const QUATERNION = 25;
export const ROTATION = 29;
export const CENTRE = 65;
/** The axis of each turn, and that axis times twice the turn's range. */
export const AXES = 71;
export const SPINS = 89;
/** How the cell's half side along each axis of the centre moves a point. */
export const SHIFTS = 107;
/** No rotation of the cell moves a unit vector further than this from where the middle one puts it. */
export const CHORD = 143;
/** No centre of the cell is further than this from the middle one. */
export const REACH = 144;
/** The least N and the least κ in the cell (see assembly/sweep.ts). */
export const LEAST_NORM = 145;
export const LEAST_STRETCH = 146;
/** What the last proof gave up for the curvature of the rotations. */
export const CURVATURE_LOSS = 147;
/** What it must give up, for each unit of reach, because the rotation also turns the centre's shift. */
export const DRIFT = 148;
export const SWEEP_LENGTH = 149;

/** A row's note: its facet's row, negated for an inner row, and its point at the middle of the cell. */
export const NOTE_LENGTH = 6;

// A least-squares fit: a rotation, a translation, the scale, and the mean distance from the surface.
export const TRANSLATION = 9;
export const SCALE = 12;
export const MISFIT = 13;

// A facet's plane: its normal and height, then its middle and its two axes.
export const HEIGHT = 3;
export const MIDDLE = 4;
export const ALONG = 7;
export const ACROSS = 10;
export const PLANE_LENGTH = 13;

// The sums over a group of points on one plane: u and v along its axes, and d off it.
export const COUNT = 0;
/** Of u, v and d, and then of uu, uv, vv, ud, vd and dd. */
export const FIRST_SUM = 1;
export const LOWEST = 10;
export const HIGHEST = 11;
export const SUMS_LENGTH = 12;

// A distortion: the stretch as a matrix, then the warp's 18 terms, and one over the square of the stone's radius.
export const WARP = 9;
export const CURVATURE = 27;
