import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { hollowOf } from "../../oracle/enrolment/hollow.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { OUTCOMES } from "../../oracle/evidence/report.js";
import { canonicalScan } from "../../oracle/evidence/scan.js";
import { stlBytes } from "../../oracle/formats/write.js";
import { meshOf } from "../../oracle/geometry/mesh.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import type { Mesh } from "../../oracle/geometry/types.js";
import { addScaled, norm, scale, unit } from "../../oracle/geometry/vector.js";
import { dig, hollowRough, scanMesh } from "../../oracle/simulation/rough.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { assess } from "../../oracle/verdict/assess.js";
import { median, quantile } from "../../oracle/verdict/measure/statistics.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { timeOnFile } from "./speed/timing.js";
import { markdownTable } from "./table.js";

const NOISE_MM = 0.0015;
const POINTS = 20_000;
const SIZES = [
  { triangles: 20_000, count: 100_000 },
  { triangles: 200_000, count: 100_000 },
  { triangles: 20_000, count: 1_000_000 },
];

interface Trial {
  readonly stone: Mesh;
  readonly hull: Mesh;
  readonly random: Random;
  scan(mesh: Mesh): number[][];
}

const SCANS: Readonly<Record<string, (trial: Trial) => number[][]>> = {
  "The stone, on a scanner with every smooth error, dust and no underside": ({ stone, scan, random }) => {
    const [size, stretch, lean, warp] = [0.002, 0.001, 0.001, 1e-4].map((most) => random.uniform(-most, most));
    const points = scan(stone);
    const floor = quantile(
      points.map((point) => point[2]),
      0.12,
    );
    return points
      .filter((point) => point[2] > floor)
      .map(([x, y, z]) => scale([x + lean * z + warp * y * y, y + warp * x * z, z * (1 + stretch)], 1 + size))
      .map((point, index) => (index % 2000 === 0 ? scale(point, random.uniform(1.02, 1.2)) : point));
  },
  "The stone, in two passes 20 µm apart": ({ stone, scan }) =>
    scan(stone).map((point) => (point[2] > 0 ? addScaled(point, 0.02, unit([1, 1, 1])) : point)),
  "The stone, meshed again from 10,000 points": ({ stone, scan }) =>
    scan(hollowOf(pointSetOf(scan(stone).filter((_, index) => index % 2 === 0))).surface),
  "Half of the stone": ({ stone, scan }) => scan(stone).filter(([x]) => x > 0),
  "Its hull, with no hollows": ({ hull, scan }) => scan(hull),
  "Its deepest hollow, 0.1 mm deeper over 2.4 mm": ({ stone, scan }) => {
    const pit = scan(stone).reduce((best, point) => (norm(point) < norm(best) ? point : best));
    return scan(dig(stone, pit, 1.2, scale(unit(pit), -0.1)));
  },
  "Its mirror image": ({ stone, scan }) => scan(stone).map(([x, y, z]) => [-x, y, z]),
  "Another rough": ({ scan, random }) => scan(hollowRough(random)),
};

/** Times `check` on simulated hollow roughs as a whole process, and counts its verdicts under the default policy. */
export async function run({ quick }: { quick: boolean }): Promise<string> {
  return [speedTable(quick), verdictTable(quick ? 1 : 10)].join("\n\n");
}

function speedTable(quick: boolean): string {
  const folder = mkdtempSync(join(tmpdir(), "facetproof-bench-"));
  try {
    const rows = (quick ? [{ triangles: 2000, count: 10_000 }] : SIZES).map(({ triangles, count }) => {
      const random = seededRandom(triangles);
      const stone = hollowRough(random, { triangles });
      const path = join(folder, "rough.stl");
      writeFileSync(path, stlBytes(stone));
      const scan = scanMesh(stone, random, { count, noiseMm: NOISE_MM, pose: randomPose(random, 3) });
      const runs = Array.from({ length: quick ? 1 : 3 }, () => timeOnFile("check", path, scan, folder));
      const middle = (measure: "ms" | "cpuMs" | "peakMb") => median(runs.map((each) => each[measure]));
      const { outcome } = z.object({ outcome: z.string() }).parse(runs[0].output);
      return [stone.triangles.length / 3, count, outcome, middle("ms"), middle("cpuMs"), middle("peakMb")];
    });
    return markdownTable(["Triangles", "Points", "Outcome", "Wall, ms", "CPU, ms", "Peak, MB"], rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function verdictTable(stones: number): string {
  const outcomes = Array.from({ length: stones }, (_, seed) => {
    const random = seededRandom(seed);
    const stone = hollowRough(random, { triangles: 8000 });
    const { polytope, surface, dentMm, dentRmsMm } = hollowOf(stone);
    const reference = canonicalReference(polytope, surface);
    const policy = policyFor(reference.polytope, { dentMm, dentRmsMm });
    const scan = (mesh: Mesh) => {
      const points = scanMesh(mesh, random, { count: POINTS, noiseMm: NOISE_MM });
      return Array.from({ length: pointCount(points) }, (_, index) => [...pointAt(points, index)]);
    };
    return Object.values(SCANS).map((make) => {
      const points = pointSetOf(make({ stone, hull: meshOf(polytope), random, scan }));
      return assess(reference, canonicalScan(applyPose(randomPose(random, 3), points)), policy).finding.outcome;
    });
  });
  const rows = Object.keys(SCANS).map((name, at) => [
    name,
    ...OUTCOMES.map((outcome) => outcomes.filter((own) => own[at] === outcome).length),
  ]);
  return markdownTable(["Scan of", "Accepted", "Rejected", "Inconclusive"], rows);
}
