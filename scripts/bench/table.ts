export type Cell = string | number;

const SIGNIFICANT_DIGITS = 3;

/** A Markdown table. Columns of figures are aligned right, and numbers are written by `formatNumber`. */
export function markdownTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const holdsFigures = (column: number) => rows.some((row) => typeof row[column] === "number");
  const rule = header.map((_, column) => (holdsFigures(column) ? "--:" : "---"));
  return [header, rule, ...rows].map((row) => `| ${row.map(cellText).join(" | ")} |`).join("\n");
}

/** Counts in full, and other numbers to three significant digits or to the nearest whole. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(1).replace("e+", "e");
  if (size >= 100) return Math.round(value).toLocaleString("en-GB");
  return String(Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

function cellText(cell: Cell): string {
  return typeof cell === "number" ? formatNumber(cell) : cell.replaceAll("|", "\\|").replaceAll("\n", " ");
}
