import { InputError } from "../errors.js";
import { visible } from "../text.js";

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
    throw new InputError(`${visible(path)}: ${error.message}`, { cause: error });
  }
}
