import { FacetproofError } from "../errors.js";
import { Reason } from "../evidence/report.js";
import { EvidenceError } from "../store/store.js";

type Piece = "reference" | "scan";

const SUFFIXES = { missing: "Missing", altered: "Altered", "too-large": "Malformed", malformed: "Malformed" } as const;

/** A fault of the evidence, and not of whoever reads it, with the reason that every oracle gives for it. */
export class Unreadable extends FacetproofError {
  override name = "Unreadable";
  readonly reason: number;
  /** Missing content may arrive, and a damaged block may be put again. */
  readonly mayMend: boolean;

  constructor(piece: Piece, cause: EvidenceError) {
    super(cause.message, { cause });
    this.reason = Reason[`${piece}${SUFFIXES[cause.fault]}`];
    this.mayMend = cause.fault === "missing" || cause.fault === "altered";
  }
}

/** Says which piece of the evidence an error is about. Other errors pass as they are. */
export function naming(piece: Piece, error: unknown): unknown {
  return error instanceof EvidenceError ? new Unreadable(piece, error) : error;
}
