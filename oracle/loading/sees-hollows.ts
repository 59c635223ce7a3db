import { InputError } from "../errors.js";
import type { Shape } from "../formats/shape.js";

/** Outlines of a hollow stone show its hull, which is just what another stone with no hollows would show. */
export function checkSeesHollows({ format }: Shape): void {
  if (format !== "shadow outlines") return;
  throw new InputError(
    "it holds a shadow scanner's outlines, which cannot show hollows, and this stone is known by its hollows. " +
      "Give a model or a cloud that maps them, as a laser or a pattern of light does.",
  );
}
