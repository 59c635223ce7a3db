import { UM_PER_MM } from "../evidence/units.js";
import { type Bounds, cubeAround } from "../geometry/points.js";
import { grouped } from "../text.js";
import type { FileFacts, ReferenceFacts } from "./inspect.js";

export function fileText(facts: FileFacts): string {
  const { format, kind, dimension, vertices, faces = 0, planes = 0, skipped, units, bounds } = facts;
  const contents = {
    points: `${grouped(vertices)} points`,
    mesh: `a mesh of ${grouped(vertices)} vertices and ${grouped(faces)} faces`,
    planes: `${grouped(planes)} planes, which meet in ${grouped(vertices)} corners`,
  };
  return table([
    ["Format", format],
    ["Holds", dimension === 3 ? contents[kind] : `${contents[kind]}, in ${dimension} dimensions`],
    ["Skipped", skipped > 0 && `${grouped(skipped)} without coordinates`],
    ["Units", units],
    ...(bounds ? boundsRows(bounds, "") : []),
  ]);
}

export function referenceText(facts: ReferenceFacts): string {
  const { facets, vertices, volume, carats, bounds, dentMm = 0, dentRmsMm = 0, fit, hollow, refusal } = facts;
  return table([
    ["Surface", hollow && `${grouped(hollow.triangles)} triangles, with hollows up to ${micrometres(dentMm)} deep`],
    [hollow ? "Hull" : "Facets", `${grouped(facets)}${hollow ? " facets" : ""}, with ${grouped(vertices)} corners`],
    ["Volume", `${Number(volume.toPrecision(6))}${carats === undefined ? "" : " mm³"}`],
    ["Weight", carats !== undefined && `${carats.toFixed(3)} ct as diamond`],
    ...boundsRows(bounds, " mm"),
    [
      "Allowance",
      hollow
        ? dentRmsMm > 0 && `the surface is good to ${micrometres(dentRmsMm)}`
        : dentMm > 0 && `the surface may lie ${micrometres(dentMm)} inside it, ${micrometres(dentRmsMm)} RMS`,
    ],
    ["Fitted to", fit && `${grouped(fit.pointsUsed)} points, of which ${grouped(fit.strays)} were strays`],
    [hollow ? "Scatter" : "Noise", fit && micrometres(fit.noiseMm)],
    ["Refused", refusal],
  ]);
}

/** Rounds to a millionth of the shape's size, so that far coordinates keep the digits that matter. */
function boundsRows(bounds: Bounds, units: string): [string, string][] {
  const { min, max } = bounds;
  const sizeExponent = Number((cubeAround(bounds).radius || 1).toExponential().split("e")[1]);
  const shown = (value: number) => Number(value.toFixed(Math.max(0, Math.min(100, 6 - sizeExponent))));
  return [
    ["From", min.map(shown).join(", ")],
    ["To", max.map(shown).join(", ")],
    ["Extent", `${min.map((low, axis) => shown(max[axis] - low)).join(" × ")}${units}`],
  ];
}

function micrometres(lengthMm: number): string {
  return `${Number((UM_PER_MM * lengthMm).toPrecision(2))} µm`;
}

/** Rows without a value are left out. */
function table(rows: readonly (readonly [string, string | false | undefined])[]): string {
  return rows.flatMap(([name, value]) => (value ? [`${name.padEnd(11)}${value}`] : [])).join("\n");
}
