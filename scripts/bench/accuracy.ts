/** How often the verdict errs on simulated stones and their twins, and whether its stated resolution is honest. */
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Outcome } from "../../oracle/evidence/report.js";
import { UM_PER_MM } from "../../oracle/evidence/units.js";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import { upperBound } from "./accuracy/rates.js";
import {
  CUTS,
  cutTo,
  EVERYDAY,
  examined,
  FACET_MODEL,
  FINE,
  INSTRUMENTS,
  POINTS,
  tallyOf,
  twinOf,
} from "./accuracy/trials.js";
import { linePlot } from "./plot.js";
import { type Cell, formatNumber, markdownTable } from "./table.js";

const PLOT_FILE = "accuracy.svg";
const CUT_NAMES = Object.keys(CUTS);
const OTHER_INSTRUMENTS = Object.keys(INSTRUMENTS).filter((name) => name !== EVERYDAY);
const TWIN_INSTRUMENTS = [EVERYDAY, FINE, FACET_MODEL];
const SCANS_PER_STONE = 5;
/** Twins are cut at these multiples of the resolution that a genuine scan of their stone states. Most are at 1. */
const MULTIPLES = [0.4, 0.6, 0.8, 1];
const JOINS_UM = [20, 40, 80, 160];

interface Trial {
  readonly cut: string;
  readonly instrument: string;
  readonly outcome: Outcome;
}

export async function run({ quick, outDir }: { quick: boolean; outDir: string }): Promise<string> {
  const count = quick ? 60 : 10_000;
  const otherAt = (at: number) => OTHER_INSTRUMENTS[(at >> 1) % OTHER_INSTRUMENTS.length];
  const genuine = trialsOf(seededRandom(1), count, 0, (at) => (at % 2 === 0 ? EVERYDAY : otherAt(at)));
  const twins = trialsOf(seededRandom(2), count, 5, (at) => TWIN_INSTRUMENTS[at % TWIN_INSTRUMENTS.length]);
  const twinsAt = (multiple: number) => (quick ? 2 : multiple === 1 ? 150 : 20);
  const random = seededRandom(3);
  const curves = CUT_NAMES.map((cut) => resolutionTrials(random, cut, twinsAt));
  const plot = linePlot({
    title: "Simulated twins accepted, against the resolution that the verdict states",
    x: { label: "the twin's cutting error, in stated resolutions" },
    y: { label: "twins accepted (%)" },
    series: curves,
  });
  await writeFile(join(outDir, PLOT_FILE), plot);
  const bound = (trials: Trial[], wrong: Outcome) => {
    const errors = tallyOf(trials.map(({ outcome }) => outcome))[wrong];
    return `${errors} (at most ${formatNumber(100 * upperBound(errors, count))}%)`;
  };
  return [
    `${formatNumber(count)} simulated genuine scans and as many of twins (each facet off by 5 µm and 0.1°), with ` +
      `${formatNumber(POINTS)} points each and no error stated. Genuine scans rejected: ${bound(genuine, "rejected")}. ` +
      `Twins accepted: ${bound(twins, "accepted")}. Bounds are one-sided, at 95% (Clopper-Pearson).`,
    tableBy("instrument", genuine, twins),
    tableBy(
      "cut",
      genuine.filter(({ instrument }) => instrument === EVERYDAY),
      twins,
    ),
    `The second table's genuine scans are those on the everyday instrument. Twins accepted (%) at multiples of the ` +
      `stated resolution, of ${twinsAt(1)} at 1 and ${twinsAt(0)} at the others:`,
    markdownTable(
      ["Cut", "Facets", "Resolution (µm)", ...MULTIPLES.map(String)],
      curves.map(({ name, meanUm, points }) => [
        name,
        CUTS[name].facets.length,
        meanUm,
        ...points.map(([, share]) => share),
      ]),
    ),
    `![Twins accepted against cutting error](${PLOT_FILE})`,
    joinTable(seededRandom(4), quick ? 6 : 120),
  ].join("\n\n");
}

/** `shiftUm` is the cutting error of the stone in hand, which is the stone itself at 0. */
function trialsOf(random: Random, count: number, shiftUm: number, instrumentAt: (at: number) => string): Trial[] {
  const trials: Trial[] = [];
  for (let batch = 0; trials.length < count; batch++) {
    const cut = CUT_NAMES[batch % CUT_NAMES.length];
    const stone = cutTo(CUTS[cut], random);
    for (let scan = 0; scan < SCANS_PER_STONE; scan++) {
      const instrument = instrumentAt(trials.length);
      const inHand = shiftUm > 0 ? twinOf(stone, random, shiftUm, 0.02) : stone;
      const { outcome } = examined(stone, inHand, random, INSTRUMENTS[instrument]);
      if (outcome === (shiftUm > 0 ? "accepted" : "rejected"))
        console.error(`Wrongly ${outcome}: ${cut}. ${instrument}.`);
      trials.push({ cut, instrument, outcome });
    }
    if (trials.length % 1000 === 0) console.error(`${trials.length} of ${count}`);
  }
  return trials;
}

/** On the finest scanner, since a scanner's own errors only make a twin easier to refuse. */
function resolutionTrials(random: Random, name: string, twinsAt: (multiple: number) => number) {
  const stones = Array.from({ length: SCANS_PER_STONE }, () => {
    const stone = cutTo(CUTS[name], random);
    return { stone, um: (examined(stone, stone, random, INSTRUMENTS[FINE]).resolutionMm ?? Number.NaN) * UM_PER_MM };
  });
  const points = MULTIPLES.map((multiple) => {
    const outcomes = Array.from({ length: twinsAt(multiple) }, (_, at) => {
      const { stone, um } = stones[at % stones.length];
      return examined(stone, twinOf(stone, random, multiple * um, 0.025), random, INSTRUMENTS[FINE]).outcome;
    });
    return [multiple, (100 * tallyOf(outcomes).accepted) / outcomes.length] as const;
  });
  return { name, points, meanUm: stones.reduce((total, { um }) => total + um, 0) / stones.length };
}

/** Genuine scans on the everyday instrument, in two passes that were joined out of place. */
function joinTable(random: Random, count: number): string {
  const rows = JOINS_UM.map((um) => {
    const outcomes = Array.from({ length: count }, (_, at) => {
      const stone = cutTo(CUTS[CUT_NAMES[at % CUT_NAMES.length]], random);
      return examined(stone, stone, random, { ...INSTRUMENTS[EVERYDAY], joinMm: um / UM_PER_MM }).outcome;
    });
    return [um, ...Object.values(tallyOf(outcomes))];
  });
  return markdownTable(["Passes apart (µm)", "Accepted", "Inconclusive", "Rejected"], rows);
}

function tableBy(key: "cut" | "instrument", genuine: readonly Trial[], twins: readonly Trial[]): string {
  const cells = (trials: readonly Trial[], name: string): Cell[] => {
    const outcomes = trials.filter((trial) => trial[key] === name).map(({ outcome }) => outcome);
    return Object.values(tallyOf(outcomes)).map((count) => (outcomes.length > 0 ? count : ""));
  };
  const outcomes = ["inconclusive", "rejected"];
  return markdownTable(
    [key === "cut" ? "Cut" : "Instrument", "Genuine: accepted", ...outcomes, "Twins: accepted", ...outcomes],
    Object.keys(key === "cut" ? CUTS : INSTRUMENTS).map((name) => [
      name,
      ...cells(genuine, name),
      ...cells(twins, name),
    ]),
  );
}
