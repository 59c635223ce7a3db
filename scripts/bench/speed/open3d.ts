import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { pointAt } from "../../../oracle/geometry/points.js";
import { identityPose } from "../../../oracle/geometry/pose.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { PointSet, Polytope, Pose } from "../../../oracle/geometry/types.js";
import { rowAt, unit } from "../../../oracle/geometry/vector.js";
import { locate } from "../../../oracle/matcher/locate.js";
import { simulateScan } from "../../../oracle/simulation/scan.js";

/** Debian's python3-open3d is installed for the system's Python, which need not be first on the path. */
const PYTHON = "/usr/bin/python3";
const SCRIPT = "scripts/bench/speed/open3d_registration.py";

const numbers = z.array(z.number()).transform((values) => Float64Array.from(values));
const answerSchema = z.object({ seconds: z.number(), rotation: numbers, translation: numbers });

export function hasOpen3d(): boolean {
  return spawnSync(PYTHON, ["-c", "import open3d"]).status === 0;
}

/** Open3D registers clouds, so it gets the reference as exact points with normals, as many as the scan has. */
export function registerWithOpen3d(polytope: Polytope, scan: PointSet, folder: string): { ms: number; pose: Pose } {
  const count = scan.coordinates.length / 3;
  const surface = simulateScan(polytope, seededRandom(0), { count });
  const { facets } = locate(polytope, surface, identityPose(3));
  const records = new Float64Array(6 * count);
  facets.forEach((facet, index) => {
    records.set([...pointAt(surface, index), ...unit(rowAt(polytope.rows, facet, 3))], 6 * index);
  });
  const paths = [join(folder, "surface.f64"), join(folder, "scan.f64")];
  writeFileSync(paths[0], records);
  writeFileSync(paths[1], scan.coordinates);
  const lastLine = execFileSync(PYTHON, [SCRIPT, ...paths], { encoding: "utf8" })
    .trim()
    .split("\n")
    .at(-1);
  const { seconds, ...pose } = answerSchema.parse(JSON.parse(lastLine ?? ""));
  return { ms: 1000 * seconds, pose };
}
