import { scanCommitment } from "../evidence/commitment.js";
import type { Policy } from "../evidence/policy.js";
import { type CanonicalReference, referenceHash } from "../evidence/reference.js";
import { reasonNames } from "../evidence/report.js";
import type { CanonicalScan } from "../evidence/scan.js";
import { type FileFindings, withFindings } from "../loading/load-pair.js";
import { OWN_FILE } from "../loading/own-file.js";
import type { Assessment } from "../wording/details.js";
import { examinationViewOf } from "./examination-view.js";
import type { ReportFile } from "./model.js";
import { writePageFile } from "./page-file.js";
import { entries, findingEntries, plainWords, policyEntries } from "./wording.js";

interface CheckedScan {
  readonly reference: CanonicalReference;
  readonly scan: CanonicalScan;
  readonly policy: Policy;
  readonly assessment: Assessment;
  readonly files: FileFindings;
  readonly referenceName: string;
  readonly scanName: string;
}

/** Writes the explorer's view of one verdict as a single HTML file. */
export async function writeReportFile(path: string, checked: CheckedScan): Promise<void> {
  await writePageFile(path, reportFileOf(checked));
}

export function reportFileOf(checked: CheckedScan): ReportFile {
  const { reference, scan, policy, assessment, files, referenceName, scanName } = checked;
  const examination = examinationViewOf(reference, scan, assessment);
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
    examination: {
      ...examination,
      caution: files.ownFile ? OWN_FILE : examination.caution,
      sentences: withFindings(examination.sentences, files),
    },
  };
}
