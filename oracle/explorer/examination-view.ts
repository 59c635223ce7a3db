import { RADIUS_UNIT } from "../evidence/policy.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { Reason } from "../evidence/report.js";
import { type CanonicalScan, pointsOf } from "../evidence/scan.js";
import { grouped } from "../text.js";
import type { Assessment } from "../wording/details.js";
import { explain } from "../wording/explain.js";
import type { ExaminationView, Measure } from "./model.js";
import { scanScene } from "./scene.js";

export function examinationViewOf(
  reference: CanonicalReference,
  scan: CanonicalScan,
  assessment: Assessment,
): ExaminationView {
  const scene = scanScene(reference.polytope, pointsOf(scan), assessment, reference.surface);
  const { caution, sentences } = explain(assessment);
  return {
    scene,
    caution,
    sentences,
    measures: [...(scene.scan?.isWhole ? stoneMeasures(assessment) : []), ...scanMeasures(assessment)],
    warning: null,
  };
}

/** Whether this is the stone. */
function stoneMeasures({ finding, details }: Assessment): Measure[] {
  const { thresholds } = details;
  const width = finding.width / RADIUS_UNIT;
  const lacks = (reasons: number) => (finding.reasons & reasons) === 0;
  return [
    {
      name: "Shell's width",
      value: percent(width),
      limit: percent(thresholds.width),
      passed: width <= thresholds.width,
    },
    {
      name: "Surface out of place",
      value: percent(details.misfit),
      limit: "dust only",
      passed: lacks(Reason.shape | Reason.chip | Reason.hollows),
    },
    ...sizeMeasures({ finding, details }),
    {
      name: details.hollow ? "Typical shift of the surface" : "Typical facet shift",
      value: micrometres(details.facetShiftUm),
      limit: micrometres(thresholds.facetShiftUm),
      passed: details.facetShiftUm <= thresholds.facetShiftUm,
    },
    ...(details.hollow ? [] : [movedMeasure({ finding, details })]),
  ];
}

function movedMeasure({ finding, details }: Assessment): Measure {
  const moved = details.facets.filter((facet) => facet.moved).length;
  const passed = (finding.reasons & Reason.facets) === 0 && moved === 0;
  return { name: "Facets moved", value: grouped(moved), limit: "none", passed };
}

/** Facets that differ fix the size only loosely, so a size that passes then is no test passed. */
function sizeMeasures({ finding, details: { scale, thresholds } }: Assessment): Measure[] {
  const growth = Math.abs(scale - 1);
  const isCharged = (finding.reasons & Reason.size) !== 0;
  if (finding.outcome === "rejected" && !isCharged) return [];
  const passed = !isCharged && growth <= thresholds.scale;
  return [{ name: "Difference in size", value: percent(growth), limit: percent(thresholds.scale), passed }];
}

/** Whether the scan is good enough to tell. On another stone these figures measure the difference, not the scan. */
function scanMeasures({ finding, details }: Assessment): Measure[] {
  if (finding.outcome === "rejected") return [];
  const { thresholds } = details;
  const row = (name: string, value: string, limit: string, reason: number) => {
    return { name, value, limit, passed: (finding.reasons & reason) === 0 };
  };
  const rows = [
    row("Surface missed", percent(details.gap), percent(thresholds.gap), Reason.coverage),
    row("Scanner noise", micrometres(details.noiseUm), micrometres(thresholds.noiseUm), Reason.noise),
    row("Stray points", grouped(details.strays), grouped(thresholds.strays), Reason.strays),
    row("Points", grouped(details.points), `${grouped(thresholds.points)} or more`, Reason.sparse),
  ];
  // A scan that could not be placed was not put to the other tests.
  return details.isPlaced ? rows : rows.filter(({ passed }) => !passed);
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function micrometres(um: number): string {
  return `${um.toFixed(1)}\u00a0µm`;
}
