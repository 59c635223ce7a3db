/** The flags of the commands that put a new stone in the place of an old one. */
import type { Command } from "commander";
import * as z from "zod";
import { policyOptionsUnder } from "../actor/child-policy.js";
import { MisfitError, type PlacingOptions } from "../actor/place-children.js";
import type { Stone } from "../chain/reads/stones.js";
import { InputError } from "../errors.js";
import { canonicalReference, referenceHash } from "../evidence/reference.js";
import { loadReference } from "../loading/load-reference.js";
import { readPlan } from "../offline/plan-file.js";
import { visible } from "../text.js";
import type { PolicyOptions } from "../verdict/policy-rule.js";
import { referenceOptions, unitsSchema } from "./file-options.js";
import { parseOptions } from "./options.js";
import { EXIT_STATUS, printResult } from "./output.js";
import { addPlacingOptions, placingOptions } from "./placing-options.js";
import { addPolicyOptions, policyOptionsOf } from "./policy-options.js";

const flagsSchema = z.object({
  requireAttestation: z.boolean().optional(),
  allowDeclared: z.boolean().default(false),
  parentFile: z.string().min(1, "expected a file name").optional(),
  parentUnits: unitsSchema.optional(),
});

/** The flags that can state each option. */
const STATED_BY = {
  noiseMm: ["noise", "profile"],
  facetShiftMm: ["facetShift", "profile"],
  facetTiltDegrees: ["facetTilt", "profile"],
  scaleError: ["scaleError", "profile"],
  maxDropped: ["maxDropped"],
  maxGap: ["maxGap"],
} as const;

export function addChildOptions(command: Command): Command {
  addPlacingOptions(command)
    .option("--parent-file <file>", "the file that the old stone was registered from, if the plan has no parentCentre")
    .option("--parent-units <units>", "units of that file, where they differ from --units")
    .option("--allow-declared", "go on even if no placement is found: the lineage then shows as declared")
    .option("--require-attestation", "take only attested scans of the new stones (default: as for the old stone)")
    .option("--no-require-attestation", "take any scan of the new stones");
  return addPolicyOptions(command);
}

/** What the flags state, and for the rest the usual policy or the parent's, whichever is stricter. */
export function childPolicyOf(command: Command, parent: Stone): PolicyOptions {
  const { requireAttestation = parent.policy.requireAttestation } = parseOptions(command, flagsSchema);
  const [given, options] = [policyOptionsOf(command), policyOptionsUnder(parent.policy)];
  for (const name of Object.keys(STATED_BY) as (keyof typeof STATED_BY)[]) {
    if (STATED_BY[name].some((flag) => command.getOptionValue(flag) !== undefined)) options[name] = given[name];
  }
  return { ...options, requireAttestation };
}

export async function childPlacingOf(command: Command, parent: Stone): Promise<PlacingOptions> {
  const { plan: path, budget } = placingOptions(command);
  const { allowDeclared, parentFile, parentUnits } = parseOptions(command, flagsSchema);
  if (path === undefined) {
    if (parentFile !== undefined) throw new InputError("--parent-file serves only a --plan. Leave it out.");
    return { budget, allowDeclared };
  }
  const { children, parentCentre } = await readPlan(path);
  if (parentFile === undefined) {
    if (parentCentre) return { allowDeclared, plan: { children, parentCentre } };
    throw new InputError(
      `The registry knows the shape of stone ${parent.id}, but not where it lies in the plan's coordinates. ` +
        "Give the file that it was registered from with --parent-file.",
    );
  }
  const read = referenceOptions(command);
  const { polytope, surface } = await loadReference(parentFile, {
    ...read,
    units: parentUnits ?? read.units,
    sizeMm: undefined,
  });
  if (referenceHash(canonicalReference(polytope, surface)) !== parent.referenceHash) {
    throw new InputError(
      `${visible(parentFile)} is not the file that stone ${parent.id} was registered from. Check its units.`,
    );
  }
  return { allowDeclared, plan: { children, parentCentre: polytope.centroid } };
}

/** A misfit is an answer, with the status that `contains` gives it. Any other error is thrown on. */
export function printMisfit(command: Command, stone: number, error: unknown): undefined {
  if (!(error instanceof MisfitError)) throw error;
  const { outcome, explanation } = error;
  printResult(command, { stone, outcome, explanation, children: [] }, explanation.join("\n  "));
  process.exitCode = EXIT_STATUS[outcome];
}
