import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Body, type Solid } from "../../oracle/containment/body.js";
import { contain } from "../../oracle/containment/contain.js";
import { hollowOf } from "../../oracle/enrolment/hollow.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { planesText } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { loadReference } from "../../oracle/loading/load-reference.js";
import { emerald, marquise, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { hollowRough } from "../../oracle/simulation/rough.js";
import { tellingUsage, usageToldIn } from "../harness/told-usage.js";
import { multiStart } from "./contains/multi-start.js";
import { markdownTable } from "./table.js";

const HEADER = ["Parent", "Children", "Scale found", "Plain multi-start", "Search, CPU (s)", "Whole process, CPU (s)"];

interface Options {
  readonly quick: boolean;
  readonly outDir: string;
  /** A parent, then two or more children. */
  readonly references: readonly string[];
}

/** The largest scale at which each child fits, and the first two together, against a plain search of the same CPU time. */
export async function run({ quick, outDir, references }: Options): Promise<string> {
  const families = references.length > 2 ? [references] : simulatedFamilies(outDir, quick);
  const rows = [];
  for (const [parent, ...children] of families) {
    const sets = [...children.slice(0, quick ? 1 : undefined).map((child) => [child]), children.slice(0, 2)];
    for (const set of sets) rows.push(await rowOf(parent, set, outDir));
  }
  return markdownTable(HEADER, rows);
}

function simulatedFamilies(folder: string, quick: boolean): string[][] {
  const write = (name: string, text: string) => {
    writeFileSync(join(folder, `${name}.json`), text);
    return join(folder, `${name}.json`);
  };
  const cuts = {
    round: roundBrilliant({ diameterMm: 5 }),
    marquise: marquise({ lengthMm: 7, widthMm: 3.5 }),
    emerald: emerald({ lengthMm: 5, widthMm: 3.5 }),
  };
  const children = Object.entries(cuts).map(([name, polytope]) => write(name, planesText(polytope)));
  return Object.entries(quick ? { octahedron: 0 } : { octahedron: 0, bent: 0.6 }).map(([name, bend]) => {
    const rough = hollowOf(hollowRough(seededRandom(1), { triangles: quick ? 1000 : 20_000, bend }));
    return [write(name, planesText(rough.polytope, rough, rough.surface)), ...children];
  });
}

async function rowOf(parentPath: string, childPaths: readonly string[], folder: string) {
  const [parent, ...children] = await Promise.all([parentPath, ...childPaths].map(solidIn));
  const before = process.cpuUsage();
  const { fit } = contain(parent, children, { alwaysPlace: true });
  const seconds = secondsOf(process.cpuUsage(before));
  const plain = multiStart(
    new Body(parent),
    children.map((child) => new Body(child)),
    seconds,
  );
  const words = tellingUsage(folder, ["contains", parentPath, ...childPaths]);
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  if (status === 2) throw new Error(stderr);
  const whole = usageToldIn(stderr).cpuSeconds;
  const nameOf = (path: string) => basename(path).replace(/\.\w+$/, "");
  const scales = [fit?.scale ?? 0, plain].map((scale) => scale.toFixed(3));
  return [nameOf(parentPath), childPaths.map(nameOf).join(" + "), ...scales, seconds.toFixed(1), whole.toFixed(1)];
}

async function solidIn(path: string): Promise<Solid> {
  const { polytope, surface } = await loadReference(path);
  return canonicalReference(polytope, surface);
}

function secondsOf({ user, system }: NodeJS.CpuUsage): number {
  return (user + system) / 1e6;
}
