/** Tells coordinates from the other numbers of a list without a header: row and column, normal, colour, intensity. */
import type { Row } from "./sample.js";

/** The three columns that look like a stone's coordinates. */
interface Guess {
  readonly axes: number[];
  /** Whether the columns before them might be coordinates too. */
  readonly isDoubtful: boolean;
}

interface Column {
  readonly low: number;
  readonly high: number;
  readonly isWhole: boolean;
  readonly rises: boolean;
}

/** With fewer, the spread of a column says little. */
const FEWEST_ROWS = 20;
/** Of a stone's longest extent to its shortest. */
const MOST_ELONGATION = 8;
/** Of the rows at either end of a column's range, which may be strays. */
const TRIMMED = 0.02;
/** Normals are written to as few as two decimals. */
const UNIT_LENGTH = 0.03;

/** `rows` are from all over the file, in its order. Undefined where nothing speaks against the first three columns. */
export function coordinatesAmong(rows: readonly Row[], numeric: readonly number[]): Guess | undefined {
  const kept = withoutNormals(rows, numeric);
  const columns = kept.map((at) => columnOf(rows, at));
  const triples = columns.slice(2).map((_, first) => columns.slice(first, first + 3));
  const first = rows.length < FEWEST_ROWS ? -1 : likeliest(triples);
  const axes = kept.slice(Math.max(0, first), Math.max(0, first) + 3);
  if (first <= 0) return axes.every((at, axis) => at === numeric[axis]) ? undefined : { axes, isDoubtful: false };
  const areCounts = columns.slice(0, first).every(({ isWhole }) => isWhole);
  // Coordinates may be whole numbers too: all three in micrometres, or the first where the stone was cut in slices.
  const rivals = first === 1 ? [triples[0]] : triples.slice(0, first).filter(areWhole);
  return { axes, isDoubtful: !areCounts || areWhole(triples[first]) || rivals.some(couldBeStone) };
}

/** The first triple of fractions that could be a stone, or else of whole numbers. -1 if there is none. */
function likeliest(triples: readonly Column[][]): number {
  const hasLonger = triples.flat().some(({ isWhole, low, high }) => !isWhole && high - low > 2);
  const isPlain = (triple: Column[]) => couldBeStone(triple) && !(hasLonger && isShade(triple[0]));
  const measured = triples.findIndex((triple) => isPlain(triple) && triple.every(({ isWhole }) => !isWhole));
  const coloursFollow = measured > 0 && triples[measured].every(isShade) && isPlain(triples[0]);
  if (measured >= 0 && !coloursFollow) return measured;
  return areWhole(triples[0]) ? triples.findIndex((triple) => areWhole(triple) && isPlain(triple)) : -1;
}

function couldBeStone(triple: readonly Column[]): boolean {
  const extents = triple.map(({ low, high }) => high - low);
  const isColour = areWhole(triple) && triple.every(({ low, high }) => low >= 0 && high <= 255);
  const countsUp = triple.some(({ isWhole, rises }) => isWhole && rises);
  return !isColour && !countsUp && Math.max(...extents) < MOST_ELONGATION * Math.min(...extents);
}

function areWhole(triple: readonly Column[]): boolean {
  return triple.every(({ isWhole }) => isWhole);
}

/** A colour, an intensity or a place in a texture, from 0 to 1. */
function isShade({ low, high }: Column): boolean {
  return low >= 0 && high <= 1 && high > 0.3;
}

function columnOf(rows: readonly Row[], at: number): Column {
  const values = rows.map((row) => row.values[at] ?? Number.NaN).filter(Number.isFinite);
  const sorted = values.toSorted((a, b) => a - b);
  const trimmed = Math.floor(TRIMMED * sorted.length);
  return {
    low: sorted[trimmed],
    high: sorted[sorted.length - 1 - trimmed],
    isWhole: values.every(Number.isInteger),
    rises: values[0] >= 0 && values.every((value, row) => row === 0 || value > values[row - 1]),
  };
}

/** Leaves at least three columns. The last triple goes first, since points on a ball are unit vectors too. */
function withoutNormals(rows: readonly Row[], numeric: readonly number[]): number[] {
  const kept = [...numeric];
  for (let first = kept.length - 3; first >= 0 && kept.length >= 6; first--) {
    const triple = kept.slice(first, first + 3);
    const squares = rows.map(({ values }) =>
      triple.reduce((sum, at) => sum + (values[at] ?? 0) * (values[at] ?? 0), 0),
    );
    const isUnit = (square: number) => Math.abs(square - 1) < UNIT_LENGTH;
    // A point whose normal is not known gets zeros or NaN.
    if (squares.filter(isUnit).length > rows.length / 2 && squares.every((square) => isUnit(square) || !square)) {
      kept.splice(first, 3);
      first -= 2;
    }
  }
  return kept;
}
