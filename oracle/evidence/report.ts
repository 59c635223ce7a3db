import * as z from "zod";
import { DEFAULT_EPS } from "../matcher/match.js";

/** Raised whenever the same evidence would give another finding, so that an auditor knows what can be replayed. */
export const MATCHER_VERSION = 2;

/** The contract numbers these from 1, in this order. */
export const OUTCOMES = ["accepted", "rejected", "inconclusive"] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** Why a scan was not accepted, as bit flags. */
export const Reason = {
  /** The annulus is wider than the policy allows. */
  shape: 1 << 0,
  size: 1 << 1,
  /** Facets lie further from the reference's than the scanner's errors explain. */
  facets: 1 << 2,
  /** A piece of the stone is gone. */
  chip: 1 << 3,
  /** The scan's mirror image fits, and the scan does not. */
  mirror: 1 << 4,
  /** The surface differs where it lies under the hull. */
  hollows: 1 << 5,
  /** Part of the surface is missing. */
  coverage: 1 << 8,
  /** Too few points to judge by. */
  sparse: 1 << 9,
  /** The scan is rougher than the policy's scanner. */
  noise: 1 << 10,
  /** More stray points than may be dropped. */
  strays: 1 << 11,
  /** The scan differs by more than an accept allows, and by no more than an instrument could have made it. */
  instrument: 1 << 12,
  /** All agrees, but so might a twin: the stone has too few facets, or the tolerances are large beside it. */
  resolution: 1 << 13,
  scanMissing: 1 << 16,
  /** The bytes at the CID are not those committed to. */
  scanAltered: 1 << 17,
  scanMalformed: 1 << 18,
  referenceMissing: 1 << 19,
  referenceAltered: 1 << 20,
  referenceMalformed: 1 << 21,
} as const;
export type ReasonName = keyof typeof Reason;

/** Missing bytes can arrive, and a damaged store can be mended. */
export const PASSING_FAULTS =
  Reason.scanMissing | Reason.scanAltered | Reason.referenceMissing | Reason.referenceAltered;

/** No field is wider than 48 bits, so a number holds whatever the contract lets a lying quorum sign. */
export const MAX_UINT48 = 0xffff_ffff_ffff;
export const MAX_INT48 = 0x7fff_ffff_ffff;
const uint48 = z.int().min(0).max(MAX_UINT48);
const int48 = z
  .int()
  .min(-MAX_INT48 - 1)
  .max(MAX_INT48);

export const hashSchema = z.string().regex(/^0x[0-9a-f]{64}$/, "expected 32 bytes in lower-case hexadecimal");

const integerPoseSchema = z.strictObject({
  /** `w, x, y, z`, of any length but zero. Whole numbers make the rotation an exact fraction. */
  quaternion: z
    .tuple([z.int32(), z.int32(), z.int32(), z.int32()])
    .refine((parts) => parts.some((part) => part !== 0), "a zero quaternion is no rotation"),
  translationPm: z.tuple([int48, int48, int48]),
});

/** Puts a point of the canonical scan into the canonical reference's frame: turn, then move. */
export type IntegerPose = z.infer<typeof integerPoseSchema>;

/** Everything that an oracle computes. Radii and widths are in parts of `RADIUS_UNIT`. */
export const findingSchema = z
  .strictObject({
    outcome: z.enum(OUTCOMES),
    reasons: z.uint32(),
    width: uint48,
    lowerBound: uint48,
    certified: z.boolean(),
    inner: uint48,
    outer: uint48,
    pose: integerPoseSchema,
    /** Indices into the canonical scan. */
    dropped: z.array(z.uint32()).refine(isAscending, "dropped points must be in ascending order, each once"),
    facetResidualNm: uint48,
    matcherVersion: z.int().min(0).max(0xffff),
  })
  .refine(({ width, inner, outer }) => width === outer - inner, "the width must be outer - inner")
  .refine(
    ({ outcome, reasons }) => (outcome === "accepted") === (reasons === 0),
    "an accepted finding has no reasons, and any other has some",
  );

export type Finding = z.infer<typeof findingSchema>;

/** What an oracle signs: a finding, the request that it answers, and the hash of the evidence that it is about. */
export const reportSchema = findingSchema.safeExtend({ requestId: uint48, subject: hashSchema });

export type Report = z.infer<typeof reportSchema>;

/** The inconclusive finding for evidence that could not be fetched or parsed. */
export function unreadableFinding(reason: number): Finding {
  return {
    outcome: "inconclusive",
    reasons: reason,
    width: 0,
    lowerBound: 0,
    certified: false,
    inner: 0,
    outer: 0,
    pose: { quaternion: [1, 0, 0, 0], translationPm: [0, 0, 0] },
    dropped: [],
    facetResidualNm: 0,
    matcherVersion: MATCHER_VERSION,
  };
}

/** Whether a finding says that its evidence could not be had or read, and so measures nothing. */
export function isUnreadable({ reasons }: Pick<Finding, "reasons">): boolean {
  return reasons >= Reason.scanMissing;
}

/** Whether the lower bound is near enough to the width for a report to call that certified. */
export function meetsBound({ width, lowerBound }: Pick<Finding, "width" | "lowerBound">): boolean {
  return width <= (1 + DEFAULT_EPS) * lowerBound;
}

export function reasonNames(reasons: number): ReasonName[] {
  return (Object.keys(Reason) as ReasonName[]).filter((name) => (reasons & Reason[name]) !== 0);
}

function isAscending(indices: readonly number[]): boolean {
  return indices.every((index, place) => place === 0 || index > indices[place - 1]);
}
