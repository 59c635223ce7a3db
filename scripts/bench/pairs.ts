/** The verdict on real measurements, and on their mirror images, which stand in for a very good twin. */
import { basename } from "node:path";
import { canonicalScan, pointsOf } from "../../oracle/evidence/scan.js";
import { checkFiles } from "../../oracle/offline/check-files.js";
import { mirrorImageOf } from "../../oracle/verdict/measure/sample.js";
import { assessInDetail, type Details } from "../../oracle/wording/details.js";
import { type Cell, markdownTable } from "./table.js";

export async function run({ pairs }: { pairs: readonly string[] }): Promise<string> {
  if (pairs.length === 0) return "No real measurements were given. Name them with --pairs.";
  if (pairs.length % 2 !== 0) throw new Error("--pairs takes a reference and a scan for each pair.");
  const rows: Cell[][] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const files = [pairs[at], pairs[at + 1]];
    const { reference, scan, policy, assessment } = await checkFiles(files[0], files[1], {
      reference: {},
      scan: {},
      policy: {},
    });
    const mirror = assessInDetail(reference, canonicalScan(mirrorImageOf(pointsOf(scan))), policy);
    rows.push([
      ...files.map((file) => basename(file)),
      assessment.finding.outcome,
      ...figuresOf(assessment.details),
      mirror.finding.outcome,
      mirror.details.facetShiftUm,
    ]);
  }
  return markdownTable(
    [
      "Reference",
      "Scan",
      "Outcome",
      "Facets (µm RMS)",
      "Scale (%)",
      "Offset (µm)",
      "Resolution (µm)",
      "Mirrored",
      "Facets (µm RMS)",
    ],
    rows,
  );
}

function figuresOf({ facetShiftUm, instrument, resolutionUm }: Details): Cell[] {
  const fitted = instrument
    ? [Number((100 * instrument.scale).toFixed(2)), Number(instrument.offsetUm.toFixed(1))]
    : ["", ""];
  return [facetShiftUm, ...fitted, resolutionUm ?? ""];
}
