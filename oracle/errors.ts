/** A failure whose message is written for the user: it names the cause and the mend, and needs no stack trace. */
export class FacetproofError extends Error {
  override name = "FacetproofError";
}

/** The input is at fault, so trying again cannot help. */
export class InputError extends FacetproofError {
  override name = "InputError";
}

/** Something outside is down or slow. An oracle tries again, and never signs this as an outcome. */
export class TransientError extends FacetproofError {
  override name = "TransientError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
