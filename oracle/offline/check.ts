// The verdict for programs: flat options in, and what `check --json` prints out.
import * as z from "zod";
import { outranking, profileSchema } from "../calibration/profile.js";
import { InputError } from "../errors.js";
import { UNITS } from "../formats/units.js";
import type { PointSet } from "../geometry/types.js";
import { findStoneInPoints } from "../loading/find-stone.js";
import { loadProfile } from "../loading/load-profile.js";
import { type Reference, referenceOf } from "../loading/reference-of.js";
import { checkUnits } from "../loading/units-hint.js";
import { policyOptionsSchema } from "../verdict/policy-rule.js";
import { checkLoaded, checkFiles as checkPair, summaryOf } from "./check-files.js";

const { noiseMm, facetShiftMm, facetTiltDegrees, scaleError, maxDropped, maxGap } = policyOptionsSchema.shape;

const scannerSchema = z.strictObject({
  noiseMm: noiseMm.unwrap().optional(),
  facetShiftMm,
  facetTiltDegrees,
  scaleError: scaleError.unwrap().optional(),
  maxDropped,
  maxGap,
  /** A file that `calibrate` wrote, or its content. The figures above outrank it. */
  profile: z.union([z.string(), profileSchema]).optional(),
});

const optionsSchema = scannerSchema.extend({
  units: z.enum(UNITS).optional(),
  referenceUnits: z.enum(UNITS).optional(),
  /** The real width of a design that is drawn without units. */
  sizeMm: z.number().positive().optional(),
  columns: z.array(z.string()).length(3).optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  /** Told what was assumed or left out. */
  onNotice: z.custom<(text: string) => void>((value) => typeof value === "function").optional(),
});

export type CheckOptions = z.input<typeof optionsSchema>;
export type CheckResult = ReturnType<typeof summaryOf>;

export async function checkFiles(reference: string, scan: string, options: CheckOptions = {}): Promise<CheckResult> {
  const { units, referenceUnits, sizeMm, columns, decimal, onNotice, ...scanner } = parsed(optionsSchema, options);
  const read = { columns, decimal, onNotice };
  const reading = { reference: { ...read, units: referenceUnits, sizeMm }, scan: { ...read, units } };
  return summaryOf(await checkPair(reference, scan, { ...reading, policy: withProfile(scanner) }));
}

/** The same for points in millimetres, against what `enrolFile` or `enrolPoints` gave. */
export function checkPoints(
  reference: Pick<Reference, "polytope"> & Partial<Reference>,
  scan: PointSet,
  options: z.input<typeof scannerSchema> = {},
): CheckResult {
  const { points, removed } = findStoneInPoints(scan);
  checkUnits(reference.polytope, points);
  const files = { removed: { reference: [], scan: removed }, ownFile: false };
  const policy = withProfile(parsed(scannerSchema, options));
  return summaryOf(checkLoaded({ dentMm: 0, dentRmsMm: 0, ...reference, points, files }, policy));
}

/** The reference of the stone among points in millimetres. */
export function enrolPoints(cloud: PointSet): Reference {
  return referenceOf({ format: "JSON", kind: "points", points: findStoneInPoints(cloud).points, skipped: 0 });
}

function withProfile({ profile, ...stated }: z.output<typeof scannerSchema>) {
  return outranking(stated, typeof profile === "string" ? loadProfile(profile) : profile);
}

function parsed<Schema extends z.ZodType>(schema: Schema, options: unknown): z.output<Schema> {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  throw new InputError(`The options cannot be used.\n${z.prettifyError(result.error)}`);
}
