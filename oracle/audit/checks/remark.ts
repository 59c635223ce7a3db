export type Topic =
  | "reference"
  | "weight"
  | "policy"
  | "scan"
  | "attestation"
  | "report"
  | "signature"
  | "quorum"
  | "verdict"
  | "lineage"
  | "placement";

/** One thing that an audit found. A remark that is no difference is a note, and does not fail the audit. */
export interface Remark {
  readonly about: Topic;
  readonly isDifference: boolean;
  readonly message: string;
}

export function difference(about: Topic, message: string): Remark {
  return { about, isDifference: true, message };
}

export function note(about: Topic, message: string): Remark {
  return { about, isDifference: false, message };
}

/** A difference unless the claim holds. */
export function unless(holds: boolean, about: Topic, message: string): Remark[] {
  return holds ? [] : [difference(about, message)];
}
