/** How often the verdict errs on simulated stones and their twins, beside two simpler tests. */
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { RADIUS_UNIT } from "../../oracle/evidence/policy.js";
import type { Outcome } from "../../oracle/evidence/report.js";
import { type CanonicalScan, pointsOf } from "../../oracle/evidence/scan.js";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import { examine } from "../../oracle/verdict/examine.js";
import { deviationsOf } from "../../oracle/verdict/measure/placement.js";
import { surfaceOf } from "../../oracle/verdict/measure/surface.js";
import { assessInDetail } from "../../oracle/wording/details.js";
import { bestThresholdErrors, type Errors, upperBound } from "./accuracy/rates.js";
import { type Scanner, simulateTrial, type Trial } from "./accuracy/trials.js";
import { linePlot } from "./plot.js";
import { type Cell, formatNumber, markdownTable } from "./table.js";

const PLOT_FILE = "accuracy.svg";
const CUTTING_ERROR = { degrees: 0.05, shiftMm: 0.002 };
const FINE: Scanner = { count: 20_000, noiseMm: 0.002 };
const COARSE: Scanner = { count: 20_000, noiseMm: 0.005 };
const SPARSE: Scanner = { count: 2000, noiseMm: 0.005 };
/** The cutting errors of the plot, as shifts. Tilts go with them in the proportion of `CUTTING_ERROR`. */
const SHIFTS_UM = [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5];

interface Scores {
  readonly outcome: Outcome;
  /** Times the stone's diameter, so that one threshold can serve stones of every size. */
  readonly widthMm: number;
  readonly rmsMm: number;
}

interface Batch {
  readonly genuine: Scores[];
  readonly twins: Scores[];
}

export async function run({ quick, outDir }: { quick: boolean; outDir: string }): Promise<string> {
  const random = seededRandom(1);
  const pairs = quick ? 5 : 500;
  const twinsPerPoint = quick ? 2 : 60;
  const batches = [FINE, COARSE].map((scanner) => runBatch(random, scanner, pairs));
  const curves = [FINE, COARSE, SPARSE].map((scanner) => ({
    name: `${formatNumber(scanner.count)} points, noise up to ${scanner.noiseMm * 1000} µm`,
    points: SHIFTS_UM.map((shiftUm) => [shiftUm, percentAccepted(random, scanner, shiftUm, twinsPerPoint)] as const),
  }));
  const plot = linePlot({
    title: "Where simulated twins become too close to tell",
    x: { label: "cutting error of a facet (µm, with 0.025° of tilt for each µm)" },
    y: { label: "twins accepted (%)" },
    series: curves,
  });
  await writeFile(join(outDir, PLOT_FILE), plot);
  return [
    `${formatNumber(2 * pairs)} simulated round brilliants of 4.5 to 8 mm, each against a second scan and against a twin ` +
      "(the same design, facets off by 0.05° and 2 µm). Scans have 20,000 points, half of them with noise up to 2 µm " +
      "and half up to 5 µm. An inconclusive genuine scan counts as a false reject. Width and RMS are each given the " +
      "best threshold for each noise level, chosen in hindsight. Bounds are one-sided, at 95% (Clopper-Pearson).",
    errorTable(batches, 2 * pairs),
    `Twins accepted (%), of ${twinsPerPoint} at each cutting error:`,
    markdownTable(
      ["Scan", ...SHIFTS_UM.map((shiftUm) => `${shiftUm} µm`)],
      curves.map(({ name, points }) => [name, ...points.map(([, percent]) => percent)]),
    ),
    `![Twins accepted against cutting error](${PLOT_FILE})`,
  ].join("\n\n");
}

function runBatch(random: Random, scanner: Scanner, pairs: number): Batch {
  const batch: Batch = { genuine: [], twins: [] };
  for (let pair = 0; pair < pairs; pair++) {
    const trial = simulateTrial(random, scanner, CUTTING_ERROR);
    batch.genuine.push(score(trial, trial.genuine()));
    batch.twins.push(score(trial, trial.twin()));
  }
  return batch;
}

function score({ reference, policy, diameterMm }: Trial, scan: CanonicalScan): Scores {
  const { finding, details } = assessInDetail(reference, scan, policy);
  const { deviationsMm } = deviationsOf(surfaceOf(reference.polytope), pointsOf(scan), details);
  const rmsMm = Math.sqrt(deviationsMm.reduce((total, mm) => total + mm * mm, 0) / scan.count);
  return { outcome: finding.outcome, widthMm: (finding.width / RADIUS_UNIT) * diameterMm, rmsMm };
}

/** Only the outcome is wanted here, so the search for the least width is left out. */
function percentAccepted(random: Random, scanner: Scanner, shiftUm: number, twins: number): number {
  const shiftMm = shiftUm / 1000;
  const cuttingError = { shiftMm, degrees: (CUTTING_ERROR.degrees * shiftMm) / CUTTING_ERROR.shiftMm };
  let accepted = 0;
  for (let twin = 0; twin < twins; twin++) {
    const trial = simulateTrial(random, scanner, cuttingError);
    if (examine(trial.reference.polytope, pointsOf(trial.twin()), trial.policy).outcome === "accepted") accepted++;
  }
  return (100 * accepted) / twins;
}

function errorTable(batches: readonly Batch[], trials: number): string {
  const byThreshold = (key: "widthMm" | "rmsMm") => (batch: Batch) =>
    bestThresholdErrors(
      batch.genuine.map((scores) => scores[key]),
      batch.twins.map((scores) => scores[key]),
    );
  const row = (name: string, errorsOf: (batch: Batch) => Errors): Cell[] => [
    name,
    ...(["falseAccepts", "falseRejects"] as const).flatMap((kind) => {
      const count = batches.reduce((total, batch) => total + errorsOf(batch)[kind], 0);
      return [count, 100 * upperBound(count, trials)];
    }),
  ];
  return markdownTable(
    ["Test", "False accepts", "Rate at most (%)", "False rejects", "Rate at most (%)"],
    [
      row("The verdict", verdictErrors),
      row("Width alone", byThreshold("widthMm")),
      row("RMS alone", byThreshold("rmsMm")),
    ],
  );
}

function verdictErrors({ genuine, twins }: Batch): Errors {
  return {
    falseAccepts: twins.filter(({ outcome }) => outcome === "accepted").length,
    falseRejects: genuine.filter(({ outcome }) => outcome !== "accepted").length,
  };
}
