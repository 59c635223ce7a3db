import { createHash } from "node:crypto";
import { scanCommitment } from "../evidence/commitment.js";
import type { Policy } from "../evidence/policy.js";
import { type CanonicalReference, referenceHash } from "../evidence/reference.js";
import { reasonNames } from "../evidence/report.js";
import type { CanonicalScan } from "../evidence/scan.js";
import { saveFile } from "../formats/write.js";
import type { Assessment } from "../wording/details.js";
import { BASE_POLICY, htmlDocument, readAsset } from "./document.js";
import { examinationViewOf } from "./examination-view.js";
import type { ReportFile } from "./model.js";
import { entries, findingEntries, plainWords, policyEntries } from "./wording.js";

interface CheckedScan {
  readonly reference: CanonicalReference;
  readonly scan: CanonicalScan;
  readonly policy: Policy;
  readonly assessment: Assessment;
  readonly referenceName: string;
  readonly scanName: string;
}

/** Writes the explorer's view of one verdict as a single HTML file that can load nothing else. */
export async function writeReportFile(path: string, checked: CheckedScan): Promise<void> {
  const [script, style] = await Promise.all([readAsset("page.js"), readAsset("page.css")]);
  const policy = `${BASE_POLICY}; script-src ${hashSource(script)}; style-src ${hashSource(style)}`;
  // With no "<" left in it, a file's name cannot close the element that holds it.
  const data = JSON.stringify(reportFileOf(checked)).replaceAll("<", "\\u003c");
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${style}</style>`;
  const tail = `<script type="application/json" id="report">${data}</script>\n<script>${script}</script>`;
  await saveFile(path, htmlDocument(head, tail));
}

function reportFileOf({ reference, scan, policy, assessment, referenceName, scanName }: CheckedScan): ReportFile {
  const { finding } = assessment;
  const hashes = { "Reference hash": referenceHash(reference), "Scan commitment": scanCommitment(scan) };
  return {
    title: scanName,
    subtitle: `Measured against ${referenceName}`,
    verification: {
      standing: finding.outcome,
      ...plainWords(finding.outcome, reasonNames(finding.reasons)),
      notes: ["This check was made on one computer. No oracle has signed it, and it is on no chain."],
      record: [...findingEntries(finding), ...policyEntries(policy), ...entries(hashes)],
    },
    examination: examinationViewOf(reference, scan, assessment),
  };
}

/** A browser hashes the text after it has turned every line ending into a line feed. */
function hashSource(text: string): string {
  return `'sha256-${createHash("sha256").update(text.replace(/\r\n?/g, "\n")).digest("base64")}'`;
}
