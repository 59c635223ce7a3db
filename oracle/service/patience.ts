import { type Finding, unreadableFinding } from "../evidence/report.js";
import { Unreadable } from "./unreadable.js";

/** Lets evidence stay out of reach for a time before that counts as a finding. */
export class Patience {
  private missingSince?: number;

  constructor(private readonly patienceMs: number) {}

  /** The finding for an error of the intake. It throws the error again if that is no fault of the evidence, or may yet pass. */
  findingFor(error: unknown): Finding {
    this.missingSince = error instanceof Unreadable ? (this.missingSince ?? performance.now()) : undefined;
    if (!(error instanceof Unreadable)) throw error;
    if (error.mayMend && performance.now() - Number(this.missingSince) < this.patienceMs) throw error;
    return unreadableFinding(error.reason);
  }
}
