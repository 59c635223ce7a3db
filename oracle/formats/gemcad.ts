import { excerpt, grouped } from "../text.js";
import { cutShort, damaged } from "./faults.js";
import { checkLimit } from "./limits.js";
import { Lines } from "./lines.js";
import { COMMA, POINT } from "./number.js";
import type { PlanesShape } from "./shape.js";

/** The index wheel of a faceting machine. Negative teeth count the other way round. */
interface Gear {
  readonly teeth: number;
  readonly offset: number;
}

/** Facets cut at one angle and one distance from the centre. */
interface Tier {
  readonly line: number;
  readonly gear: Gear;
  readonly degrees: number;
  readonly distance: number;
  readonly indices: number[];
  expecting: "index" | "name" | "free text";
}

/** Version, symmetry, refractive index, heading and footnote: none of them bears on the shape. */
const REMARKS = /^(?:GemCad|y|I|H|F)$/i;

export function parse(bytes: Buffer): PlanesShape {
  const tiers = readTiers(new Lines(bytes));
  if (tiers.length === 0) throw cutShort('before its first tier, a line "a ANGLE DISTANCE INDEX..."');
  const bare = tiers.find(({ indices }) => indices.length === 0);
  if (bare) throw damaged(`line ${grouped(bare.line)}: the tier has no index`);
  const hasTable = tiers.some(({ degrees, distance }) => Object.is(degrees, 0) && distance > 0);
  const planes = tiers.flatMap((tier) => tier.indices.map((index) => planeOf(tier, index, hasTable)));
  const normals = Float64Array.from(planes.flatMap(({ normal }) => normal));
  const offsets = Float64Array.from(planes, ({ offset }) => offset);
  return { kind: "planes", halfspaces: { dimension: 3, normals, offsets } };
}

function readTiers(lines: Lines): Tier[] {
  const tiers: Tier[] = [];
  let gear: Gear | undefined;
  let open: Tier | undefined;
  let facets = 0;
  while (lines.next()) {
    const keyword = lines.word(0);
    if (startsRecord(lines, open)) {
      open = undefined;
      if (keyword === "g") gear = gearOn(lines);
      if (keyword !== "a") continue;
      if (!gear) throw lines.fault('a tier stands before the gear, a line "g TEETH OFFSET"');
      open = tierOn(lines, gear);
      tiers.push(open);
      facets += readIndices(lines, 3, open);
    } else if (open) facets += readIndices(lines, 0, open);
    else if (!lines.isIndented) throw lines.expected("a line that starts with g, y, I, H, F or a", 0);
    checkLimit("facets", facets);
  }
  return tiers;
}

/** A long line is carried on in an indented one, which may begin with a name or free text such as "a". */
function startsRecord(lines: Lines, open: Tier | undefined): boolean {
  const keyword = lines.word(0);
  if (open?.expecting === "name" && lines.isIndented) return false;
  if (keyword !== "a" && keyword !== "g") return REMARKS.test(keyword) || keyword.startsWith("#");
  return !lines.isIndented || (lines.numberOrNot(1, POINT) ?? lines.numberOrNot(1, COMMA)) !== undefined;
}

function gearOn(lines: Lines): Gear {
  const teeth = finiteOn(lines, 1);
  if (teeth === 0) throw lines.fault("the gear has no teeth");
  return { teeth, offset: lines.count > 2 ? finiteOn(lines, 2) : 0 };
}

function tierOn(lines: Lines, gear: Gear): Tier {
  const degrees = finiteOn(lines, 1);
  if (Math.abs(degrees) > 180) throw lines.fault(`the angle ${excerpt(lines.word(1))} is past 180 degrees`);
  return { line: lines.line, gear, degrees, distance: finiteOn(lines, 2), indices: [], expecting: "index" };
}

/** Returns how many indices the line added to the tier. */
function readIndices(lines: Lines, from: number, tier: Tier): number {
  const before = tier.indices.length;
  if (tier.expecting === "free text" && !lines.isIndented) throw lines.expected("a new tier or an indented line", 0);
  for (let field = from; field < lines.count && tier.expecting !== "free text"; field++) {
    const word = lines.word(field);
    if (tier.expecting === "name") tier.expecting = "index";
    else if (word === "n") tier.expecting = "name";
    else if (word === "G") tier.expecting = "free text";
    else tier.indices.push(finiteOn(lines, field));
  }
  return tier.indices.length - before;
}

function finiteOn(lines: Lines, field: number): number {
  const value = lines.number(field);
  if (Number.isNaN(value)) throw lines.expected("a number", field);
  return value;
}

function planeOf({ gear, degrees, distance }: Tier, index: number, hasTable: boolean) {
  // An angle written "-0.00" is the culet only where another tier is the table.
  const isCulet = degrees === 0 && (distance < 0 || (hasTable && Object.is(degrees, -0)));
  if (isCulet) return { normal: [0, 0, -1], offset: Math.abs(distance) };
  const azimuth = (2 * Math.PI * ((index - gear.offset) % gear.teeth)) / gear.teeth;
  const tilt = (Math.abs(degrees) * Math.PI) / 180;
  const height = degrees < 0 ? -Math.cos(tilt) : Math.cos(tilt);
  return { normal: [Math.sin(tilt) * Math.sin(azimuth), Math.sin(tilt) * Math.cos(azimuth), height], offset: distance };
}
