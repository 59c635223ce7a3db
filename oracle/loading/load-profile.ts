import { type Profile, profileSchema } from "../calibration/profile.js";
import { InputError } from "../errors.js";
import { loadBytes } from "../formats/disk.js";
import { narrowed, plainText } from "../formats/encoding.js";
import { checked, jsonIn } from "../formats/json-text.js";
import { visible } from "../text.js";

/** The scanner's errors in a file that `calibrate` wrote. */
export function loadProfile(path: string): Profile {
  try {
    return checked(profileSchema, jsonIn(plainText(narrowed(loadBytes(path)))));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${visible(path)}: ${error.message}`, { cause: error });
  }
}
