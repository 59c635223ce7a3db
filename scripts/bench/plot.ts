import { formatNumber } from "./table.js";

interface Axis {
  readonly label: string;
  readonly log?: boolean;
}

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

interface Plot {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

interface Scale {
  readonly ticks: readonly number[];
  place(value: number): number;
}

const WIDTH = 720;
const AREA = { left: 84, right: 690, top: 48, bottom: 360 };
const LEGEND = { top: 424, lineHeight: 20, columns: 2 };
/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/** A self-contained SVG. Points that an axis cannot show, such as zero on a logarithmic one, are left out. */
export function linePlot(plot: Plot): string {
  const series = plot.series.map((line) => ({
    ...line,
    points: line.points.filter(([x, y]) => canShow(plot.x, x) && canShow(plot.y, y)),
  }));
  const values = (axis: 0 | 1) => series.flatMap((line) => line.points.map((point) => point[axis]));
  const x = scaleOf(plot.x, values(0), AREA.left, AREA.right);
  const y = scaleOf(plot.y, values(1), AREA.bottom, AREA.top);
  const height = LEGEND.top + Math.ceil(series.length / LEGEND.columns) * LEGEND.lineHeight;
  const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} role="img" font-family="sans-serif" font-size="13">`,
    `<title>${escapeXml(plot.title)}</title>`,
    `<rect width="100%" height="100%" fill="white"/>`,
    ...gridLines(x, y),
    ...labels(plot),
    ...series.flatMap((line, index) => [...curve(line, index, x, y), ...legendEntry(line, index)]),
    "</svg>\n",
  ].join("\n");
}

function canShow(axis: Axis, value: number): boolean {
  return Number.isFinite(value) && (!axis.log || value > 0);
}

function scaleOf(axis: Axis, values: readonly number[], from: number, to: number): Scale {
  const shown = values.length > 0 ? values : [1];
  const ticks = (axis.log ? logarithmicTicks : linearTicks)(Math.min(...shown), Math.max(...shown));
  const warp = (value: number) => (axis.log ? Math.log10(value) : value);
  const [low, high] = [warp(ticks[0]), warp(ticks[ticks.length - 1])];
  return { ticks, place: (value) => Number((from + ((warp(value) - low) / (high - low)) * (to - from)).toFixed(1)) };
}

function linearTicks(least: number, greatest: number): number[] {
  const low = Math.min(0, least);
  const rough = (greatest - low || 1) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough) ?? 10);
  const first = Math.floor(low / step);
  return steps(first, Math.max(first + 1, Math.ceil(greatest / step))).map((index) => index * step);
}

function logarithmicTicks(least: number, greatest: number): number[] {
  const [first, last] = [Math.floor(Math.log10(least)), Math.floor(Math.log10(greatest)) + 1];
  const multiples = last - first <= 3 ? [1, 2, 5] : [1];
  const ticks = steps(first, last).flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)));
  const start = Math.max(
    0,
    ticks.findLastIndex((tick) => tick <= least),
  );
  return ticks.slice(
    start,
    Math.max(
      start + 1,
      ticks.findIndex((tick) => tick >= greatest),
    ) + 1,
  );
}

function steps(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function gridLines(x: Scale, y: Scale): string[] {
  const upright = x.ticks.flatMap((tick) => [
    `<path d="M${x.place(tick)} ${AREA.top}V${AREA.bottom}" stroke="#ddd"/>`,
    text(formatNumber(tick), `x="${x.place(tick)}" y="${AREA.bottom + 18}" text-anchor="middle"`),
  ]);
  const level = y.ticks.flatMap((tick) => [
    `<path d="M${AREA.left} ${y.place(tick)}H${AREA.right}" stroke="#ddd"/>`,
    text(formatNumber(tick), `x="${AREA.left - 6}" y="${y.place(tick) + 4}" text-anchor="end"`),
  ]);
  return [...upright, ...level];
}

function labels(plot: Plot): string[] {
  const across = (AREA.left + AREA.right) / 2;
  const down = (AREA.top + AREA.bottom) / 2;
  return [
    text(plot.title, `x="${across}" y="28" text-anchor="middle" font-size="16" font-weight="bold"`),
    text(plot.x.label, `x="${across}" y="${AREA.bottom + 40}" text-anchor="middle"`),
    text(plot.y.label, `transform="translate(18 ${down}) rotate(-90)" text-anchor="middle"`),
  ];
}

function curve(line: Series, index: number, x: Scale, y: Scale): string[] {
  const placed = line.points.map((point) => [x.place(point[0]), y.place(point[1])]);
  return [
    `<polyline points="${placed.join(" ")}" fill="none" ${stroke(index)}/>`,
    ...placed.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${colourOf(index)}"/>`),
  ];
}

function legendEntry(line: Series, index: number): string[] {
  const left = AREA.left + ((index % LEGEND.columns) * (AREA.right - AREA.left)) / LEGEND.columns;
  const top = LEGEND.top + Math.floor(index / LEGEND.columns) * LEGEND.lineHeight;
  return [`<path d="M${left} ${top}h24" ${stroke(index)}/>`, text(line.name, `x="${left + 30}" y="${top + 4}"`)];
}

function stroke(index: number): string {
  return `stroke="${colourOf(index)}" stroke-width="2"`;
}

function colourOf(index: number): string {
  return COLOURS[index % COLOURS.length];
}

function text(content: string, attributes: string): string {
  return `<text ${attributes}>${escapeXml(content)}</text>`;
}

function escapeXml(content: string): string {
  return content.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
