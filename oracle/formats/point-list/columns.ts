import { InputError } from "../../errors.js";
import { excerpt, grouped } from "../../text.js";
import { damaged } from "../faults.js";
import { COMMA } from "../number.js";
import type { ParseOptions } from "../shape.js";
import type { Units } from "../units.js";
import { type Row, rowsThroughout, type Sample } from "./sample.js";
import { coordinatesAmong } from "./unnamed.js";

interface Columns {
  /** The fields of x, y and z. */
  readonly axes: readonly number[];
  readonly units?: Units;
}

const AXES = ["x", "y", "z"];
const WIDEST_WITHOUT_NAMES = 20;
const ASK = "Name the columns of x, y and z with --columns, such as --columns 2,3,4.";

const UNIT_NAMES = new Map<string, Units>([
  ["mm", "mm"],
  ["um", "um"],
  ["µm", "um"],
  ["μm", "um"],
  ["micron", "um"],
  ["microns", "um"],
  ["cm", "cm"],
  ["m", "m"],
  ["in", "in"],
  ["inch", "in"],
  ["inches", "in"],
]);

/** Words that a header may put beside an axis without making it another quantity, as "normal" would. */
const FILLER = /^(?:pos|position|coord|coords|coordinate|koordinate|point|points|pt|p|vertex|axis|value|cartesian)$/;

export function columnsOf(bytes: Buffer, sample: Sample, options: ParseOptions): Columns {
  const header = headerOf(sample, options.columns);
  const names = header ? namesIn(header, sample) : [];
  const axes =
    options.columns?.map((name) => columnCalled(name, names)) ??
    namedAxes(names) ??
    unnamedAxes(bytes, sample, options);
  const stated = new Set(axes.map((axis) => unitsIn(names[axis] ?? "")));
  if (stated.size > 1 && !stated.has(undefined)) throw damaged("its header gives x, y and z in different units");
  return { axes, units: [...stated].find((units) => units !== undefined) };
}

/** The last line above the points that names the three columns. */
function headerOf(sample: Sample, wanted: readonly string[] | undefined): Row | undefined {
  return sample.preamble.findLast((row) => {
    const names = cleanNames(row, sample.separator);
    const hasAxes = AXES.every((axis) => names.some((name) => axisIn(name) === axis));
    return hasAxes || wanted?.every((name) => names.includes(name.toLowerCase()));
  });
}

function cleanNames({ words }: Row, separator: number | undefined): string[] {
  const names = words.map((word, at) => (at === 0 ? word.replace(/^[#/%!;]+\s*/, "") : word).toLowerCase());
  if (separator !== undefined) return names;
  // Blanks also split "# X [mm]" and "X, Y, Z", in places that are no column's edge.
  const joined = names.join("\n").replace(/\n(?=[[(])/g, " ");
  return joined.split(/[\n,;]+/).filter((name) => name !== "" && !name.endsWith(":"));
}

/** One name for each column, or none if the header cannot be lined up with the rows. */
function namesIn(header: Row, { rows, separator }: Sample): string[] {
  const names = cleanNames(header, separator);
  const widest = Math.max(...rows.map(({ words }) => words.length));
  if (names.length === widest || (separator !== undefined && header.cells === rows[0].cells)) return names;
  // R writes no name over its row numbers.
  if (names.length + 1 === widest && countsRows(rows, 0)) return ["", ...names];
  const leadsWithAxes = AXES.every((axis, at) => axisIn(names[at] ?? "") === axis);
  if (leadsWithAxes && separator === COMMA) checkCommas(rows);
  if (leadsWithAxes && rows[0].values[0] !== undefined) return names;
  const order = names.map(axisIn).filter((axis) => axis !== undefined);
  const isProse = names.length > widest && order.join() === AXES.join();
  if (isProse || leadsWithAxes) return [];
  throw damaged(`line ${grouped(header.line)}: the header has ${names.length} columns, but the rows have ${widest}`);
}

function partsOf(name: string): string[] {
  return name.split(/[^a-z\d\u00b5\u03bc]+/).filter((part) => part !== "");
}

/** The axis that a column's name stands for: "X", "x_mm", "Position X [um]", "PosX", ParaView's "Points:0". */
function axisIn(name: string): string | undefined {
  const numbered = /^points[:_ ]([012])$/.exec(name);
  if (numbered) return AXES[Number(numbered[1])];
  const parts = partsOf(name.replace(/[[(].*/, "")).filter((part) => !FILLER.test(part) && !UNIT_NAMES.has(part));
  if (parts.length !== 1) return undefined;
  return AXES.find((axis) => parts[0] === axis || (parts[0].includes(axis) && isFilledAxis(parts[0], axis)));
}

function isFilledAxis(part: string, axis: string): boolean {
  return (
    (part.startsWith(axis) && FILLER.test(part.slice(1))) || (part.endsWith(axis) && FILLER.test(part.slice(0, -1)))
  );
}

function unitsIn(name: string): Units | undefined {
  return UNIT_NAMES.get(partsOf(name).at(-1) ?? "");
}

function namedAxes(names: readonly string[]): number[] | undefined {
  const found = names.map(axisIn);
  if (!AXES.every((axis) => found.includes(axis))) return undefined;
  const repeated = AXES.find((axis) => found.indexOf(axis) !== found.lastIndexOf(axis));
  if (repeated) throw new InputError(`its header has more than one column for ${repeated}. ${ASK}`);
  return AXES.map((axis) => found.indexOf(axis));
}

function columnCalled(wanted: string, names: readonly string[]): number {
  const column = /^[1-9]\d*$/.test(wanted) ? Number(wanted) - 1 : names.indexOf(wanted.toLowerCase());
  if (column < 0) throw new InputError(`its header has no column ${excerpt(wanted)}. ${ASK}`);
  return column;
}

/** Without names: the first three columns of numbers, unless they are plainly something else. */
function unnamedAxes(bytes: Buffer, sample: Sample, { decimal, onNotice }: ParseOptions): number[] {
  const { rows, separator } = sample;
  if (separator === COMMA && decimal !== "point") checkCommas(rows);
  if (rows[0].cells > WIDEST_WITHOUT_NAMES && rows[0].cells > rows.length) {
    throw damaged(`line ${grouped(rows[0].line)} has ${rows[0].cells} values, and each point needs a line of its own`);
  }
  // One number, even in brackets, makes a column numeric, so that damaged coordinates are refused and not passed over.
  const isNumeric = ({ values, words }: Row, column: number) =>
    Number.isFinite(values[column]) || /^[^a-z\d]*\d+[.,]\d+[^a-z\d]*$/i.test(words[column] ?? "");
  const columns = Array.from({ length: rows[0].cells }, (_, column) => column);
  const numeric = columns.filter((column) => rows.some((row) => isNumeric(row, column)));
  if (numeric.length < 4) return numeric;
  const guess = coordinatesAmong(rowsThroughout(bytes, sample), numeric);
  const listed = guess?.axes.map((axis) => axis + 1) ?? [];
  if (guess?.isDoubtful) {
    throw new InputError(
      "its columns have no names, and the first three may not be the coordinates. " +
        `Name the columns of x, y and z with --columns, probably --columns ${listed.join()}.`,
    );
  }
  const isNumbered = countsRows(rows, numeric[0]);
  if (guess) {
    const isOnlyNumbered = isNumbered && guess.axes[0] === numeric[1];
    const reason = isOnlyNumbered
      ? `column ${numeric[0] + 1} numbers the rows`
      : "the first columns are no coordinates";
    onNotice?.(`${reason}, so columns ${listed.join(", ")} are x, y, z.`);
    return guess.axes;
  }
  const isWhole = (column: number) => rows.every(({ values }) => Number.isInteger(values[column]));
  if (numeric.length === 4 && columns.length > 4 && numeric.every((column, at) => isWhole(column) === at < 2)) {
    throw new InputError(`its first two columns may be row and column numbers, and then z is missing. ${ASK}`);
  }
  if (!isNumbered) return numeric.slice(0, 3);
  const axes = numeric.slice(1, 4);
  if (rows.every(({ values }) => Number.isInteger(values[axes[2]]))) {
    if (rows.length < 10) return numeric.slice(0, 3);
    throw new InputError(`column ${numeric[0] + 1} may number the rows, or may be x. ${ASK}`);
  }
  onNotice?.(
    `column ${numeric[0] + 1} numbers the rows, so columns ${axes.map((axis) => axis + 1).join(", ")} are x, y, z.`,
  );
  return axes;
}

/** Whether a column holds whole numbers that are never repeated, beside a column that does not. */
function countsRows(rows: readonly Row[], column: number): boolean {
  if (rows.length < 2 || !rows.every(({ words }) => /^\d+$/.test(words[column]))) return false;
  const numbers = rows.map(({ words }) => Number(words[column]));
  if (numbers.every((value, at) => at === 0 || value === numbers[at - 1] + 1)) return true;
  const besideFractions = rows.some(({ values }) => (values[column + 1] ?? 0) % 1 !== 0);
  return besideFractions && new Set(numbers).size === numbers.length;
}

/** "1,5,2,5,3,5" is six whole numbers, or three with decimal commas. */
function checkCommas(rows: readonly Row[]): void {
  const splitAtDecimals = /^(?:[-+]?\d+,\d+,){3}/;
  if (!rows.every(({ words }) => splitAtDecimals.test(`${words.join()},`) && !words[0].includes(","))) return;
  throw new InputError(
    `line ${grouped(rows[0].line)}: in ${excerpt(rows[0].words.join())}, commas may separate whole numbers or mark decimals. ` +
      "If the numbers are whole, add --decimal point. If not, export the list with semicolons or tabs.",
  );
}
