import * as z from "zod";
import { RULINGS, STATUSES } from "../chain/enums.js";
import { LINEAGES } from "../chain/reads/lineage.js";
import { addressSchema, MAX_SEATS, MAX_TEXT_BYTES } from "../chain/schemas.js";
import { placementSchema } from "../evidence/placement.js";
import { policySchema } from "../evidence/policy.js";
import { hashSchema, OUTCOMES, reportSchema } from "../evidence/report.js";
import { RELATIONS } from "../lookup/compare.js";

const whole = z.int().min(0);
const text = z.string().max(MAX_TEXT_BYTES);
const signatureSchema = z.strictObject({ signer: addressSchema, signature: z.string().regex(/^0x[0-9a-f]{0,260}$/) });

const settlementSchema = z.strictObject({
  /** What the registry itself stores of the report. The whole report and its signatures come from its logs. */
  recorded: z.strictObject({ outcome: z.enum(OUTCOMES), reasons: whole, width: whole, digest: hashSchema }),
  report: reportSchema,
  signatures: z.array(signatureSchema).max(MAX_SEATS),
  /** The quorum in force, and those of the signers who had not left the committee by then. */
  quorum: z.int().min(1),
  seated: z.array(addressSchema).max(MAX_SEATS),
  transaction: hashSchema,
});

const caseSchema = z
  .strictObject({
    request: whole,
    status: z.enum(STATUSES),
    commitment: hashSchema,
    scanCid: text,
    attestation: signatureSchema.extend({ challenge: hashSchema }).optional(),
    settlement: settlementSchema.optional(),
    /** The ruling on its latest appeal, and the first report if that was replaced. */
    appeal: z.strictObject({ ruling: z.enum(RULINGS), replaced: settlementSchema.optional() }).optional(),
    /** One of the oracles behind its accept was slashed before that became final. */
    discredited: z.literal(true).optional(),
  })
  .refine(
    ({ status, settlement }) => (status === "settled" || status === "overturned") === (settlement !== undefined),
    "a request has a report if, and only if, it was settled",
  );

const alertsSchema = z.strictObject({
  stolen: z.boolean(),
  stolenAs: whole.nullable(),
  repeats: z
    .array(
      z.strictObject({
        stone: whole,
        earlier: z.boolean(),
        relation: z.enum(RELATIONS),
        stolen: z.boolean(),
        chance: z.number().optional(),
        explanation: z.array(z.string()).readonly(),
      }),
    )
    .readonly(),
  warnings: z.array(z.string()).readonly(),
});

const shapeSchema = z.strictObject({ id: whole, weightUg: whole, referenceHash: hashSchema, referenceCid: text });
const cutSchema = z.strictObject({
  parent: shapeSchema.extend({ parentId: whole.optional() }),
  children: z.array(shapeSchema.extend({ lineage: z.enum(LINEAGES), placement: placementSchema.optional() })),
});

/** All that the chain says about one stone's verdicts. With the evidence, it is all that an audit needs. */
export const dossierSchema = z.strictObject({
  chainId: whole,
  registry: addressSchema,
  block: whole,
  stone: z.strictObject({
    id: whole,
    label: text,
    parentId: whole.optional(),
    weightUg: whole,
    referenceHash: hashSchema,
    referenceCid: text,
    policy: policySchema,
  }),
  /** Its theft and repeats when the dossier was read. A file of version 1 has none. */
  alerts: alertsSchema.optional(),
  /** The cut that it came from, then its parent's, back to the rough. A file of version 1 has none. */
  cuts: z.array(cutSchema).optional(),
  cases: z
    .array(caseSchema)
    .refine(
      (cases) => cases.every(({ request }, place) => place === 0 || request > cases[place - 1].request),
      "the requests must be in ascending order, each once",
    ),
});

export type Dossier = z.infer<typeof dossierSchema>;

/** One request, with its attestation and its report if it has them. */
export type Case = z.infer<typeof caseSchema>;
export type DossierCut = z.infer<typeof cutSchema>;
export type CaseSettlement = z.infer<typeof settlementSchema>;
