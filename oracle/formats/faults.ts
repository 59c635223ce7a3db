import { InputError } from "../errors.js";

const LONGEST_QUOTE = 40;

/** A file's own text, made safe to show in a terminal: short, quoted, and without control characters. */
export function quoted(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return `"${printable(short)}"`;
}

export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, "?");
}

export function cutShort(place: string): InputError {
  return new InputError(`the file is truncated: it ends ${place}. Copy or export it again.`);
}

export function damaged(cause: string): InputError {
  return new InputError(`${cause}. Mend the file, or export it again.`);
}

/** Runs `work`, and puts the file's name before any complaint about it. */
export async function aboutFile<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${printable(path)}: ${error.message}`, { cause: error });
  }
}
