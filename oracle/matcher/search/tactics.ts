// What is worth doing in a cell depends on its chord: how far its rotations can move a unit vector. Any choice is sound.

export interface Tactics {
  /** Above these, the ceiling of a point's distance and the limits on the turns are too weak to pay. */
  readonly ceilingChord: number;
  readonly turnsChord: number;
  /** Below this, the rotations' curvature is not what keeps a cell, and its centres are divided too. */
  readonly curvedChord: number;
  /** What a shift of the centre counts for beside a turn, when a cell is cut. */
  readonly centreRate: number;
}

/** The program is exact in the centre but for slack, and outer rows pin the centre down. A verdict keeps to these. */
export const FOR_THIN: Tactics = { ceilingChord: 0.1, turnsChord: 0.2, curvedChord: 0, centreRate: 0.4 };

/** Outer rows leave the centre room in proportion to the width, so it must be divided. */
export const FOR_WIDE: Tactics = { ceilingChord: 0.3, turnsChord: 0, curvedChord: 0.04, centreRate: 1.2 };
