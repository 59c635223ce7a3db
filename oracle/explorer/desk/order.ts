// What a form of the desk sends. A field that was left empty is left out.
import * as z from "zod";
import { addressSchema, MAX_TEXT_BYTES, numeric, wholeNumber } from "../../chain/schemas.js";
import { UNITS } from "../../formats/units.js";

const text = z
  .string("expected some text")
  .refine((value) => Buffer.byteLength(value) <= MAX_TEXT_BYTES, `expected at most ${MAX_TEXT_BYTES} bytes`);
const amount = numeric(z.number("expected a number, such as 0.005").min(0)).optional();
const tick = z.boolean().default(false);
const stone = wholeNumber(1);

const reading = z.object({
  units: z.enum(UNITS).optional(),
  referenceUnits: z.enum(UNITS).optional(),
  size: numeric(z.number("expected a width in millimetres, such as 6.5").positive()).optional(),
  columns: text
    .transform((names) => names.split(",").map((name) => name.trim()))
    .refine(
      (names) => new Set(names).size === 3 && names.length === 3,
      "expected three different columns, such as 2,3,4",
    )
    .optional(),
  decimal: z.enum(["point", "comma"]).optional(),
});
const measuring = reading.extend({ noise: amount, facetShift: amount, facetTilt: amount, scaleError: amount });
const signed = z.object({
  account: z.string("choose who signs").pipe(addressSchema),
  devAccount: text.optional(),
});

export const orderSchema = z.discriminatedUnion("kind", [
  measuring.extend({ kind: z.literal("check") }),
  reading.extend({ kind: z.literal("identify") }),
  measuring
    .extend({
      ...signed.shape,
      kind: z.literal("register"),
      label: text.default(""),
      origin: text.default(""),
      laboratory: text.optional(),
      reportNumber: text.optional(),
      kpNumber: text.optional(),
      kpFrom: text.optional(),
      kpTo: text.optional(),
      requireAttestation: tick,
      requireProof: tick,
    })
    .refine((order) => order.reportNumber || !order.laboratory, {
      path: ["laboratory"],
      error: "give the report's number too",
    })
    .refine((order) => order.kpNumber || !(order.kpFrom || order.kpTo), {
      path: ["kimberleyProcess"],
      error: "give the certificate's number too",
    }),
  measuring.extend({
    ...signed.shape,
    kind: z.literal("cut"),
    stone,
    labels: z.record(z.string(), text).default({}),
    allowDeclared: tick,
  }),
  reading.extend({ ...signed.shape, kind: z.literal("verify"), stone, attest: tick }),
  reading.extend({ ...signed.shape, kind: z.literal("batch"), attest: tick }),
  signed.extend({ kind: z.literal("offer"), stone, receiver: text }),
  signed.extend({ kind: z.literal("withdraw"), stone }),
  signed.extend({ kind: z.literal("take"), stone, request: stone.optional(), altered: tick }),
  signed.extend({ kind: z.literal("stolen"), stone, clear: tick }),
  signed.extend({ kind: z.literal("appeal"), request: stone, force: tick }),
]);

export type Order = z.output<typeof orderSchema>;
export type OrderOf<Kind extends Order["kind"]> = Extract<Order, { kind: Kind }>;
export type Reading = z.output<typeof reading>;
export type Measuring = z.output<typeof measuring>;

/** What the owner of a task says of the transaction that it shows. */
export const answerSchema = z.object({
  step: z.int(),
  says: z.enum(["asked", "ready", "sent", "declined"]),
  /** With `sent`: the wallet's transaction. A dev account has none yet. */
  hash: z
    .string()
    .regex(/^0x[0-9a-f]{64}$/i)
    .optional(),
});

export type Answer = z.output<typeof answerSchema>;

export function titleOf(order: Order): string {
  switch (order.kind) {
    case "check":
      return "Check a scan";
    case "identify":
      return "Look up a scan";
    case "register":
      return "Register a stone";
    case "batch":
      return "Verify a parcel";
    case "cut":
      return `Cut stone ${order.stone}`;
    case "verify":
      return `Verify stone ${order.stone}`;
    case "offer":
      return `Offer stone ${order.stone}`;
    case "withdraw":
      return `Withdraw the offer of stone ${order.stone}`;
    case "take":
      return `Take stone ${order.stone}`;
    case "stolen":
      return `Report stone ${order.stone} ${order.clear ? "found" : "stolen"}`;
    case "appeal":
      return `Appeal verification ${order.request}`;
  }
}
