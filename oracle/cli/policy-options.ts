import type { Command } from "commander";
import * as z from "zod";
import { outranking } from "../calibration/profile.js";
import { loadProfile } from "../loading/load-profile.js";
import { type PolicyOptions, policyOptionsSchema } from "../verdict/policy-rule.js";
import { EVERYDAY } from "../verdict/rule.js";
import { parseOptions } from "./options.js";

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const { shape } = policyOptionsSchema;
const DEFAULTS = { ...policyOptionsSchema.parse({}), ...EVERYDAY };

function numberFlag<Value>(schema: z.ZodType<Value, number | undefined>) {
  const toNumber = (text: string | undefined) => (text === undefined ? undefined : Number(text));
  return z.string().regex(DECIMAL, "expected a number").optional().transform(toNumber).pipe(schema);
}

const flagsSchema = z.object({
  profile: z.string().min(1, "expected a file name").optional(),
  noise: numberFlag(shape.noiseMm.unwrap().optional()),
  facetShift: numberFlag(shape.facetShiftMm),
  facetTilt: numberFlag(shape.facetTiltDegrees),
  scaleError: numberFlag(shape.scaleError.unwrap().optional()),
  maxDropped: numberFlag(shape.maxDropped),
  maxGap: numberFlag(shape.maxGap),
});

/** The flags that describe the scanner, from which a stone's policy is made. */
export function addPolicyOptions(command: Command): Command {
  const flags = [
    ["--noise <mm>", "the largest standard deviation of a point", DEFAULTS.noiseMm],
    [
      "--facet-shift <mm>",
      "the standard deviation by which the scanner moves a whole facet. Stating it closes the guard band",
      DEFAULTS.facetShiftMm,
    ],
    ["--facet-tilt <degrees>", "the standard deviation by which it turns a whole facet", DEFAULTS.facetTiltDegrees],
    ["--scale-error <share>", "the most by which its calibration scales a stone", DEFAULTS.scaleError],
    ["--max-dropped <share>", "the share of the points that may be dropped as dust", DEFAULTS.maxDropped],
    ["--max-gap <share>", "the share of the surface that a scan may miss", DEFAULTS.maxGap],
  ] as const;
  for (const [flag, meaning, usual] of flags) command.option(flag, `${meaning} (default: ${usual})`);
  return command.option(
    "--profile <file>",
    "the scanner's errors as calibrate measured them. The flags above outrank it",
  );
}

export function policyOptionsOf(command: Command): PolicyOptions & { noiseMm: number } {
  const { profile, noise, facetShift, facetTilt, ...shares } = parseOptions(command, flagsSchema);
  const stated = { noiseMm: noise, facetShiftMm: facetShift, facetTiltDegrees: facetTilt, ...shares };
  return outranking(stated, profile === undefined ? undefined : loadProfile(profile));
}
