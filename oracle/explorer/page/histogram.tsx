import type { Histogram, SceneScan } from "../model.js";
import { css, deviationColour } from "./colour.js";
import { count, signed } from "./format.js";

const TOP = 22;
const FLOOR = 150;

/** Every kept point by its convex distance, between the two limits of the stone's policy. */
export function HistogramView({ scan, isHollow }: { scan: SceneScan; isHollow?: boolean }) {
  const { histogram } = scan;
  const { inner, outer, minInner, maxOuter, maxWidth, sizeUm } = histogram;
  const strays = scan.droppedCount === 1 ? "1 stray point was" : `${count(scan.droppedCount)} stray points were`;
  const dropped = scan.droppedCount > 0 ? ` ${strays} set aside as dust.` : "";
  return (
    <section class="histogram">
      <h3>Point by point</h3>
      <p class="lede">
        How far each of the {count(scan.count - scan.droppedCount)} measured points lies from the{" "}
        {isHollow ? "stone's convex hull" : "registered surface"}. On this stone 0.1% is about{" "}
        {(sizeUm / 1000).toFixed(1)}&nbsp;µm.{" "}
        {isHollow
          ? "Any stone with the same hull can stay inside these limits: its hollows give it away."
          : "A twin cut to the same design can stay inside these limits: its facets give it away."}
        {dropped}
      </p>
      <svg
        height="226"
        role="img"
        aria-label={`Points lie from ${percent(inner)} to ${percent(outer)}; the limits are ${percent(minInner)} and ${percent(maxOuter)}.`}
      >
        <rect class="allowed" {...spanOf(histogram, minInner, maxOuter)} y={TOP} height={FLOOR - TOP} />
        <Bars scan={scan} />
        <line class="axis" x1="0" x2="100%" y1={FLOOR} y2={FLOOR} />
        <Limit histogram={histogram} at={minInner} anchor="end" />
        <Limit histogram={histogram} at={maxOuter} anchor="start" />
        {ticksOf(histogram).map(({ at, label }) => (
          <text key={at} x={placeOf(histogram, at)} y={FLOOR + 16} text-anchor="middle">
            {label}
          </text>
        ))}
        <Bracket histogram={histogram} kind="measured" name="Shell's width" width={outer - inner} y={FLOOR + 28} />
        <Bracket histogram={histogram} kind="limit" name="Widest allowed" width={maxWidth} y={FLOOR + 54} />
      </svg>
    </section>
  );
}

function Bars({ scan: { histogram, rangeUm } }: { scan: SceneScan }) {
  const { from, to, counts, sizeUm } = histogram;
  const step = (to - from) / counts.length;
  const tallest = Math.max(...counts);
  const bars = counts.map((points, bin) => ({ points, start: from + bin * step })).filter(({ points }) => points > 0);
  return (
    <g class="bars">
      {bars.map(({ points, start }) => {
        // One point decides the width, so a bin with one point must still show.
        const height = Math.max(2, (points / tallest) * (FLOOR - TOP - 8));
        const fill = css(deviationColour((start + step / 2 - 1) * sizeUm, rangeUm));
        return (
          <rect
            key={start}
            {...spanOf(histogram, start, start + step)}
            y={FLOOR - height}
            height={height}
            fill={fill}
          />
        );
      })}
    </g>
  );
}

function Limit({ histogram, at, anchor }: { histogram: Histogram; at: number; anchor: "start" | "end" }) {
  const x = placeOf(histogram, at);
  return (
    <g class="limit">
      <line x1={x} x2={x} y1={TOP - 6} y2={FLOOR} />
      <text x={x} y={TOP - 10} text-anchor={anchor}>
        limit
      </text>
    </g>
  );
}

function Bracket(props: { histogram: Histogram; kind: string; name: string; width: number; y: number }) {
  const { histogram, kind, name, width, y } = props;
  const middle = (histogram.inner + histogram.outer) / 2;
  return (
    <g class={`bracket ${kind}`}>
      <rect {...spanOf(histogram, middle - width / 2, middle + width / 2)} y={y} height="3" />
      <text x={`${Math.max(22, Math.min(78, shareOf(histogram, middle)))}%`} y={y + 16} text-anchor="middle">
        {name} {(100 * width).toFixed(2)}%
      </text>
    </g>
  );
}

function shareOf({ from, to }: Histogram, distance: number): number {
  return (100 * (distance - from)) / (to - from);
}

function placeOf(histogram: Histogram, distance: number): string {
  return `${shareOf(histogram, distance)}%`;
}

function spanOf(histogram: Histogram, start: number, end: number): { x: string; width: string } {
  return { x: placeOf(histogram, start), width: `${shareOf(histogram, end) - shareOf(histogram, start)}%` };
}

function percent(distance: number): string {
  return `${signed(100 * (distance - 1), 2)}%`;
}

function ticksOf({ from, to }: Histogram): { at: number; label: string }[] {
  const decade = 10 ** Math.floor(Math.log10((to - from) / 6));
  const step = decade * ([1, 2, 5].find((factor) => (to - from) / (decade * factor) <= 6) ?? 10);
  const digits = Math.max(0, -Math.floor(Math.log10(100 * step) + 1e-9));
  const margin = 0.05 * (to - from);
  const ticks = [];
  for (let index = Math.ceil((from + margin - 1) / step); 1 + index * step < to - margin; index++) {
    ticks.push({ at: 1 + index * step, label: `${signed(100 * index * step, digits)}%` });
  }
  return ticks;
}
